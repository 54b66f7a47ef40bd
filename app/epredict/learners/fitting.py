"""Fit a learner by name, and check what it exported."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import EpredictError
from epredict.learners.interface import Model
from epredict.learners.loading import load_evaluator, warm_up
from epredict.learners.registry import BAG_LEARNERS, FOLD_LEARNERS
from epredict.learners.training import Training

CHECKED_ROWS = 128
EXPORT_TOLERANCE = 1e-9
FITTING_MODULES = ("ensemble", "linear_model", "neural_network", "svm")


def fit_model(
    learner: str,
    params: Mapping[str, Any],
    matrix: Floats,
    categorical: Bools,
    labels: Ints,
    rows: Ints,
    label_count: int,
    seed: int,
) -> Model:
    """Learn one fold's model from `matrix[rows]` and `labels[rows]` alone, on one thread."""
    chosen = FOLD_LEARNERS[learner]
    training = Training(matrix, categorical, labels, rows, label_count, seed)
    with _quietly_on_one_thread():
        exported, predict_proba = chosen.train(chosen.params(**params), training)
        model = {"learner": learner, **exported}
        if predict_proba is not None:
            sample = np.asarray(matrix)[rows[:: 1 + len(rows) // CHECKED_ROWS]]
            expected = np.zeros((len(sample), label_count))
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
    chosen = BAG_LEARNERS[learner]
    model = chosen.fit(chosen.params(**params), matrix, categorical, labels, aside)
    return {"learner": learner, **model}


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
def _quietly_on_one_thread() -> Iterator[None]:
    # An unconverged model is less efficient but just as valid, so its warnings are noise.
    with _thread_pools().limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield
