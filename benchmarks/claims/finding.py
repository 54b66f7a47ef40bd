from typing import Any, NamedTuple

import numpy as np


class Finding(NamedTuple):
    claim: str
    measured: str
    agrees: bool


def near(values: Any, target: float) -> bool:
    """Whether the mean is within three standard errors of the target."""
    return bool(abs(np.mean(values) - target) <= 3 * np.std(values, ddof=1) / np.sqrt(len(values)))


def positive(values: Any) -> bool:
    """Whether the mean is more than two standard errors over zero."""
    return bool(np.mean(values) > 2 * np.std(values, ddof=1) / np.sqrt(len(values)))
