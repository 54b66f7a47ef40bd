"""The user's own estimator, fitted on one fold."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats, Ints


@dataclass
class FoldModel:
    """`seen` places the estimator's classes among all `class_count` of them."""

    fitted: Any
    seen: Ints
    class_count: int

    def __call__(self, data: Any) -> Floats:
        """One column for each class, with 0 for any that the fold never saw."""
        count = data.shape[0] if hasattr(data, "shape") else len(data)
        own = np.ones((count, 1)) if self.fitted is None else self.fitted.predict_proba(data)
        if not ((own >= 0) & (own <= 1 + 1e-6)).all():
            raise ValueError(
                "The estimator's predict_proba gave values that are not probabilities."
            )
        probabilities = np.zeros((len(own), self.class_count))
        probabilities[:, self.seen] = np.minimum(own, 1)
        return probabilities


def fit_clone(
    estimator: Any, data: Any, classes: Any, codes: Ints, rows: Ints, seed: int
) -> FoldModel:
    """Few classifiers can fit one class, and there is then nothing to learn."""
    seen, fitted = np.unique(codes[rows]), None
    if len(seen) > 1:
        fitted = seeded_clone(estimator, seed)
        fitted.fit(_safe_indexing(data, rows), classes[codes[rows]])
        seen = np.searchsorted(classes, fitted.classes_)
    return FoldModel(fitted, seen, len(classes))


def seeded_clone(estimator: Any, seed: int) -> Any:
    fresh = clone(estimator)
    params = fresh.get_params().items()
    unseeded = [name for name, value in params if name.endswith("random_state") and value is None]
    fresh.set_params(**dict.fromkeys(unseeded, seed))
    return fresh
