"""The report on how a predictor does on labelled rows."""

from collections.abc import Iterable
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.predictors.rows.batch import Labels
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.tasks.classes.trade_offs import SetSizes, TradeOffs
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
from epredict.rule_names import SetRuleName


class Figures(TypedDict):
    """Means over some rows, weighted by entity and by group weights. Null with no rows."""

    accuracy: Annotated[
        float | None, Field(description="Share of point predictions that are right.")
    ]
    mean_e_value: MeanEValue
    observed_log: Annotated[
        float | None,
        Field(description="Sum of ln e over a row's false labels. Larger is better."),
    ]
    prior_log: Annotated[float | None, Field(description="The same over all of a row's labels.")]
    coverage: Annotated[float | None, Field(description="Share of sets that hold the true label.")]
    mean_set_size: float | None
    empty_share: Annotated[float | None, Field(description="Share of sets that are empty.")]


class PartFigures(Figures):
    """The figures for the rows of one label or one group."""

    name: str
    count: int
    error_curve: list[CurvePoint]


class Evaluation(Figures):
    row_count: int
    entity_count: NotRequired[EntityCount]
    epsilon: float
    set_rule: SetRuleName
    guarantee: str
    set_sizes: SetSizes
    error_curve: ErrorCurve
    labels: list[PartFigures]
    groups: list[PartFigures]
    warnings: list[Notice]
    trade_offs: NotRequired[TradeOffs]
    decisions: NotRequired[Decisions]
    importance: NotRequired[list[ColumnImportance]]
    of_earlier_fit: NotRequired[OfEarlierFit]


def report(
    known: int,
    heading: ReportHeading,
    labels: Labels,
    outcomes: Outcomes,
    weights: Floats,
    groups: Iterable[tuple[str, Floats]],
) -> Evaluation:
    """`known` is the number of the predictor's labels, which come before any others."""
    overall, keys = _figures(outcomes, weights), labels.keys
    if overall["prior_log"] is None:
        detail = "An e-value is 0, so a log criterion is minus infinity and is given as null."
        heading["warnings"].append(Notice(code="zero_e_value", detail=detail))
    # mypy takes the optional keys for missing when others are unpacked.
    return Evaluation(
        **heading,
        **overall,  # type: ignore[typeddict-item]
        set_sizes=np.bincount(outcomes["mean_set_size"].astype(np.int64)).tolist(),
        error_curve=curve_of(outcomes, weights, OVERALL_POINTS),
        labels=[
            _part(name, outcomes, weights * (keys == key))
            for key, name in list(labels.spellings.items())[: known + MAX_GROUPS]
        ],
        groups=[_part(name, outcomes, weights * kappa) for name, kappa in groups],
    )


def _figures(outcomes: Outcomes, weights: Floats) -> Figures:
    return cast(Figures, weighted_means(outcomes, weights))


def _part(name: str, outcomes: Outcomes, weights: Floats) -> PartFigures:
    outcomes, weights = within(outcomes, weights)
    curve, figures = curve_of(outcomes, weights, PART_POINTS), _figures(outcomes, weights)
    return PartFigures(name=name, count=len(weights), **figures, error_curve=curve)
