"""Which labels a predictor knows, and what is doubtful about them."""

import numpy as np

from epredict.errors import InvalidInput, Notice
from epredict.phrases import counted, listed
from epredict.predictors.spec import PredictorSpec
from epredict.tables import Reader, Table, canonical_text, category_key, means_missing, sort_labels

_RARE = 5


def seen_labels(table: Table, column: str) -> dict[str, int]:
    """How many rows have each label."""
    reader = Reader([table.column_type(column, as_category=True)])
    cells = reader.read_table(table)
    keys, counts = np.unique(cells.matrix[~np.isnan(cells.matrix)], return_counts=True)
    if not len(keys):
        raise InvalidInput("no_labels", f"The column {column!r} is empty: no row has a label.")
    names = (str(reader.spell(0, key, cells.unseen)) for key in keys.tolist())
    return dict(zip(names, counts.tolist(), strict=True))


def label_space(spec: PredictorSpec, counts: dict[str, int], max_labels: int) -> list[str]:
    rows = sum(counts.values())
    if spec.labels is None and len(counts) >= 10 and len(counts) > 0.7 * rows:
        raise InvalidInput(
            "label_looks_continuous",
            f"The column {spec.label_column!r} has a different value in nearly every row "
            f"({len(counts):,} in {rows:,}), which looks like regression or an id. Choose a column "
            "of classes, or bin this one. If these really are classes, list them in `labels`.",
        )
    labels = sort_labels(counts) if spec.labels is None else list(map(canonical_text, spec.labels))
    if len(labels) > max_labels:
        raise InvalidInput(
            "too_many_labels",
            f"There are {len(labels):,} labels, and the limit is {max_labels:,}. If "
            f"{spec.label_column!r} is a measurement (regression) or an id, choose another column; "
            "otherwise merge labels, or raise EPREDICT_MAX_LABELS.",
        )
    keys = set(map(category_key, labels))
    if len(keys) < len(labels) or "" in labels:
        raise InvalidInput(
            "invalid_labels", "`labels` holds a blank or a repeat; case and spaces do not count."
        )
    if outside := [label for label in sort_labels(counts) if category_key(label) not in keys]:
        raise InvalidInput(
            "labels_incomplete",
            f"The data has labels that are not in `labels`: {listed(outside)}. Add them.",
        )
    return labels


def label_notices(labels: list[str], counts: dict[str, int], row_count: int) -> list[Notice]:
    labelled = sum(counts.values())
    by_key = {category_key(label): count for label, count in counts.items()}
    details = {}
    if labelled < row_count:
        details["unlabelled_rows"] = (
            f"Left out for having no label: {counted(row_count - labelled, 'row')}."
        )
    if rare := [label for label in labels if by_key.get(category_key(label), 0) < _RARE]:
        details["rare_labels"] = (
            f"Labels with fewer than {_RARE} rows: {listed(rare, 20)}. Sets may often miss them, "
            "as the guarantee is an average over all labels. To protect each, put the label "
            "column in `group_by`."
        )
    if (singles := sum(count == 1 for count in counts.values())) > 0.01 * labelled:
        details["singleton_labels"] = (
            f"{singles / labelled:.1%} of the rows have a label seen only once, so new rows may "
            "well have labels never seen, which no set can hold. List them all in `labels`."
        )
    if doubtful := [label for label in counts if means_missing(label)]:
        details["label_looks_missing"] = (
            f"Kept as labels: {listed(doubtful)}. If they mean 'not known', blank those cells."
        )
    return [Notice(code=code, detail=detail) for code, detail in details.items()]
