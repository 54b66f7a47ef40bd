"""A table read for fitting, as plain data that fit processes can share."""

from hashlib import blake2b
from typing import Any, TypedDict

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal.draws import canonical
from epredict.conformal.folds import share_of, shuffled
from epredict.errors import Notice
from epredict.predictors.blocks import blocks
from epredict.predictors.plan import Plan
from epredict.predictors.schema import Schema
from epredict.tables import Table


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


def read_training(table: Table, plan: Plan) -> Training:
    schema = Schema.of(table, plan)
    labels = schema.read_labels(table)
    labelled = np.flatnonzero(labels.codes >= 0)
    cells = schema.read(table, labelled)
    order = labelled[shuffled(len(labelled), plan["seed"])]
    holdout, rows = np.split(order, [share_of(len(order), plan["holdout_fraction"])])
    features = cells.matrix[:, : len(plan["features"])]
    if plan["method"] == "full":
        rows = _in_canonical_order(rows, cells.matrix, labels.codes, features.shape[1])
    salt = _digest(plan["seed"], features, labels.codes, rows)
    if plan["method"] == "full":
        # Seeded by the bag: a fixed shuffle of sorted rows would always set the same ranks aside.
        rows = rows[shuffled(len(rows), int(salt, 16))]
    if grouping := schema.grouping(plan):
        for part in blocks(len(rows), 65536):
            grouping = grouping.including(
                cells.matrix[rows[part]], labels[rows[part]], cells.unseen
            )
    return Training(
        plan=plan,
        schema=schema.state(),
        group_values=[list(value) for value in grouping.values] if grouping else [],
        salt=salt,
        matrix=cells.matrix,
        labels=labels.codes,
        rows=rows,
        holdout=holdout,
        warnings=cells.warnings,
    )


def _in_canonical_order(rows: Ints, matrix: Floats, labels: Ints, feature_count: int) -> Ints:
    """Sorted by label and features, and only then by the columns that just groups use."""
    columns = matrix[rows].T
    return rows[np.lexsort([*columns[feature_count:], *columns[:feature_count], labels[rows]])]


def _digest(seed: int, features: Floats, labels: Ints, rows: Ints) -> str:
    digest = blake2b(str(seed).encode(), digest_size=32)
    for part in blocks(len(rows), 4096):
        digest.update(canonical(np.column_stack([features[rows[part]], labels[rows[part]]])).data)
    return digest.hexdigest()
