"""Accepting point predictions at a false discovery rate."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.ranks import exact

# Folds pick at a stricter level, so that a row need not be picked by all of them.
_FOLD_LEVEL = Fraction(3, 4)


def select_by_folds(
    error_ranks: Ints, agrees: Bools, sizes: Ints, weights: list[Fraction], rate: float
) -> Bools:
    """Benjamini–Hochberg in each fold, merged through e-values.

    Both arrays are folds × rows. `error_ranks` is 1 + the number of misclassified calibration rows
    at least as confident, and `agrees` says whether the fold's top label is the one reported.
    """
    folds, rows = error_ranks.shape
    level = exact(rate) * (1 if folds == 1 else _FOLD_LEVEL)
    picked = np.array(
        [_pick(ranks, size, level) for ranks, size in zip(error_ranks, sizes.tolist(), strict=True)]
    )
    if folds == 1:
        return np.asarray(picked[0] & agrees[0])
    stakes = [
        weight * rows / (level * count) if count else Fraction(0)
        for weight, count in zip(weights, picked.sum(axis=1).tolist(), strict=True)
    ]
    votes, kinds = np.unique((picked & agrees).T, axis=0, return_inverse=True)
    e_values = [
        sum((stake for stake, vote in zip(stakes, kind, strict=True) if vote), Fraction(0))
        for kind in votes
    ]
    return _e_benjamini_hochberg(e_values, kinds.ravel(), rate)


def select_by_e_values(e_values: Floats, rate: float) -> Bools:
    distinct, kinds = np.unique(e_values, return_inverse=True)
    return _e_benjamini_hochberg([Fraction(e) for e in distinct.tolist()], kinds, rate)


def _pick(ranks: Ints, size: int, level: Fraction) -> Bools:
    """Benjamini–Hochberg on the p-values rank/(size + 1), in whole numbers."""
    ordered = np.sort(ranks).tolist()
    left, right = len(ordered) * level.denominator, (size + 1) * level.numerator
    passing = (rank for k, rank in enumerate(ordered, 1) if rank * left <= k * right)
    return ranks <= max(passing, default=0)


def _e_benjamini_hochberg(e_values: Sequence[Fraction], kinds: Ints, rate: float) -> Bools:
    """Accept the largest k rows whose e-values all reach m/(q·k). Row j has e_values[kinds[j]]."""
    counts, bar = np.bincount(kinds).tolist(), len(kinds) / exact(rate)
    descending = sorted(range(len(e_values)), key=e_values.__getitem__, reverse=True)
    rows = passing = 0
    for place, kind in enumerate(descending, 1):
        rows += counts[kind]
        if e_values[kind] * rows >= bar:
            passing = place
    return np.isin(kinds, descending[:passing])
