"""A test martingale on conformal p-values, which may be checked after every label."""

import math
from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal.ranks import TIE

_BETS = (0.2, 0.5, 0.7, 0.85, 0.95)
# Stored sessions hold counts on this grid, so it must never change.
_BINS_PER_LOG_UNIT, _MIDDLE_BIN = 16, 512
# Stands for ln 0, which JSON cannot hold.
_LOG_ZERO = -1e300


@dataclass
class DriftMartingale:
    """Power martingales, mixed over the bet and over the step at which drift starts."""

    count: int = 0
    log_capitals: list[float] = field(default_factory=lambda: [_LOG_ZERO] * len(_BETS))

    def update(self, p_value: float) -> None:
        self.count += 1
        log_stake, log_p = -math.log(self.count * (self.count + 1)), math.log(p_value)
        self.log_capitals = [
            _log_sum([capital, log_stake]) + math.log(bet) + (bet - 1) * log_p
            for capital, bet in zip(self.log_capitals, _BETS, strict=True)
        ]

    @property
    def log_value(self) -> float:
        log_mean = _log_sum(self.log_capitals) - math.log(len(_BETS))
        return _log_sum([log_mean, -math.log(self.count + 1)])


def score_histogram(scores: Floats) -> Ints:
    """Counts of scores on a grid fixed in advance: exact p-values, a constant state."""
    bins = np.rint(np.log(scores + 1e-300) * _BINS_PER_LOG_UNIT).astype(np.int64) + _MIDDLE_BIN
    return np.bincount(bins.clip(0, 2 * _MIDDLE_BIN), minlength=2 * _MIDDLE_BIN + 1)


def binned_p_value(histogram: Ints, own: Ints, draw: float) -> float:
    """The smoothed p-value of one score, whose histogram `own` is included in `histogram`."""
    place = int(own.argmax())
    return float((histogram[place + 1 :].sum() + draw * histogram[place]) / histogram.sum())


def p_value_of_last(bag_scores: Floats, draw: float) -> float:
    greater = (bag_scores > bag_scores[-1] * (1 + TIE)).sum()
    equal = (bag_scores >= bag_scores[-1] * (1 - TIE)).sum() - greater
    return float((greater + draw * equal) / len(bag_scores))


def _log_sum(logs: list[float]) -> float:
    top = max(logs)
    return top + math.log(sum([math.exp(value - top) for value in logs]))
