"""Fitting a model by its learner's name, and loading one so that it can answer."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import EpredictError
from epredict.learners.checks import ModelShape, require
from epredict.learners.interface import Bag, BagLearner, Evaluator, FoldLearner, Model
from epredict.learners.registry import LEARNERS
from epredict.learners.training_rows import TrainingRows

CHECKED_ROWS = 128
EXPORT_TOLERANCE = 1e-9
FITTING_MODULES = ("ensemble", "linear_model", "neural_network", "svm")


def fit_model(learner: str, params: Mapping[str, Any], training: TrainingRows) -> Model:
    """Learn one fold's model, on one thread."""
    chosen, rows = cast(FoldLearner[Any], LEARNERS[learner]), training.rows
    with quietly_on_one_thread():
        exported, predict_proba = chosen.train(chosen.params(**params), training)
        model = {"learner": learner, **exported}
        if predict_proba is not None:
            sample = np.asarray(training.matrix)[rows[:: 1 + len(rows) // CHECKED_ROWS]]
            expected = np.zeros((len(sample), training.label_count))
            expected[:, training.classes] = predict_proba(sample)
            _check_export(model, sample, expected)
    return model


def fit_bag(
    learner: str,
    params: Mapping[str, Any],
    matrix: Floats,
    categorical: Bools,
    labels: Ints,
    aside: Floats,
) -> Model:
    """Prepare a full predictor's bag. `aside` holds rows that are kept out of it."""
    chosen = cast(BagLearner[Any], LEARNERS[learner])
    model = chosen.fit(chosen.params(**params), matrix, categorical, labels, aside)
    return {"learner": learner, **model}


def load_evaluator(models: Sequence[Model]) -> Evaluator:
    """One evaluator for the folds of a predictor, which share a learner."""
    return cast(FoldLearner[Any], LEARNERS[models[0]["learner"]]).load(models)


def load_bag(model: Model) -> Bag:
    """A bag that can grow without changing the model or any other bag."""
    return cast(BagLearner[Any], LEARNERS[model["learner"]]).load(model)


def check_models(learner: str, models: Sequence[Model], shape: ModelShape) -> None:
    """For models from outside, before they are loaded."""
    require(all(model["learner"] == learner for model in models), "a model is another learner's")
    cast(FoldLearner[Any] | BagLearner[Any], LEARNERS[learner]).check(models, shape)


def warm_up() -> None:
    """Compile every serving kernel, or load it from the cache.

    Each learner runs on a single row: one class needs no scikit-learn.
    """
    matrix, no, zero = np.ones((1, 1)), np.zeros(1, np.bool_), np.zeros(1, np.int64)
    training = TrainingRows(matrix, no, zero, rows=zero, validating=no, label_count=1, seed=0)
    for learner in LEARNERS.values():
        if isinstance(learner, FoldLearner):
            learner.load([learner.train(learner.params(), training).model])(matrix)
        elif isinstance(learner, BagLearner):
            bag = learner.load(learner.fit(learner.params(), matrix, no, zero, matrix))
            bag.rescore(matrix[0], zero)
            bag.add(matrix[0], 0)


def warm_up_fitting() -> None:
    """Import and compile all that a fit needs, so that the first is as quick as the next."""
    _thread_pools()
    warm_up()


def _check_export(model: Model, sample: Floats, expected: Floats) -> None:
    difference = np.abs(load_evaluator([model])(sample)[0] - expected).max()
    if not difference <= EXPORT_TOLERANCE:
        raise EpredictError(
            "export_mismatch",
            f"The exported {model['learner']} model differs from scikit-learn's by "
            f"{difference:.3g}. Install a supported scikit-learn, or choose another learner.",
        )


@cache
def _thread_pools() -> Any:
    # The controller sees only the native libraries that are loaded already.
    for module in FITTING_MODULES:
        import_module(f"sklearn.{module}")
    return ThreadpoolController()


@contextmanager
def quietly_on_one_thread() -> Iterator[None]:
    # An unconverged model is less efficient but just as valid, so its warnings are noise.
    with _thread_pools().limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield
