"""A threshold on confidence that decides rows one at a time, at an error rate.

Thresholds are tested from the strictest down, each with a binomial test, and the search ends at the
first failure. It starts at three places, with a third of δ each, in case one start is unlucky.
"""

import math
from collections.abc import Iterable

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal.ranks import TIE

_CANDIDATES = 50
# Testing starts where so many times the fewest rows that could pass are expected to be accepted.
_STARTS = (1.25, 3, 8)


def bars(thresholds: Iterable[float | None]) -> Floats:
    """The least confidence that reaches each threshold, so that rounding turns no tie away."""
    return np.array([math.inf if own is None else own * (1 - TIE) for own in thresholds])


def rows_for_threshold(rate: float, delta: float) -> float:
    """How many accepted calibration rows, all of them right, it takes to pass a test."""
    return math.log(delta / len(_STARTS)) / math.log1p(-rate)


def passed_thresholds(
    confidences: Floats, is_wrong: Bools, rate: float, delta: float
) -> list[float]:
    """The candidates that pass. The rows are in shuffled order, since the first choose them."""
    from scipy.special import bdtr

    aside = min(max(len(confidences) // 10, 10), 200)
    tested, wrong = confidences[aside:], confidences[aside:][is_wrong[aside:]]
    if not len(tested):
        return []
    levels = 1 - np.arange(1, _CANDIDATES) / _CANDIDATES
    candidates = np.append(np.quantile(confidences[:aside], levels), 0.0)
    accepted, errors = (
        len(rows) - np.sort(rows).searchsorted(bars(candidates)) for rows in (tested, wrong)
    )
    share = rows_for_threshold(rate, delta) / len(tested)
    starts = [min(math.ceil(_CANDIDATES * times * share), _CANDIDATES) for times in _STARTS]
    level, passed = 0.0, []
    for place, p_value in enumerate(bdtr(errors, accepted, rate).tolist()):
        level += starts.count(place + 1) * delta / len(_STARTS)
        if level and p_value <= level:
            passed.append(float(candidates[place]))
        else:
            level = 0.0
    return passed
