"""Prediction sets, as rows × labels masks."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal.ranks import TIE, Ranks, exact


def bb_set(e_values: Floats, epsilon: float) -> Bools:
    return e_values < 1 / epsilon


def bounded_set(e_values: Floats, epsilon: float, max_size: int) -> tuple[Bools, Floats]:
    """At most `max_size` labels of the BB set, and the threshold that each set stays under."""
    thresholds = np.full(len(e_values), 1 / epsilon)
    if max_size < e_values.shape[1]:
        thresholds = np.minimum(thresholds, np.partition(e_values, max_size)[:, max_size])
    return e_values < thresholds[:, None], thresholds


def conformal_set(
    ranks: Ranks, weights: list[Fraction], epsilon: float, draws: Floats | None = None
) -> Bools:
    """Keep a label while the mean of the folds' all-or-nothing e-values is under U/ε.

    With one fold and no `draws` (U = 1), this is the classical set {y: p > ε}.
    """
    level, bags = exact(epsilon), ranks.sizes + 1
    # As Python's integers, since the numerator may have 17 digits.
    cutoffs = (bags.astype(object) * level.numerator // level.denominator).astype(np.int64)
    rejects = ranks.places <= cutoffs
    shares = np.array(weights, dtype=np.float64)[:, None, None]
    evidence = (epsilon * shares * bags / np.maximum(cutoffs, 1) * rejects).sum(axis=0)
    bars = np.ones(len(evidence)) if draws is None else draws
    kept: Bools = evidence < bars[:, None]

    verdicts: dict[tuple[bytes, float], bool] = {}
    rejecting_bags = bags * rejects
    for row, label in np.argwhere(np.abs(evidence - bars[:, None]) <= TIE).tolist():
        own, bar = rejecting_bags[:, row, label], float(bars[row])
        if (case := (own.tobytes(), bar)) not in verdicts:
            folds = zip(weights, own.tolist(), strict=True)
            mean = sum(weight * Fraction(bag, int(level * bag)) for weight, bag in folds if bag)
            verdicts[case] = level * mean < Fraction(bar)
        kept[row, label] = verdicts[case]
    return kept


def rows_for_bb(epsilon: float) -> int:
    """The fewest calibration rows with which `bb_set` can leave a label out: e < c + 1."""
    return int(1 / exact(epsilon))


@lru_cache(maxsize=256)
def rows_for_ranks(epsilon: float) -> int:
    """The same for `conformal_set`, whose e-values can equal c + 1."""
    return math.ceil(1 / exact(epsilon)) - 1
