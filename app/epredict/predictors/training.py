"""A table read for fitting, as plain data that fit processes can share."""

from typing import Any, NotRequired, TypedDict

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal.draws import row_hashes
from epredict.conformal.folds import share_of, shuffled
from epredict.errors import InvalidInput, Notice
from epredict.predictors.blocks import blocks
from epredict.predictors.labels import Labels
from epredict.predictors.plan import MAX_LABELS, Plan, Planned, make_plan
from epredict.predictors.schema import Schema
from epredict.predictors.spec import PredictorSpec
from epredict.tables import EncodedRows, Table


class Training(TypedDict):
    """`rows` (shuffled) and `holdout` index `matrix` and `labels`. Unlabelled rows are unused."""

    plan: Plan
    schema: dict[str, Any]
    group_values: list[list[Any]]
    salt: str
    matrix: Floats
    labels: Ints
    rows: Ints
    holdout: Ints
    warnings: list[Notice]
    # What only held-out rows have. A fit that an earlier version began lacks these.
    unknown_labels: NotRequired[list[str]]
    unseen: NotRequired[dict[float, str]]
    holdout_warnings: NotRequired[list[Notice]]


def read_training(
    table: Table, spec: PredictorSpec, max_labels: int = MAX_LABELS
) -> tuple[Planned, Training]:
    """Hold rows out first, so that the predictor is the one that the other rows alone give."""
    planned, known, holdout = make_plan(spec, table, max_labels), table, np.empty(0, np.int64)
    if spec.holdout_fraction:
        order = _read_and_shuffle(table, Schema.of(table, planned.plan), spec.seed, holdout)[2]
        holdout = order[: share_of(len(order), spec.holdout_fraction)]
        known = table.without(holdout)
        planned = _plan_without_holdout(spec, known, max_labels)
    plan = planned.plan
    schema = Schema.of(known, plan)
    cells, labels, rows, salt = _read_and_shuffle(table, schema, spec.seed, holdout)
    if grouping := schema.grouping(plan):
        for part in blocks(len(rows), 65536):
            grouping = grouping.including(
                cells.matrix[rows[part]], labels[rows[part]], cells.unseen
            )
    unseen = [notice for notice in cells.warnings if notice["code"] == "unseen_category"]
    return planned, Training(
        plan=plan,
        schema=schema.state(),
        group_values=[list(value) for value in grouping.values] if grouping else [],
        salt=salt.hex(),
        matrix=cells.matrix,
        labels=labels.codes,
        rows=rows,
        holdout=holdout,
        warnings=[notice for notice in cells.warnings if notice not in unseen],
        unknown_labels=labels.names[labels.known :],
        unseen=cells.unseen,
        holdout_warnings=unseen + schema.unknown_label_notices(labels[holdout], whole_file=False),
    )


def _plan_without_holdout(spec: PredictorSpec, known: Table, max_labels: int) -> Planned:
    try:
        planned = make_plan(spec.model_copy(update={"holdout_fraction": 0}), known, max_labels)
    except InvalidInput as error:
        raise InvalidInput(error.code, f"Without the held-out rows: {error}") from None
    return Planned(planned.plan | {"holdout_fraction": spec.holdout_fraction}, planned.warnings)


def _read_and_shuffle(
    table: Table, schema: Schema, seed: int, left_out: Ints
) -> tuple[EncodedRows, Labels, Ints, bytes]:
    labels = schema.read_labels(table)
    labelled = np.flatnonzero(labels.codes >= 0)
    cells, rows = schema.read(table, labelled), np.setdiff1d(labelled, left_out)
    hashes = row_hashes(cells.matrix, labels.name_keys[labels.codes])
    order, salt = shuffled(hashes[rows], seed)
    return cells, labels, rows[order], salt
