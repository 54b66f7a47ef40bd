"""scikit-learn's boosters, for values that are encoded already. Importing this is slow."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from epredict.arrays import Floats


class _TakesCodes:
    """Skips the built-in category encoder, which copies the rows twice and reorders columns."""

    code_counts: list[int]
    """For each column, the number of its codes; 0 to treat it as a number."""

    def _preprocess_X(
        self, X: Floats, *, reset: bool
    ) -> Floats | tuple[Floats, list[Floats | None]]:
        if not reset:
            return X
        self.n_features_in_ = X.shape[1]
        self.is_categorical_ = self._is_categorical_remapped = np.array(self.code_counts) > 0
        return X, [np.arange(float(count)) if count else None for count in self.code_counts]


class Booster(_TakesCodes, HistGradientBoostingClassifier):  # type: ignore[misc]
    pass


class NumberBooster(_TakesCodes, HistGradientBoostingRegressor):  # type: ignore[misc]
    pass
