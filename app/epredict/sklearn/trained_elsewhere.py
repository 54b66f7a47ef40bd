"""Models that were trained before `fit`: a fitted estimator, or just its probabilities."""

import copy
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.phrases import listed
from epredict.predictors import check_probabilities
from epredict.sklearn.columns import plain_column, plain_columns
from epredict.sklearn.fold_models import FoldModel
from epredict.tables import canonical_text


def prefitted(estimator: Any) -> tuple[Any, FoldModel]:
    """The estimator's classes, and the estimator as the model of the one fold."""
    if not hasattr(estimator, "classes_"):
        raise ValueError(
            "With prefit=True the estimator must be fitted already, but it has no classes_. "
            "Cloning unfits it, so under cross-validation wrap it in a FrozenEstimator."
        )
    # A copy, since fitting the user's own again would silently void the calibration.
    with suppress(TypeError):
        estimator = copy.deepcopy(estimator)
    classes = np.asarray(estimator.classes_)
    return classes, FoldModel(estimator, np.arange(len(classes)), len(classes))


@dataclass
class GivenProbabilities:
    """Reads the columns of X that hold each class's probability."""

    positions: dict[str, int]

    def __call__(self, data: Any) -> Floats:
        values = np.array(list(plain_columns(data, self.positions).values()), np.float64).T
        check_probabilities(values, list(self.positions))
        return np.asarray(values / values.sum(axis=1, keepdims=True))


def given_probabilities(seen: Any, positions: dict[str, int]) -> tuple[Any, GivenProbabilities]:
    """The class of each of these columns, given the classes `seen` in y."""
    own = {canonical_text(value): value for value in plain_column(seen.astype(object))}
    # An array's columns are named by their positions, which serves labels that count from 0.
    names = [canonical_text(name) for name in positions]
    if own.keys() <= set(names):
        extra = str if seen.dtype.kind not in "iuf" or not all(map(str.isdecimal, names)) else int
        values = [own[name] if name in own else extra(name) for name in names]
        is_uniform = len(set(map(type, values))) == 1
        return np.array(values, None if is_uniform else object), GivenProbabilities(positions)
    if len(seen) != len(names):
        raise ValueError(
            f"X has {len(names)} columns of probabilities, and y has {len(seen)} classes: "
            f"{listed(own)}. Pass a dataframe with one column named as each class."
        )
    return seen, GivenProbabilities(positions)
