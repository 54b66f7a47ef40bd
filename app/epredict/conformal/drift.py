"""A test martingale on conformal p-values, which may be checked after every label."""

import math
from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.conformal.ranks import TIE, count_earlier

_BETS = (0.2, 0.5, 0.7, 0.85, 0.95)
# Stored sessions hold counts on this grid, so it must never change.
_BINS_PER_LOG_UNIT, _MIDDLE_BIN = 16, 512
# Stands for ln 0, which JSON cannot hold.
_LOG_ZERO = -1e300
# The rows of a run are compared pair by pair.
_LONGEST_RUN = 256


@dataclass
class DriftMartingale:
    """Power martingales, mixed over the bet and over the step at which drift starts."""

    count: int = 0
    log_capitals: Floats = field(default_factory=lambda: np.full(len(_BETS), _LOG_ZERO))

    def __post_init__(self) -> None:
        # Stored, they are a list.
        self.log_capitals = np.array(self.log_capitals, np.float64)
        self.log_value = _log_value(self.log_capitals, self.count)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DriftMartingale)
            and self.count == other.count
            and np.array_equal(self.log_capitals, other.log_capitals)
        )

    def update(self, p_value: float) -> None:
        self.count += 1
        self.log_value = _bet(self.log_capitals, self.count, p_value)


@dataclass
class InputDrift:
    """The same alarm on how unsure the model is of each new row, which takes no label."""

    histogram: Ints
    martingale: DriftMartingale = field(default_factory=DriftMartingale)
    alarm_at: int | None = None

    @classmethod
    def begin(cls, calibration_confidences: Floats) -> "InputDrift":
        return cls(score_histogram(_doubts(calibration_confidences)))

    def record(self, confidences: Floats, draws: Floats, delta: float) -> None:
        doubts, martingale, bar = _doubts(confidences), self.martingale, -math.log(delta)
        for start in range(0, len(doubts), _LONGEST_RUN):
            run = slice(start, start + _LONGEST_RUN)
            for p_value in binned_p_values(self.histogram, doubts[run], draws[run]).tolist():
                martingale.update(p_value)
                if martingale.log_value >= bar and self.alarm_at is None:
                    self.alarm_at = martingale.count
            self.histogram = self.histogram + score_histogram(doubts[run])


def _doubts(confidences: Floats) -> Floats:
    """These rank as 1 − V does. As odds, they fill the grid's bins near V = 0 as well as near 1."""
    return np.asarray(np.maximum(1 - confidences, 0) / (confidences + 1e-300))


def score_histogram(scores: Floats) -> Ints:
    """Counts of scores on a grid fixed in advance: exact p-values, a constant state."""
    return np.bincount(_bins(scores), minlength=2 * _MIDDLE_BIN + 1)


def binned_p_values(histogram: Ints, scores: Floats, draws: Floats) -> Floats:
    """The smoothed p-value of each score as it joins the histogram, after those before it."""
    bins, count = _bins(scores), len(scores)
    above, from_own = count_earlier(bins.astype(np.float64), bins[:, None] + [1.0, 0.0]).T
    at_most = histogram.cumsum()
    greater = at_most[-1] - at_most[bins] + above
    equal = histogram[bins] + from_own - above + 1
    return np.asarray((greater + draws * equal) / (at_most[-1] + np.arange(1, count + 1)))


def p_value_of_last(bag_scores: Floats, draw: float) -> float:
    greater = (bag_scores > bag_scores[-1] * (1 + TIE)).sum()
    equal = (bag_scores >= bag_scores[-1] * (1 - TIE)).sum() - greater
    return float((greater + draw * equal) / len(bag_scores))


def _bins(scores: Floats) -> Ints:
    bins = np.rint(np.log(scores + 1e-300) * _BINS_PER_LOG_UNIT).astype(np.int64) + _MIDDLE_BIN
    return np.asarray(np.minimum(np.maximum(bins, 0), 2 * _MIDDLE_BIN))


@kernel
def _bet(log_capitals: Floats, count: int, p_value: float) -> float:
    """Returns the martingale's new logarithm."""
    log_stake, log_p = -math.log(count * (count + 1.0)), math.log(p_value)
    for place, bet in enumerate(_BETS):
        staked = _log_add(log_capitals[place], log_stake)
        log_capitals[place] = staked + math.log(bet) + (bet - 1) * log_p
    return _log_value(log_capitals, count)


@kernel
def _log_value(log_capitals: Floats, count: int) -> float:
    top, total = -math.inf, 0.0
    for value in log_capitals:
        top = max(top, value)
    for value in log_capitals:
        total += math.exp(value - top)
    return _log_add(top + math.log(total) - math.log(len(_BETS)), -math.log(count + 1))


@inner_kernel
def _log_add(first: float, second: float) -> float:
    return max(first, second) + math.log(1 + math.exp(-abs(first - second)))
