"""The report on how a predictor does on labelled rows."""

from collections.abc import Callable, Iterable
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats
from epredict.conformal import SetRule, log_criteria
from epredict.errors import Notice
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.tasks.classes.labels import ClassLabels
from epredict.predictors.tasks.classes.predictions import Predictions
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
from epredict.predictors.tasks.task import ReportHeading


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


SetSizes = Annotated[list[int], Field(description="How many sets have 0, 1, 2, … labels.")]


class RuleFigures(TypedDict):
    set_rule: SetRule
    coverage: float | None
    mean_set_size: float | None
    set_sizes: SetSizes


class SelectionFigures(TypedDict):
    false_discovery_rate: float
    accepted_count: int
    wrong_count: Annotated[int, Field(description="Among the accepted.")]


class TradeOffs(TypedDict):
    """What other choices give on the same rows. These are measurements, and promise nothing."""

    rules: Annotated[list[RuleFigures], Field(description="Each rule that works, at `epsilon`.")]
    selection: Annotated[
        list[SelectionFigures], Field(description="`select` on the cases, as one batch.")
    ]
    case_count: Annotated[int, Field(description="The rows, or the first row of each entity.")]
    commonest_label: str
    commonest_count: Annotated[int, Field(description="The cases that have `commonest_label`.")]


class Evaluation(Figures):
    row_count: int
    entity_count: NotRequired[EntityCount]
    epsilon: float
    set_rule: SetRule
    guarantee: str
    set_sizes: SetSizes
    error_curve: ErrorCurve
    labels: list[PartFigures]
    groups: list[PartFigures]
    warnings: list[Notice]
    trade_offs: NotRequired[TradeOffs]


def report(
    heading: ReportHeading,
    labels: ClassLabels,
    outcomes: Outcomes,
    weights: Floats,
    groups: Iterable[tuple[str, Floats]],
) -> Evaluation:
    overall = _figures(outcomes, weights)
    if overall["prior_log"] is None:
        detail = "An e-value is 0, so a log criterion is minus infinity and is given as null."
        heading["warnings"].append(Notice(code="zero_e_value", detail=detail))
    # mypy takes the optional `trade_offs` for missing when other keys are unpacked.
    return Evaluation(
        **heading,
        **overall,  # type: ignore[typeddict-item]
        set_sizes=np.bincount(outcomes["mean_set_size"].astype(np.int64)).tolist(),
        error_curve=curve_of(outcomes, weights, OVERALL_POINTS),
        labels=[
            _part(name, outcomes, weights * (labels.codes == code))
            for code, name in enumerate(labels.names[: labels.known + MAX_GROUPS])
        ],
        groups=[_part(name, outcomes, weights * kappa) for name, kappa in groups],
    )


def outcomes_of(
    labels: ClassLabels, made: Predictions, own_e_values: Callable[[Bools], Floats]
) -> Outcomes:
    known = labels.codes < labels.known
    own = np.arange(len(known)), labels.codes * known
    true_e_values, sizes = made.e_values[own], made.sets.sum(axis=1)
    if not known.all():
        true_e_values[~known] = own_e_values(~known)
    observed_log, prior_log = log_criteria(made.e_values, labels.codes)
    return {
        "accuracy": made.points == labels.codes,
        "mean_e_value": true_e_values,
        "observed_log": observed_log,
        "prior_log": prior_log,
        "coverage": made.sets[own] & known,
        "mean_set_size": sizes,
        "empty_share": sizes == 0,
    }


def _figures(outcomes: Outcomes, weights: Floats) -> Figures:
    return cast(Figures, weighted_means(outcomes, weights))


def _part(name: str, outcomes: Outcomes, weights: Floats) -> PartFigures:
    outcomes, weights = within(outcomes, weights)
    curve, figures = curve_of(outcomes, weights, PART_POINTS), _figures(outcomes, weights)
    return PartFigures(name=name, count=len(weights), **figures, error_curve=curve)
