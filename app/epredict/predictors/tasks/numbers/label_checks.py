"""Refusing a column that cannot be a regression's label, and warning of a doubtful one."""

from typing import Any

import numpy as np

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.tasks.findings import LabelPlan
from epredict.predictors.tasks.numbers.labels import NumberReader, refuse_infinite
from epredict.tables import Table, means_missing, resolve_column


def plan_numbers(
    table: Table, column: str, spec: PredictorSpec, reads_outputs: bool, max_labels: int
) -> LabelPlan:
    if spec.labels is not None:
        raise InvalidInput(
            "only_for_classification", "`labels` lists classes, so regression takes none."
        )
    _check_kind(table, column)
    numbers = NumberReader(table.column_type(column)).read_labels(table).numbers
    missing = np.isnan(numbers)
    if len(distinct := np.unique(numbers[~missing])) < 2:
        raise InvalidInput(
            "constant_label",
            f"The column {column!r} is always {distinct[0]:g}, so there is nothing to predict. "
            "Add rows with other values, or choose another column.",
        )
    warnings = _missing_notices(table, column, np.flatnonzero(missing).tolist())
    if len(distinct) == 2:
        detail = (
            f"The column {column!r} has only two values. If they are classes, leave `task` as "
            "'classification', which gives sets and `select`."
        )
        warnings.append(Notice(code="label_looks_like_classes", detail=detail))
    settings = _output_columns(table, column, spec) if reads_outputs else {}
    return LabelPlan([], settings, int((~missing).sum()), warnings)


def _check_kind(table: Table, column: str) -> None:
    values = [text for text in map(str, table.value_counts(column)) if not means_missing(text)]
    if not values:
        raise InvalidInput("no_labels", f"The column {column!r} is empty: no row has a label.")
    if (kind := table.column_type(column).kind) == "number":
        return
    refuse_infinite(table, column)
    remedy = (
        "To predict a length of time, give it as a number, such as days."
        if kind == "date"
        else "If they are classes, set `task` to 'classification'. If they are quantities, write "
        f"them as plain numbers, or upload the file with `type={column}:number`."
    )
    raise InvalidInput(
        "label_not_numeric",
        f"Regression needs numbers, and {column!r} holds {'dates' if kind == 'date' else 'text'}: "
        f"{listed(sorted(values), 3)}. {remedy}",
    )


def _missing_notices(table: Table, column: str, rows: list[int]) -> list[Notice]:
    if not rows:
        return []
    detail, texts = (
        f"Left out for having no label: {counted(len(rows), 'row')}.",
        table.texts(column),
    )
    if words := sorted({text for row in rows if (text := texts[row]) and not means_missing(text)}):
        detail += (
            f" Some hold text in place of a number: {listed(words)}. The guarantee does not cover "
            "new rows that are like them."
        )
    return [Notice(code="unlabelled_rows", detail=detail)]


def _output_columns(table: Table, label: str, spec: PredictorSpec) -> dict[str, Any]:
    """The features are the prediction's column, then any scale's."""
    kinds, columns = {column["name"]: column["type"] for column in table.columns}, list[str]()
    given = {"prediction_column": spec.prediction_column, "scale_column": spec.scale_column}
    for setting, wanted in given.items():
        if wanted is None:
            continue
        try:
            name = resolve_column(wanted, list(kinds))
        except InvalidInput as error:
            raise InvalidInput(error.code, f"`{setting}`: {error}") from None
        if kinds[name] != "number" or name in (label, *columns):
            raise InvalidInput(
                f"invalid_{setting}",
                f"The `{setting}` {name!r} must hold numbers, and serve as nothing else.",
            )
        columns.append(name)
    if spec.features not in (None, columns):
        raise InvalidInput(
            "features_not_predictions",
            f"The learner 'predictions' reads only {listed(columns)}. Leave `features` out.",
        )
    return {"features": columns} | dict(zip(given, columns, strict=False))
