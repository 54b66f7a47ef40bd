"""The report on how a regression predictor does on labelled rows."""

from collections.abc import Iterable
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.predictors.tasks.decisions import Decisions
from epredict.predictors.tasks.figures import (
    OVERALL_POINTS,
    PART_POINTS,
    ColumnImportance,
    CurvePoint,
    EntityCount,
    ErrorCurve,
    MeanEValue,
    OfEarlierFit,
    Outcomes,
    ReportHeading,
    curve_of,
    weighted_means,
    within,
)
from epredict.predictors.tasks.numbers.trade_offs import RegressionTradeOffs, Width
from epredict.rule_names import SetRuleName


class RegressionFigures(TypedDict):
    """Over some rows, weighted by entity and by group weights. Null with no rows."""

    coverage: Annotated[
        float | None, Field(description="Share of intervals that hold the true value.")
    ]
    mean_width: Width
    median_width: Width
    unbounded_share: float | None
    mean_absolute_error: Annotated[float | None, Field(description="Of the point predictions.")]
    mean_e_value: MeanEValue


class RegressionGroupFigures(RegressionFigures):
    name: str
    count: int
    error_curve: list[CurvePoint]


class RegressionEvaluation(RegressionFigures):
    row_count: int
    entity_count: NotRequired[EntityCount]
    epsilon: float
    set_rule: SetRuleName
    guarantee: str
    error_curve: ErrorCurve
    groups: list[RegressionGroupFigures]
    warnings: list[Notice]
    trade_offs: NotRequired[RegressionTradeOffs]
    decisions: NotRequired[Decisions]
    importance: NotRequired[list[ColumnImportance]]
    of_earlier_fit: NotRequired[OfEarlierFit]


def report(
    heading: ReportHeading,
    outcomes: Outcomes,
    weights: Floats,
    groups: Iterable[tuple[str, Floats]],
) -> RegressionEvaluation:
    # mypy takes the optional keys for missing when others are unpacked.
    return RegressionEvaluation(
        **heading,
        **_figures(outcomes, weights),  # type: ignore[typeddict-item]
        error_curve=curve_of(outcomes, weights, OVERALL_POINTS),
        groups=[_group(name, *within(outcomes, weights * kappa)) for name, kappa in groups],
    )


def _figures(outcomes: Outcomes, weights: Floats) -> RegressionFigures:
    bounded = ~outcomes["unbounded_share"]
    widths, own_weights = outcomes["mean_width"][bounded], weights[bounded]
    of_bounded = weighted_means({"mean_width": widths}, own_weights)
    of_bounded["median_width"] = _weighted_median(widths, own_weights)
    return cast(RegressionFigures, weighted_means(outcomes, weights) | of_bounded)


def _group(name: str, outcomes: Outcomes, weights: Floats) -> RegressionGroupFigures:
    curve, figures = curve_of(outcomes, weights, PART_POINTS), _figures(outcomes, weights)
    return RegressionGroupFigures(name=name, count=len(weights), **figures, error_curve=curve)


def _weighted_median(values: Floats, weights: Floats) -> float | None:
    """Midway between the medians from either end, which is the usual one for equal weights."""
    if not len(values):
        return None
    lower, upper = (
        sign * np.quantile(sign * values, 0.5, weights=weights, method="inverted_cdf")
        for sign in (1, -1)
    )
    return float(lower / 2 + upper / 2)
