"""Which rows train, calibrate or are held out, and how the folds' e-values are merged."""

from dataclasses import dataclass
from fractions import Fraction
from hashlib import blake2b
from typing import Literal

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.kernels import kernel

Weighting = Literal["equal", "size"]


@dataclass(frozen=True)
class Fold:
    training: Ints
    calibration: Ints


def shuffled(hashes: Ints, seed: int) -> tuple[Ints, bytes]:
    """A uniform shuffle of rows that ignores their order, and the digest that seeded it.

    The seed alone would cut a file sorted by label at the same places every time, which breaks
    validity just as stratifying would.
    """
    by_hash = np.argsort(hashes, kind="stable")
    digest = blake2b(
        b"%d " % seed + hashes[by_hash].astype("<i8").tobytes(), digest_size=32
    ).digest()
    return np.random.default_rng(int.from_bytes(digest)).permutation(by_hash), digest


def fold_seed(seed: int, index: int) -> int:
    return int(np.random.SeedSequence([seed, index]).generate_state(1)[0])


def share_of(row_count: int, fraction: float) -> int:
    """That fraction of the rows, leaving at least one on each side unless it is zero."""
    return min(max(1, round(fraction * row_count)), row_count - 1) if fraction else 0


def split_fold(rows: Ints, calibration_fraction: float) -> Fold:
    size = share_of(len(rows), calibration_fraction)
    return Fold(training=rows[size:], calibration=rows[:size])


def cross_fold(rows: Ints, fold_count: int, index: int) -> Fold:
    calibrates = np.arange(len(rows)) % fold_count == index
    return Fold(training=rows[~calibrates], calibration=rows[calibrates])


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
