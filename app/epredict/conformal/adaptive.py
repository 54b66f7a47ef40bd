"""A threshold on e-values that rises after a miss and sinks otherwise, whatever the rows do."""

import math
from dataclasses import dataclass

import numpy as np

from epredict.arrays import Bools, Floats

# E-values are cut here, so that a threshold above it keeps every label and must sink again.
E_VALUE_CUT = 1e6
_FULL_STEP, _WAITING_AT_FULL_STEP = 0.2, 20
_GREATEST_LOG = 700
_ROUNDING = 1e-13


def adaptive_bar(threshold: float) -> float:
    """What an e-value that is not cut must stay under."""
    return threshold if threshold <= E_VALUE_CUT else math.inf


def adaptive_set(e_values: Floats, threshold: float) -> Bools:
    return np.asarray(e_values < adaptive_bar(threshold))


@dataclass
class AdaptiveThreshold:
    epsilon: float
    # How many steps are expected to wait for labels at once. More make each update smaller.
    steps_waiting: int
    log_value: float
    count: int = 0

    @classmethod
    def begin(cls, epsilon: float, steps_waiting: int) -> "AdaptiveThreshold":
        return cls(epsilon, steps_waiting, -math.log(epsilon))

    @property
    def step_size(self) -> float:
        return _FULL_STEP * min(1, _WAITING_AT_FULL_STEP / self.steps_waiting)

    @property
    def value(self) -> float:
        """Exactly 1/ε at first. It stops short of overflowing a float, though its log does not."""
        return math.exp(min(self.log_value, _GREATEST_LOG)) if self.count else 1 / self.epsilon

    @property
    def error_bound(self) -> float | None:
        """What the share of misses among the updates so far cannot pass."""
        # The bound is often met exactly, so it allows for each update's rounding.
        risen = self.log_value + math.log(self.epsilon) + _ROUNDING * self.count
        return self.epsilon + risen / (self.step_size * self.count) if self.count else None

    def update(self, missed: bool) -> None:
        self.count += 1
        self.log_value = max(0.0, self.log_value + self.step_size * (missed - self.epsilon))
