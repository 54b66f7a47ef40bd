"""Models that were trained before `fit`: a fitted estimator, or just its probabilities."""

import copy
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from epredict.arrays import Floats
from epredict.learners import as_probabilities
from epredict.message_format import listed
from epredict.predictors import check_logits, check_probabilities, without_prefix
from epredict.sklearn.columns import plain_columns, plain_value
from epredict.sklearn.fold_models import FoldModel
from epredict.tables import canonical_text, text_key


def prefitted(estimator: Any) -> tuple[Any, FoldModel]:
    """The estimator's classes, and the estimator as the model of the one fold."""
    if not hasattr(estimator, "classes_"):
        raise _not_fitted("it has no classes_")
    estimator = _copied(estimator)
    classes = np.asarray(estimator.classes_)
    return classes, FoldModel(estimator, np.arange(len(classes)), len(classes))


def prefitted_regressor(estimator: Any) -> Any:
    if isinstance(estimator, BaseEstimator):
        try:
            check_is_fitted(estimator)
        except NotFittedError:
            raise _not_fitted("it is not") from None
    return _copied(estimator)


def _copied(estimator: Any) -> Any:
    """Fitting the user's own again would silently void the calibration."""
    with suppress(TypeError):
        return copy.deepcopy(estimator)
    return estimator


def _not_fitted(sign: str) -> ValueError:
    return ValueError(
        f"With prefit=True the estimator must be fitted already, but {sign}. "
        "Cloning unfits it, so under cross-validation wrap it in a FrozenEstimator."
    )


@dataclass
class GivenProbabilities:
    """Reads the columns of X that hold each class's probability or logit."""

    positions: dict[str, int]
    logits: bool
    lone_label: int | None = None

    def __call__(self, data: Any) -> Floats:
        values = np.array(list(plain_columns(data, self.positions).values()), np.float64).T
        (check_logits if self.logits else check_probabilities)(values, list(self.positions))
        return as_probabilities(values, self.logits, self.lone_label)


def given_probabilities(
    seen: Any, positions: dict[str, int], are_named: bool, logits: bool
) -> tuple[Any, GivenProbabilities]:
    """The class of each of these columns, given the classes `seen` in y."""
    values = list(map(plain_value, seen))
    if are_named:
        rests = without_prefix(list(map(canonical_text, values)), list(positions))
        positions = {rest: positions[name] for rest, name in rests.items()}
    names = list(positions)
    columns = [_column_of(value, names) for value in values] if are_named else []
    if (len(values), len(names)) == (2, 1):
        # Unless it is named as the first, it is the second's, as in scikit-learn.
        return seen, GivenProbabilities(positions, logits, 0 if any(columns[:1]) else 1)
    if not any(columns) and len(values) == len(names):
        return seen, GivenProbabilities(positions, logits)
    if not any(columns):
        raise ValueError(
            f"X has {len(names)} columns of probabilities, and y has {len(values)} classes: "
            f"{listed(values)}. Pass a dataframe with one column named as each class."
        )
    own = dict(zip(columns, values, strict=True))
    if lacking := [
        v for v, name in zip(values, columns, strict=True) if not name or own[name] != v
    ]:
        raise ValueError(
            f"X has columns named as some classes of y, but none for {listed(lacking)}. Name one "
            "as each class, or pass an array whose columns are in the classes' sorted order."
        )
    extra = int if seen.dtype.kind in "iuf" and all(map(_is_whole, names)) else str
    classes = [own[name] if name in own else extra(name) for name in names]
    is_uniform = len(set(map(type, classes))) == 1
    return np.array(classes, None if is_uniform else object), GivenProbabilities(positions, logits)


def _column_of(label: Any, names: list[str]) -> str | None:
    """The name that is spelt as the label, or else the only one that means the same."""
    if str(label) in names:
        return str(label)
    key = text_key(canonical_text(label))
    alike = [name for name in names if text_key(canonical_text(name)) == key]
    return alike[0] if len(alike) == 1 else None


def _is_whole(name: str) -> bool:
    return name.removeprefix("-").isdecimal()
