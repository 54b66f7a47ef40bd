"""The report on how a regression predictor does on labelled rows."""

from collections.abc import Callable, Iterable
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats
from epredict.conformal import SetRule
from epredict.errors import Notice
from epredict.predictors.tasks.figures import (
    OVERALL_POINTS,
    PART_POINTS,
    CurvePoint,
    EntityCount,
    ErrorCurve,
    MeanEValue,
    Outcomes,
    curve_of,
    weighted_means,
    within,
)
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.labels import NumberLabels
from epredict.predictors.tasks.task import ReportHeading

Width = Annotated[float | None, Field(description="Of the intervals that are bounded.")]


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


class IntervalFigures(TypedDict):
    set_rule: SetRule
    epsilon: float
    coverage: float | None
    median_width: Width
    unbounded_share: float | None


class RegressionTradeOffs(TypedDict):
    """What other choices give on the same rows. These are measurements, and promise nothing."""

    rules: Annotated[
        list[IntervalFigures], Field(description="Each rule that works, at `epsilon`.")
    ]
    levels: Annotated[
        list[IntervalFigures],
        Field(description="`conformal_randomized` at several levels, if it works."),
    ]
    label_spread: Annotated[
        float,
        Field(
            description="The width of the range that holds the middle 1 − epsilon of the labels."
        ),
    ]


class RegressionEvaluation(RegressionFigures):
    row_count: int
    entity_count: NotRequired[EntityCount]
    epsilon: float
    set_rule: SetRule
    guarantee: str
    error_curve: ErrorCurve
    groups: list[RegressionGroupFigures]
    warnings: list[Notice]
    trade_offs: NotRequired[RegressionTradeOffs]


def outcomes_of(
    labels: NumberLabels, made: Intervals, own_e_values: Callable[[Bools], Floats]
) -> Outcomes:
    (low, high), truth = made.ends.T, labels.numbers
    with np.errstate(over="ignore"):
        widths = high - low
    return {
        "coverage": (low <= truth) & (truth <= high),
        "mean_width": widths,
        "unbounded_share": np.isinf(widths),
        "mean_absolute_error": np.abs(truth - made.values),
        "mean_e_value": own_e_values(labels.present),
    }


def report(
    heading: ReportHeading,
    labels: NumberLabels,
    outcomes: Outcomes,
    weights: Floats,
    groups: Iterable[tuple[str, Floats]],
) -> RegressionEvaluation:
    # mypy takes the optional `trade_offs` for missing when other keys are unpacked.
    return RegressionEvaluation(
        **heading,
        **_figures(outcomes, weights),  # type: ignore[typeddict-item]
        error_curve=curve_of(outcomes, weights, OVERALL_POINTS),
        groups=[_group(name, *within(outcomes, weights * kappa)) for name, kappa in groups],
    )


def _figures(outcomes: Outcomes, weights: Floats) -> RegressionFigures:
    bounded = ~cast(Bools, outcomes["unbounded_share"])
    widths, own_weights = cast(Floats, outcomes["mean_width"])[bounded], weights[bounded]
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
