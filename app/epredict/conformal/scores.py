"""Nonconformity scores: how strange a label is, given the learner's probability for it."""

from collections.abc import Callable
from typing import Literal

from epredict.arrays import Floats

ScoreName = Literal["odds", "inverse_probability"]

SCORES: dict[ScoreName, Callable[[Floats], Floats]] = {
    "odds": lambda q: (1.0 - q) / q,
    "inverse_probability": lambda q: 1.0 / q,
}


def default_smoothing(label_count: int, calibration_size: int) -> float:
    """Enough that one confidently wrong calibration row cannot flatten every e-value."""
    return min(0.5, label_count / (4 * calibration_size))


def nonconformity(
    score: ScoreName, probabilities: Floats, smoothing: Floats | float, label_count: int
) -> Floats:
    return SCORES[score](smoothed(probabilities, smoothing, label_count))


def smoothed(probabilities: Floats, smoothing: Floats | float, label_count: int) -> Floats:
    """Mixed with the uniform distribution."""
    return (1.0 - smoothing) * probabilities + smoothing / label_count
