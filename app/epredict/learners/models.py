"""Fitting a model by its learner's name, and loading one so that it can answer."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import Any, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.checks import ModelShape, require
from epredict.learners.exporting import train_and_check
from epredict.learners.full.least_squares import LeastSquares
from epredict.learners.interface import (
    Bag,
    BagLearner,
    Evaluator,
    FoldLearner,
    Learner,
    LinearLearner,
    StoredModel,
)
from epredict.learners.quick_forest import forest_errors
from epredict.learners.registry import LEARNERS
from epredict.learners.training_rows import TaskName, TrainingRows

FITTING_MODULES = ("ensemble", "linear_model", "neural_network", "svm")


def fit_model(learner: str, params: Mapping[str, Any], training: TrainingRows) -> StoredModel:
    """Learn one fold's model, on one thread."""
    chosen = cast(FoldLearner[Any], LEARNERS[training.task][learner])
    with quietly_on_one_thread(chosen.uses_scikit_learn):
        return {"learner": learner, **train_and_check(chosen, chosen.params(**params), training)}


def fit_bag(
    learner: str,
    params: Mapping[str, Any],
    matrix: Floats,
    categorical: Bools,
    labels: Ints,
    aside: Floats,
) -> StoredModel:
    """Prepare a full predictor's bag. `aside` holds rows that are kept out of it."""
    chosen = cast(BagLearner[Any], LEARNERS["classification"][learner])
    model = chosen.fit(chosen.params(**params), matrix, categorical, labels, aside)
    return {"learner": learner, **model}


def fit_linear(
    learner: str, params: Mapping[str, Any], matrix: Floats, categorical: Bools, values: Floats
) -> StoredModel:
    chosen = cast(LinearLearner[Any], LEARNERS["regression"][learner])
    return {"learner": learner, **chosen.fit(chosen.params(**params), matrix, categorical, values)}


def load_evaluator(models: Sequence[StoredModel], task: TaskName = "classification") -> Evaluator:
    """One evaluator for the folds of a predictor, which share a learner."""
    return cast(FoldLearner[Any], LEARNERS[task][models[0]["learner"]]).load(models)


def load_bag(model: StoredModel) -> Bag:
    """A bag that can grow without changing the model or any other bag."""
    return cast(BagLearner[Any], LEARNERS["classification"][model["learner"]]).load(model)


def check_models(
    task: TaskName, learner: str, models: Sequence[StoredModel], shape: ModelShape
) -> None:
    """For models from outside, before they are loaded."""
    require(all(model["learner"] == learner for model in models), "a model is another learner's")
    cast(FoldLearner[Any] | BagLearner[Any] | LinearLearner[Any], LEARNERS[task][learner]).check(
        models, shape
    )


def first_calls() -> dict[str, Callable[[], object]]:
    """Jobs that between them call every serving kernel."""
    return {
        f"{task}-{name}": partial(_call_once, task, learner)
        for task, learners in LEARNERS.items()
        for name, learner in learners.items()
        # Such a learner has only the kernels of `text`.
        if not learner.needs_encoder
    }


def first_boosting() -> None:
    """Calls the kernels that only fits need."""
    values, no = np.arange(2.0), np.zeros(2, np.bool_)
    training = TrainingRows(values[:, None], no[:1], np.arange(2), np.arange(2), no, 2, 0)
    fit_model("gradient_boosting", {"max_iter": 1}, training)
    forest_errors(values[:, None], values, 1, 0)


def import_for_fitting() -> None:
    """So that the first fit of any learner is as quick as the next."""
    _thread_pools(True)


def _call_once(task: TaskName, learner: Learner[Any]) -> None:
    """On a single row, since one label needs no scikit-learn."""
    matrix, no, zero = np.ones((1, 1)), np.zeros(1, np.bool_), np.zeros(1, np.int64)
    if isinstance(learner, FoldLearner):
        labels = matrix[0] if task == "regression" else zero
        training = TrainingRows(matrix, no, labels, zero, no, 1, 0, task)
        own = replace(training, text_columns=[0] if learner.reads_text else [])
        learner.load([learner.train(learner.params(), own).model])(matrix)
    elif isinstance(learner, BagLearner):
        bag = learner.load(learner.fit(learner.params(), matrix, no, zero, matrix))
        bag.rescore(matrix[0], zero)
        bag.add(matrix[0], 0)
    else:
        linear = LeastSquares.empty(matrix, no, matrix[0])
        linear.add(matrix, matrix[0])
        linear.forecast(matrix)


@cache
def _thread_pools(with_scikit_learn: bool) -> Any:
    # The controller sees only the native libraries that are loaded already.
    for module in FITTING_MODULES if with_scikit_learn else ():
        import_module(f"sklearn.{module}")
    return ThreadpoolController()


@contextmanager
def quietly_on_one_thread(with_scikit_learn: bool = True) -> Iterator[None]:
    # An unconverged model is less efficient but just as valid, so its warnings are noise.
    with _thread_pools(with_scikit_learn).limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield
