"""The report on how a predictor does on labelled rows."""

from collections.abc import Callable, Iterable
from typing import Annotated, NotRequired, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats
from epredict.conformal import SetRule, error_curve, log_criteria
from epredict.errors import Notice
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.targets.classes.labels import ClassLabels
from epredict.predictors.targets.classes.predictions import Predictions
from epredict.predictors.targets.target import ReportHeading

# For each of the `Figures`, the value in every row whose mean it is.
Outcomes = dict[str, Floats | Bools]


class CurvePoint(TypedDict):
    alpha: float
    error_rate: Annotated[float, Field(description="Share of true labels with e ≥ alpha.")]


class Figures(TypedDict):
    """Means over some rows, weighted by entity and by group weights. Null with no rows."""

    accuracy: Annotated[
        float | None, Field(description="Share of point predictions that are right.")
    ]
    mean_e_value: Annotated[
        float | None,
        Field(
            description="Mean e-value of the true label. It should be near 1, but a few large "
            "values carry much of it, so it is noisy on few rows."
        ),
    ]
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
    entity_count: NotRequired[
        Annotated[
            int | None,
            Field(description="With entities. Every mean then gives each of them the same weight."),
        ]
    ]
    epsilon: float
    set_rule: SetRule
    guarantee: str
    set_sizes: Annotated[list[int], Field(description="How many sets have 0, 1, 2, … labels.")]
    error_curve: Annotated[
        list[CurvePoint],
        Field(
            description="The error rate of the set {e < alpha}. The whole curve's area is "
            "`mean_e_value`; past 400 rows (50 for a label or a group) only some points are given."
        ),
    ]
    labels: list[PartFigures]
    groups: list[PartFigures]
    warnings: list[Notice]


def report(
    heading: ReportHeading,
    labels: ClassLabels,
    made: Predictions,
    own_e_values: Callable[[Bools], Floats],
    weights: Floats,
    groups: Iterable[tuple[str, Floats]],
) -> Evaluation:
    outcomes = _outcomes(labels, made, own_e_values)
    overall = _figures(outcomes, weights)
    if overall["prior_log"] is None:
        detail = "An e-value is 0, so a log criterion is minus infinity and is given as null."
        heading["warnings"].append(Notice(code="zero_e_value", detail=detail))
    return Evaluation(
        **heading,
        **overall,
        set_sizes=np.bincount(made.sets.sum(axis=1)).tolist(),
        error_curve=_curve(outcomes, weights, points=200),
        labels=[
            _part(name, outcomes, weights * (labels.codes == code))
            for code, name in enumerate(labels.names[: labels.known + MAX_GROUPS])
        ],
        groups=[_part(name, outcomes, weights * kappa) for name, kappa in groups],
    )


def _outcomes(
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
    means = np.full(len(outcomes), np.nan)
    if len(weights):
        # The weights are summed as the rest are, so that a share never rounds to over 1.
        columns = np.column_stack([*outcomes.values(), np.ones(len(weights))]).astype(np.float64)
        sums = (columns * weights[:, None]).sum(axis=0)
        means = sums[:-1] / sums[-1]
    values = [mean if np.isfinite(mean) else None for mean in means.tolist()]
    return cast(Figures, dict(zip(outcomes, values, strict=True)))


def _curve(outcomes: Outcomes, weights: Floats, points: int) -> list[CurvePoint]:
    curve = error_curve(cast(Floats, outcomes["mean_e_value"]), weights, points)
    return [CurvePoint(alpha=alpha, error_rate=share) for alpha, share in curve]


def _part(name: str, outcomes: Outcomes, weights: Floats) -> PartFigures:
    inside = np.flatnonzero(weights > 0)
    outcomes, weights = {key: values[inside] for key, values in outcomes.items()}, weights[inside]
    curve, figures = _curve(outcomes, weights, points=25), _figures(outcomes, weights)
    return PartFigures(name=name, count=len(inside), **figures, error_curve=curve)
