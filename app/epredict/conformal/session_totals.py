"""The running figures of an online session, in a state that does not grow with its steps."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from epredict.conformal.drift import DriftMartingale

# A fold's e-value, with the fold's weight.
Outlier = tuple[float, float]


def truncation_level(count: int) -> float:
    return math.cbrt(count)


@dataclass
class SessionTotals:
    """Sums over the labels recorded so far.

    Every cut applies to each fold's e-value before the mean over folds: only then do the bounds
    hold for a cross predictor.
    """

    cap: float
    delta: float
    count: int = 0
    errors: int = 0
    total: float = 0.0
    capped_total: float = 0.0
    untruncated_total: float = 0.0
    truncated_weight: float = 0.0
    # For each group: its rows, their Σκ, and their Σκ·e.
    groups: list[list[float]] = field(default_factory=list)
    # For each group, the Σκ of its misses. None in a session that began without counting them.
    group_misses: list[float] | None = field(default_factory=list)
    martingale: DriftMartingale = field(default_factory=DriftMartingale)
    alarm_at: int | None = None

    def record(
        self, e_value: float, folds: Iterable[Outlier], missed: bool, outliers: list[Outlier]
    ) -> None:
        """Count one true label.

        The level N^(1/3) rises, so e-values above it wait in the heap `outliers`. The caller keeps
        that heap, and need only pass the entries that the level can reach.
        """
        self.count += 1
        self.errors += missed
        self.total += e_value
        level = truncation_level(self.count)
        while outliers and outliers[0][0] <= level:
            value, weight = heapq.heappop(outliers)
            self.untruncated_total += weight * value
            self.truncated_weight -= weight
        for value, weight in folds:
            self.capped_total += weight * (value if value < self.cap else self.cap)
            if value <= level:
                self.untruncated_total += weight * value
            else:
                self.truncated_weight += weight
                heapq.heappush(outliers, (value, weight))

    def record_groups(self, e_value: float, is_miss: bool, membership: list[float]) -> None:
        self.groups += [[0, 0.0, 0.0] for _ in membership[len(self.groups) :]]
        for sums, weight in zip(self.groups, membership, strict=False):
            if weight:
                sums[:] = sums[0] + 1, sums[1] + weight, sums[2] + weight * e_value
        if (misses := self.group_misses) is not None:
            misses += [0.0] * (len(membership) - len(misses))
            for at, weight in enumerate(membership if is_miss else ()):
                misses[at] += weight

    def record_drift(self, p_value: float) -> None:
        self.martingale.update(p_value)
        if self.alarm_at is None and self.martingale.log_value >= -math.log(self.delta):
            # The martingale's own count falls behind where a label gives no p-value.
            self.alarm_at = max(self.count, self.martingale.count)

    @property
    def truncated_total(self) -> float:
        return self.untruncated_total + self.truncated_weight * truncation_level(self.count)
