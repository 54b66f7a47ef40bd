"""What the reports on every kind of label share."""

from typing import Annotated, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats
from epredict.conformal import error_curve

OVERALL_POINTS, PART_POINTS = 200, 25

# For each figure of a report, the value in every row whose mean it is.
Outcomes = dict[str, Floats | Bools]


class CurvePoint(TypedDict):
    alpha: float
    error_rate: Annotated[float, Field(description="Share of true labels with e ≥ alpha.")]


MeanEValue = Annotated[
    float | None,
    Field(
        description="Mean e-value of the true label. It should be near 1, but a few large "
        "values carry much of it, so it is noisy on few rows."
    ),
]
EntityCount = Annotated[
    int | None,
    Field(description="With entities. Every mean then gives each of them the same weight."),
]
ErrorCurve = Annotated[
    list[CurvePoint],
    Field(
        description="The error rate of the set {e < alpha}. The whole curve's area is "
        "`mean_e_value`; past 400 rows (50 for a label or a group) only some points are given."
    ),
]


def weighted_means(outcomes: Outcomes, weights: Floats) -> dict[str, float | None]:
    """None with no rows, and for a mean that is not finite."""
    means = np.full(len(outcomes), np.nan)
    if len(weights):
        # The weights are summed as the rest are, so that a share never rounds to over 1.
        columns = np.column_stack([*outcomes.values(), np.ones(len(weights))])
        with np.errstate(over="ignore"):
            sums = np.multiply(columns, weights[:, None], out=columns).sum(axis=0)
        means = sums[:-1] / sums[-1]
    values = [mean if np.isfinite(mean) else None for mean in means.tolist()]
    return dict(zip(outcomes, values, strict=True))


def curve_of(outcomes: Outcomes, weights: Floats, points: int) -> list[CurvePoint]:
    curve = error_curve(cast(Floats, outcomes["mean_e_value"]), weights, points)
    return [CurvePoint(alpha=alpha, error_rate=share) for alpha, share in curve]


def within(outcomes: Outcomes, weights: Floats) -> tuple[Outcomes, Floats]:
    """Only the rows that have some weight."""
    inside = np.flatnonzero(weights > 0)
    return {key: values[inside] for key, values in outcomes.items()}, weights[inside]
