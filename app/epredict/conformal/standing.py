"""A threshold on confidence that decides rows one at a time, at an error rate.

Thresholds are tested from the strictest down, each with a binomial test, and the search ends at the
first failure. It starts at three places, with a third of δ each, in case one start is unlucky.
"""

import math

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal.ranks import TIE

_CANDIDATES = 50
# Testing starts where so many times the fewest rows that could pass are expected to be accepted.
_STARTS = (1.25, 3, 8)


def reaches(confidences: Floats, threshold: float | None) -> Bools:
    return confidences >= (math.inf if threshold is None else threshold * (1 - TIE))


def rows_for_threshold(rate: float, delta: float) -> float:
    """How many accepted calibration rows, all of them right, it takes to pass a test."""
    return math.log(delta / len(_STARTS)) / math.log1p(-rate)


class StandingThresholds:
    """Takes the calibration rows in shuffled order: the first choose the candidates."""

    def __init__(self, confidences: Floats, is_wrong: Bools) -> None:
        aside = min(max(len(confidences) // 10, 10), 200)
        levels = 1 - np.arange(1, _CANDIDATES) / _CANDIDATES
        self._candidates = [*np.quantile(confidences[:aside], levels).tolist(), 0.0]
        tested, wrong = confidences[aside:], confidences[aside:][is_wrong[aside:]]
        self._tested_count = len(tested)
        self._accepted, self._wrong = (
            [int(reaches(rows, candidate).sum()) for candidate in self._candidates]
            for rows in (tested, wrong)
        )

    def at(self, rate: float, delta: float) -> float | None:
        """The lowest candidate that passes, or None."""
        from scipy.special import bdtr

        if not self._tested_count:
            return None
        share = rows_for_threshold(rate, delta) / self._tested_count
        starts = [min(math.ceil(_CANDIDATES * times * share), _CANDIDATES) for times in _STARTS]
        p_values = bdtr(self._wrong, self._accepted, rate).tolist()
        level, passed = 0.0, None
        for place, (candidate, p_value) in enumerate(
            zip(self._candidates, p_values, strict=True), 1
        ):
            level += starts.count(place) * delta / len(_STARTS)
            if level and p_value <= level:
                passed = candidate
            else:
                level = 0.0
        return passed
