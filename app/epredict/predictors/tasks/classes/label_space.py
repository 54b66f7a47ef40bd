"""Which labels a predictor knows, and what is doubtful about them."""

import math
import unicodedata
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed
from epredict.predictors.rows.batch import as_number
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.tasks.classes.probability_columns import probability_columns
from epredict.predictors.tasks.classes.rare_labels import RARE, rare_label_notices
from epredict.predictors.tasks.findings import LabelPlan
from epredict.tables import (
    CategoryNames,
    Reader,
    Table,
    canonical_text,
    kept_apart,
    means_missing,
    sort_labels,
    text_key,
)

# As on a scale from 0 to 10.
_MOST_GRADES = 11


class SeenLabels(NamedTuple):
    """Each label's rows and its spellings in the table, and the labels that the user listed."""

    counts: Counter[str]
    spellings: dict[str, set[str]]
    given: list[str] | None


def plan_classes(
    table: Table, column: str, spec: PredictorSpec, reads_outputs: bool, max_labels: int
) -> LabelPlan:
    seen, settings = _seen_labels(table, column, spec), {}
    labels = _label_space(column, seen, max_labels)
    if reads_outputs:
        labels, columns = probability_columns(table, column, labels, spec)
        settings = {"features": list(columns.values()), "probability_columns": columns}
    if len(labels) < 2:
        raise InvalidInput(
            "one_label",
            f"The column {column!r} has only one label, {listed(labels)}. "
            "Prediction needs at least two: add rows with another, or choose another column.",
        )
    warnings = _label_notices(labels, seen, table.row_count)
    # With entities they are counted later, once it is known whose each row is.
    if spec.entity_column is None and not spec.duplicates_as_one:
        by_key = {text_key(label): count for label, count in seen.counts.items()}
        counts = np.array([by_key.get(text_key(label), 0) for label in labels])
        warnings += rare_label_notices(labels, counts, counts / counts.sum(), "rows")
    if not reads_outputs and not table.is_declared(column) and _looks_measured(seen):
        detail = (
            f"The column {column!r} holds {len(labels):,} different numbers, and each is treated "
            "as a class of its own. If it is a measurement, set `task` to 'regression'."
        )
        warnings.insert(0, Notice(code="label_looks_continuous", detail=detail))
    return LabelPlan(labels, settings, seen.counts.total(), warnings)


def _seen_labels(table: Table, column: str, spec: PredictorSpec) -> SeenLabels:
    kind, given = table.column_type(column, as_category=True), None
    if spec.labels is not None:
        apart = kept_apart({v: canonical_text(v) for v in spec.labels}, table.is_declared(column))
        in_table = CategoryNames(kind.categories)
        given = [apart.get(value) or in_table.name(value) for value in spec.labels]
        kind = replace(kind, categories=[*kind.categories, *apart.values()])
    reader, seen = Reader([kind]), SeenLabels(Counter(), {}, given)
    for value, count in table.value_counts(column).items():
        if name := reader.spell(0, reader.read_value(0, value), {}):
            seen.counts[name] += count
            seen.spellings.setdefault(name, set()).add(str(value).strip())
    if not seen.counts:
        raise InvalidInput("no_labels", f"The column {column!r} is empty: no row has a label.")
    return seen


def _label_space(column: str, seen: SeenLabels, max_labels: int) -> list[str]:
    counts, rows = seen.counts, seen.counts.total()
    if seen.given is None and len(counts) >= 10 and len(counts) > 0.7 * rows:
        raise InvalidInput(
            "label_looks_continuous",
            f"The column {column!r} has a different value in nearly every row "
            f"({len(counts):,} in {rows:,}), which looks like a measurement or an id. For a "
            "measurement, set `task` to 'regression'. Otherwise choose another column, or if these "
            "really are classes, list them in `labels`.",
        )
    labels = seen.given or sort_labels(counts)
    if len(labels) > max_labels:
        raise InvalidInput(
            "too_many_labels",
            f"There are {len(labels):,} labels, and the limit is {max_labels:,}. If "
            f"{column!r} is a measurement, set `task` to 'regression'. If it is an id, choose "
            "another column. Otherwise merge labels, or raise EPREDICT_MAX_LABELS.",
        )
    keys = set(map(text_key, labels))
    if len(keys) < len(labels) or "" in labels:
        raise InvalidInput(
            "invalid_labels", "`labels` holds a blank or a repeat; case and spaces do not count."
        )
    if outside := [label for label in sort_labels(counts) if text_key(label) not in keys]:
        raise InvalidInput(
            "labels_incomplete",
            f"The data has labels that are not in `labels`: {listed(outside)}. Add them.",
        )
    return labels


def _looks_measured(seen: SeenLabels) -> bool:
    """Classes are often numbered too, but with whole numbers that each have a fair share."""
    numbers = list(map(as_number, seen.counts))
    if seen.given is not None or len(numbers) <= _MOST_GRADES or any(map(math.isnan, numbers)):
        return False
    return min(seen.counts.values()) < RARE or not all(map(float.is_integer, numbers))


def _label_notices(labels: list[str], seen: SeenLabels, row_count: int) -> list[Notice]:
    counts, labelled = seen.counts, seen.counts.total()
    details = {}
    if labelled < row_count:
        details["unlabelled_rows"] = (
            f"Left out for having no label: {counted(row_count - labelled, 'row')}."
        )
    if doubtful := [label for label in sort_labels(counts) if means_missing(label)]:
        details["label_looks_missing"] = (
            f"Kept as labels: {listed(doubtful)}. If they mean 'not known', blank those cells."
        )
    if similar := _merged_numbers(seen) + _near_twins(labels):
        details["similar_labels"] = " ".join(similar[:5])
    return [Notice(code=code, detail=detail) for code, detail in details.items()]


def _merged_numbers(seen: SeenLabels) -> list[str]:
    return [
        f"{listed(sorted(spellings))} are one label, {name!r}. If they differ, rename them, or "
        "upload the file with `type=COLUMN:category` to keep 1 and 1.0 apart."
        for name, spellings in sorted(seen.spellings.items())
        if len(spellings) > 1 and not math.isnan(as_number(name))
    ]


def _near_twins(labels: list[str]) -> list[str]:
    twins: dict[float, list[str]] = {}
    for label in labels:
        plain = unicodedata.normalize("NFKC", label).rstrip(".。")
        twins.setdefault(text_key(plain), []).append(label)
    return [
        f"{listed(names)} are different labels. If they mean the same, spell them the same way."
        for names in twins.values()
        if len(names) > 1
    ]
