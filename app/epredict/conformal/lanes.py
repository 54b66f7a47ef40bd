"""Several limits at once: an error rate for each lane, and a miss rate for each protected label.

A lane is a set of proposals that share an error rate and a threshold. A protected label is missed
when a row that truly has it is accepted as another. Each limit gets an equal share of δ.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.ranks import TIE
from epredict.conformal.standing import passed_thresholds

# The lane of a row that may not be settled, and the `protected` of a label that is not.
NONE = -1
# The `protected` of a row whose label can never be known. It counts as the worst miss of each.
EVERY = -2


class Limits(NamedTuple):
    lane_rates: tuple[float, ...]
    miss_rates: tuple[float, ...] = ()
    # Lanes whose only proposal is a protected label, which they cannot miss: (lane, that label).
    lone: frozenset[tuple[int, int]] = frozenset()

    def share_of(self, delta: float) -> float:
        return delta / (len(self.lane_rates) + len(self.miss_rates))


class Judged(NamedTuple):
    """Labelled rows, each with its proposal's lane, and the protected label that it truly has."""

    confidences: Floats
    lanes: Ints
    is_wrong: Bools
    protected: Ints

    def at(self, rows: Any) -> "Judged":
        return Judged(*(column[rows] for column in self))


class LaneTest(NamedTuple):
    """The thresholds that keep a lane's own rate, and the highest floor, with whose it is."""

    passed: list[float]
    floor: float = -math.inf
    protected: int = NONE

    @property
    def threshold(self) -> float | None:
        return min((own for own in self.passed if own > self.floor), default=None)


def lane_tests(
    rows: Judged, limits: Limits, delta: float, only: int | None = None
) -> list[LaneTest]:
    """For every lane, or `only` one. The rows must be in a random order."""
    share = limits.share_of(delta)
    floors = [(_floor(rows, at, rate, share), at) for at, rate in enumerate(limits.miss_rates)]
    tests = []
    for lane in range(len(limits.lane_rates)) if only is None else [only]:
        own = rows.at(rows.lanes == lane)
        passed = passed_thresholds(own.confidences, own.is_wrong, limits.lane_rates[lane], share)
        binding = (pair for pair in floors if (lane, pair[1]) not in limits.lone)
        tests.append(LaneTest(passed, *max(binding, default=())))
    return tests


def rows_for_floor(rate: float, delta: float) -> int:
    """How many rows of a protected label it takes to show its miss rate, with none missed."""
    return math.ceil(math.log(delta) / math.log1p(-rate))


def _floor(rows: Judged, label: int, rate: float, delta: float) -> float:
    """What the thresholds of other labels must lie above. Infinite if there are too few rows."""
    from scipy.special import bdtr

    own = rows.at(rows.protected == label)
    risks = np.where(own.is_wrong & (own.lanes != NONE), own.confidences, -1.0)
    risks = np.append(risks, np.ones((rows.protected == EVERY).sum()))
    # One more than the misses that may be seen, since the chances start with that of none.
    place = int((bdtr(np.arange(len(risks)), len(risks), rate) <= delta).sum())
    # Past the slack with which a threshold lets ties in.
    return float(np.sort(risks)[-place]) * (1 + 3 * TIE) if place else math.inf
