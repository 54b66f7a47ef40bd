"""Prediction sets, as rows × labels masks."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Literal

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.ranks import TIE, exact

SetRule = Literal["bb", "conformal", "conformal_randomized"]


def bb_set(e_values: Floats, epsilon: float) -> Bools:
    return e_values < 1 / epsilon


def bounded_set(e_values: Floats, epsilon: float, max_size: int) -> tuple[Bools, Floats]:
    """At most `max_size` labels of the BB set, and the threshold that each set stays under."""
    thresholds = np.full(len(e_values), 1 / epsilon)
    if max_size < e_values.shape[1]:
        thresholds = np.minimum(thresholds, np.partition(e_values, max_size)[:, max_size])
    return e_values < thresholds[:, None], thresholds


def conformal_set(
    ranks: Ints, sizes: Ints, weights: list[Fraction], epsilon: float, draws: Floats | None = None
) -> Bools:
    """Keep a label while the mean of the folds' all-or-nothing e-values is under U/ε.

    With one fold and no `draws` (U = 1), this is the classical set {y: p > ε}.
    """
    level = exact(epsilon)
    cutoffs = [int(level * (size + 1)) for size in sizes.tolist()]
    stakes = [
        level * weight * Fraction(size + 1, cutoff) if cutoff else Fraction(0)
        for weight, size, cutoff in zip(weights, sizes.tolist(), cutoffs, strict=True)
    ]
    rejects = ranks <= np.array(cutoffs)[:, None, None]
    evidence = np.tensordot(np.array(stakes, dtype=np.float64), rejects, axes=1)
    bars = np.ones(ranks.shape[1]) if draws is None else draws
    kept: Bools = evidence < bars[:, None]

    verdicts: dict[tuple[bytes, float], bool] = {}
    for row, label in np.argwhere(np.abs(evidence - bars[:, None]) <= TIE).tolist():
        votes, bar = rejects[:, row, label].tobytes(), float(bars[row])
        if (votes, bar) not in verdicts:
            total = sum(stake for stake, vote in zip(stakes, votes, strict=True) if vote)
            verdicts[votes, bar] = total < Fraction(bar)
        kept[row, label] = verdicts[votes, bar]
    return kept


@lru_cache(maxsize=256)
def rows_to_exclude(epsilon: float, rule: SetRule) -> int:
    """The fewest calibration rows with which a rule can leave a label out: e ≤ c + 1."""
    inverse = 1 / exact(epsilon)
    return int(inverse) if rule == "bb" else math.ceil(inverse) - 1
