"""The report on how a predictor does on labelled rows."""

from typing import Annotated

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Floats
from epredict.conformal.efficiency import error_curve, log_criteria
from epredict.conformal.sets import SetRule
from epredict.errors import InvalidInput, Notice
from epredict.phrases import counted
from epredict.predictors.blocks import blocks
from epredict.predictors.grouping import Grouping
from epredict.predictors.guarantees import set_guarantee
from epredict.predictors.labels import Labels
from epredict.predictors.predictions import Predictions, SetOptions
from epredict.predictors.predictor import Predictor
from epredict.predictors.schema import Rows
from epredict.predictors.spec import MAX_GROUPS
from epredict.tables import EncodedRows, Table

# This many labels with none known is a wrong spelling, not a run of rare labels.
_AS_GOOD_AS_A_FILE = 20


class CurvePoint(TypedDict):
    alpha: float
    error_rate: Annotated[float, Field(description="Share of true labels with e ≥ alpha.")]


class Figures(TypedDict):
    """Means over some rows, weighted for a group with weights. Null where there are no rows."""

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


def evaluate_rows(
    predictor: Predictor, rows: Rows, options: SetOptions, same_file: bool = False
) -> Evaluation:
    schema = predictor.schema
    labels = schema.read_labels(rows)
    labelled = np.flatnonzero(labels.codes >= 0)
    if not len(labelled):
        raise InvalidInput("no_labels", f"No row has a label in {schema.label_column!r}.")
    whole_file = isinstance(rows, Table) or len(labelled) >= _AS_GOOD_AS_A_FILE
    warnings = schema.unknown_label_notices(labels[labelled], whole_file=whole_file)
    if skipped := len(labels.codes) - len(labelled):
        detail = f"Left out for having no label: {counted(skipped, 'row')}."
        warnings.append(Notice(code="unlabelled_rows", detail=detail))
    cells = schema.read(rows, labelled)
    warnings += predictor.overlap_notices(cells.matrix[labelled], same_file)
    cells = EncodedRows(cells.matrix[labelled], cells.unseen, cells.warnings + warnings)
    return evaluate(predictor, cells, labels[labelled], options)


def evaluate(
    predictor: Predictor, cells: EncodedRows, labels: Labels, options: SetOptions
) -> Evaluation:
    predictions = predictor.predict(cells.matrix, options)
    outcomes = _outcomes(predictor, cells.matrix, labels, predictions)
    overall = _figures(outcomes, np.ones(len(outcomes)))
    warnings = cells.warnings + predictor.ceiling_notices(options.epsilon, options.rule)
    if overall["prior_log"] is None:
        detail = "An e-value is 0, so a log criterion is minus infinity and is given as null."
        warnings.append(Notice(code="zero_e_value", detail=detail))
    by_label = [
        _part(name, outcomes, (labels.codes == code).astype(np.float64))
        for code, name in enumerate(labels.names[: labels.known + MAX_GROUPS])
    ]
    return Evaluation(
        row_count=len(outcomes),
        epsilon=options.epsilon,
        set_rule=options.rule,
        guarantee=set_guarantee(options.rule, options.epsilon, None, bool(predictor.grouping)),
        **overall,
        set_sizes=np.bincount(predictions.sets.sum(axis=1)).tolist(),
        error_curve=_curve(outcomes[:, _TRUE_E], np.ones(len(outcomes)), points=200),
        labels=by_label,
        groups=_by_group(predictor.grouping, cells, labels, outcomes),
        warnings=warnings,
    )


_TRUE_E = list(Figures.__annotations__).index("mean_e_value")


def _outcomes(predictor: Predictor, matrix: Floats, labels: Labels, made: Predictions) -> Floats:
    """For each row, the quantities whose means are the `Figures`, in that order."""
    known = labels.codes < labels.known
    own = np.arange(len(matrix)), labels.codes * known
    true_e_values, sizes = made.e_values[own], made.sets.sum(axis=1)
    if not known.all():
        true_e_values[~known] = predictor.true_e_values(matrix[~known], labels[~known])
    logs = log_criteria(made.e_values, labels.codes)
    right, covered = made.points == labels.codes, made.sets[own] & known
    return np.column_stack([right, true_e_values, *logs, covered, sizes, sizes == 0])


def _figures(outcomes: Floats, weights: Floats) -> Figures:
    means = np.full(outcomes.shape[1], np.nan)
    if len(outcomes):
        means = np.average(outcomes, axis=0, weights=weights)
    values = [mean if np.isfinite(mean) else None for mean in means.tolist()]
    return dict(zip(Figures.__annotations__, values, strict=True))  # type: ignore[return-value]


def _curve(true_e_values: Floats, weights: Floats, points: int) -> list[CurvePoint]:
    curve = error_curve(true_e_values, weights, points)
    return [CurvePoint(alpha=alpha, error_rate=share) for alpha, share in curve]


def _part(name: str, outcomes: Floats, weights: Floats) -> PartFigures:
    outcomes, weights = outcomes[weights > 0], weights[weights > 0]
    curve = _curve(outcomes[:, _TRUE_E], weights, points=25)
    figures = _figures(outcomes, weights)
    return PartFigures(name=name, count=len(outcomes), **figures, error_curve=curve)


def _by_group(
    grouping: Grouping | None, cells: EncodedRows, labels: Labels, outcomes: Floats
) -> list[PartFigures]:
    if not grouping:
        return []
    grouping = grouping.including(cells.matrix, labels, cells.unseen)
    grouping = grouping.with_values(grouping.values[: 2 * MAX_GROUPS])
    parts = blocks(len(outcomes), 4096)
    kappa = np.concatenate([grouping.true_membership(cells.matrix[p], labels[p]) for p in parts])
    return [_part(name, outcomes, kappa[:, at]) for at, name in enumerate(grouping.names, 1)]
