"""The learners inside a `ConformalEClassifier`: the user's own, or the service's default."""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats, Ints
from epredict.learners import fit_model, load_evaluator
from epredict.predictors.frames import column_names, column_types, read_columns
from epredict.tables import Features


class DefaultLearners:
    """The service's gradient boosting, so that the library gives the same numbers."""

    def __init__(self, data: Any, classes: Any) -> None:
        self._types, self._label_count = column_types(data, column_names(data)), len(classes)
        self._evaluators: list[Any] = []

    def prepare(self, data: Any) -> Floats:
        # By position, as scikit-learn does: it has already compared the names.
        named = zip(self._types, column_names(data), strict=True)
        types = [replace(kind, name=name) for kind, name in named]
        return Features(types).expand(read_columns(data, types, len(data)))

    def fit_next(self, features: Floats, labels: Ints, rows: Ints, seed: int) -> None:
        categorical = Features(self._types).categorical
        model = fit_model(
            "gradient_boosting", {}, features, categorical, labels, rows, self._label_count, seed
        )
        self._evaluators.append(load_evaluator([model]))

    def probabilities(self, fold: int, features: Floats) -> Floats:
        return np.asarray(self._evaluators[fold](features)[0])


class ClonedLearners:
    def __init__(self, estimator: Any, classes: Any) -> None:
        if not hasattr(estimator, "predict_proba"):
            raise ValueError(f"The estimator {type(estimator).__name__} has no predict_proba.")
        self._estimator, self._classes = estimator, classes
        self._folds: list[tuple[Any, Ints]] = []

    def prepare(self, data: Any) -> Any:
        return data

    def fit_next(self, data: Any, labels: Ints, rows: Ints, seed: int) -> None:
        """Few classifiers can fit one class, and there is then nothing to learn."""
        seen, fitted = np.unique(labels[rows]), None
        if len(seen) > 1:
            fitted = clone(self._estimator)
            params = fitted.get_params().items()
            unseeded = [
                name for name, value in params if name.endswith("random_state") and value is None
            ]
            fitted.set_params(**dict.fromkeys(unseeded, seed))
            fitted.fit(_safe_indexing(data, rows), self._classes[labels[rows]])
            seen = np.searchsorted(self._classes, fitted.classes_)
        self._folds.append((fitted, seen))

    def probabilities(self, fold: int, data: Any) -> Floats:
        """One column for each class, with 0 for any that the fold never saw."""
        fitted, seen = self._folds[fold]
        own = np.ones((row_count(data), 1)) if fitted is None else fitted.predict_proba(data)
        if not ((own >= 0) & (own <= 1 + 1e-6)).all():
            raise ValueError(
                "The estimator's predict_proba gave values that are not probabilities."
            )
        probabilities = np.zeros((len(own), len(self._classes)))
        probabilities[:, seen] = np.minimum(own, 1)
        return probabilities


def row_count(data: Any) -> int:
    return int(data.shape[0]) if hasattr(data, "shape") else len(data)
