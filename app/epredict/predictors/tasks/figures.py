"""What the reports on every kind of label share."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Floats
from epredict.conformal import error_curve
from epredict.errors import Notice
from epredict.predictors.rows.batch import Labels
from epredict.predictors.selection import Selection
from epredict.rule_names import SetRuleName

OVERALL_POINTS, PART_POINTS = 200, 25
_LEVELS = (0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3)

# For each figure of a report, the value in every row whose mean it is.
Outcomes = dict[str, NDArray[Any]]


class ReportHeading(TypedDict):
    row_count: int
    entity_count: int | None
    epsilon: float
    set_rule: SetRuleName
    guarantee: str
    warnings: list[Notice]


class Trials(NamedTuple):
    """Ways to try other choices on a report's rows. `rules` are those that work there."""

    epsilon: float
    rules: list[SetRuleName]
    evaluate: Callable[[float, SetRuleName], Mapping[str, Any]]
    # These two are of one row from each entity.
    labels: Labels
    select: Callable[[list[float]], list[Selection]]

    @property
    def levels(self) -> list[float]:
        return sorted({*_LEVELS, self.epsilon})

    @property
    def by_rule(self) -> list[Mapping[str, Any]]:
        return [self.evaluate(self.epsilon, rule) for rule in self.rules]


class CurvePoint(TypedDict):
    alpha: float
    error_rate: Annotated[float, Field(description="Share of true labels with e ≥ alpha.")]


class ColumnImportance(TypedDict):
    """It is about the first fold's model. Columns that can stand in for each other split theirs."""

    column: str
    loss: Annotated[
        float, Field(description="What shuffling it adds to the log loss, or the absolute error.")
    ]
    share: Annotated[float, Field(description="Of all the columns' losses that are over 0.")]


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
OfEarlierFit = Annotated[
    bool, Field(description="With `learn_from_holdout`: it is not of the predictor that is served.")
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
    curve = error_curve(outcomes["mean_e_value"], weights, points)
    return [CurvePoint(alpha=alpha, error_rate=share) for alpha, share in curve]


def within(outcomes: Outcomes, weights: Floats) -> tuple[Outcomes, Floats]:
    """Only the rows that have some weight."""
    inside = np.flatnonzero(weights > 0)
    return {key: values[inside] for key, values in outcomes.items()}, weights[inside]
