"""Reading the rows that have a label, to measure a predictor on."""

import numpy as np

from epredict.arrays import Ints
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted
from epredict.predictors.parallel import blocks
from epredict.predictors.rows.batch import Batch, Labels
from epredict.predictors.rows.schema import Schema
from epredict.predictors.tasks.task import Task
from epredict.tables import Rows, Table

# This many labels with none known is a wrong spelling, not a run of rare labels.
_AS_GOOD_AS_A_FILE = 20
_ROWS_MOVED = 1024


def read_labelled(rows: Rows, schema: Schema, task: Task, column: str) -> Batch:
    labels = task.read_labels(rows)
    labelled, unlabelled = rows_with_labels(labels, column)
    whole_file = isinstance(rows, Table) or len(labelled) >= _AS_GOOD_AS_A_FILE
    warnings = task.label_notices(labels[labelled], whole_file=whole_file) + unlabelled
    batch = schema.read(rows, labelled)
    # Moved up in place, since a copy would double the memory that a large file takes.
    matrix = batch.matrix[: len(labelled)]
    for block in blocks(len(labelled) if unlabelled else 0, _ROWS_MOVED):
        matrix[block] = batch.matrix[labelled[block]]
    entities = None if batch.entities is None else batch.entities[labelled]
    return Batch(matrix, batch.texts, batch.warnings + warnings, labels[labelled], None, entities)


def rows_with_labels(labels: Labels, column: str) -> tuple[Ints, list[Notice]]:
    """Also returns a warning of any others."""
    if not len(labelled := np.flatnonzero(labels.present)):
        raise InvalidInput("no_labels", f"No row has a label in {column!r}.")
    skipped = len(labels.present) - len(labelled)
    detail = f"Left out for having no label: {counted(skipped, 'row')}."
    return labelled, [Notice(code="unlabelled_rows", detail=detail)] if skipped else []
