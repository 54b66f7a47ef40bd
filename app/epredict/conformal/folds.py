"""How the folds' e-values are merged."""

from fractions import Fraction
from typing import Literal

import numpy as np

from epredict.arrays import Floats
from epredict.compiling import kernel

Weighting = Literal["equal", "size"]


class FoldWeights:
    """The folds' shares, fixed at fit time: as floats, and exactly for comparisons that can tie."""

    def __init__(self, sizes: list[int], weighting: Weighting) -> None:
        parts = sizes if weighting == "size" else [1] * len(sizes)
        self.exact = [Fraction(part, sum(parts)) for part in parts]
        self.shares = [float(share) for share in self.exact]
        self._parts = np.array(parts, dtype=np.float64)

    def mean(self, values: Floats) -> Floats:
        """The weighted mean over the first of three axes."""
        return _weighted_mean(values, self._parts)


@kernel
def _weighted_mean(values: Floats, parts: Floats) -> Floats:
    # A fixed order of summation gives a row the same bits alone and in a batch.
    folds, rows, labels = values.shape
    mean = np.empty((rows, labels))
    for row in range(rows):
        for label in range(labels):
            total = whole = 0.0
            for fold in range(folds):
                total += parts[fold] * values[fold, row, label]
                whole += parts[fold]
            mean[row, label] = total / whole
    return mean
