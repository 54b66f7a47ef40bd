"""The knee: so many scales from the centre, a residual's score turns from a power to a line."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.learners.checks import LARGEST

# No true value or centre is larger, so that their sums and differences stay finite.
GREATEST_NUMBER = 1e300
LEAST_KNEE = 1e-6
_SHARE_WITHIN_KNEE = 0.99
# The fewest and the most rows that set the knee of a model that was trained elsewhere.
_FEWEST_ASIDE, _MOST_ASIDE = 10, 500


def learn_knee(residuals: Floats, scales: Floats, least: float = LEAST_KNEE) -> float:
    with np.errstate(over="ignore"):
        distances = np.minimum(np.abs(residuals) / scales, GREATEST_NUMBER)
    return max(float(np.quantile(distances, _SHARE_WITHIN_KNEE)), least)


def learn_own_knee(values: Floats, centres: Floats, scales: Floats) -> float:
    """For a user's own model. Its scale may be just 1, so the floor shrinks with tiny values."""
    size = min(1.0, float(np.abs(values).max()) / float(scales.max()))
    return learn_knee(values - centres, scales, LEAST_KNEE * size or LEAST_KNEE)


def knee_of(model: Mapping[str, Any]) -> float | None:
    """In scales, from any stored model. A classifier has none."""
    knee: float | None = model.get("scale", model).get("knee")
    return knee


def rows_for_own_knee(row_count: int) -> int:
    return min(max(row_count // 10, _FEWEST_ASIDE), _MOST_ASIDE)


def own_outputs(centres: Floats, scales: Floats | float, knee: float) -> Floats:
    """Rows × 2, as an `Evaluator` gives them."""
    outputs = np.empty((len(centres), 2))
    with np.errstate(over="ignore", under="ignore"):
        outputs[:, 0], outputs[:, 1] = centres, np.clip(scales * knee, math.ulp(0), LARGEST)
    return outputs
