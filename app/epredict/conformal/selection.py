"""Accepting point predictions at a false discovery rate."""

from fractions import Fraction

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.ranks import exact


def select_by_ranks(error_ranks: Ints, calibration_size: int, rate: float) -> Bools:
    """Benjamini–Hochberg on the p-values rank/(c + 1), in whole numbers.

    A row's rank is 1 + the number of misclassified calibration rows that are at least as confident.
    """
    level, ordered = exact(rate), np.sort(error_ranks).tolist()
    left, right = len(ordered) * level.denominator, (calibration_size + 1) * level.numerator
    passing = (rank for k, rank in enumerate(ordered, 1) if rank * left <= k * right)
    return error_ranks <= max(passing, default=0)


def growth_for_batch(error_ranks: Ints, calibration_size: int, rate: float) -> float | None:
    """How many times as many calibration rows, erring as these do, would accept a row."""
    levels = rate * np.arange(1, len(error_ranks) + 1) / len(error_ranks)
    room = levels * calibration_size - (np.sort(error_ranks) - 1)
    return float(((1 - levels[room > 0]) / room[room > 0]).min()) if (room > 0).any() else None


def select_by_e_values(e_values: Floats, rate: float) -> Bools:
    """e-BH: of m rows, accept the largest k whose e-values all reach m/(q·k)."""
    bar, descending = len(e_values) / exact(rate), np.sort(e_values)[::-1].tolist()
    passing = (e for k, e in enumerate(descending, 1) if Fraction(e) * k >= bar)
    return e_values >= min(passing, default=np.inf)
