"""How a predictor reads rows and labels, from JSON or from a table alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.errors import InvalidInput, Notice
from epredict.phrases import counted, listed
from epredict.predictors.grouping import Grouping, grouped_columns
from epredict.predictors.labels import Labels, as_number
from epredict.predictors.probabilities import check_probabilities
from epredict.tables import ColumnType, EncodedRows, Features, Reader, Table, text_key

Rows = Sequence[Any] | Table


class Schema:
    """The matrix of a predictor's rows holds its features, then columns that only groups use."""

    def __init__(self, plan: dict[str, Any], columns: list[ColumnType], label: ColumnType) -> None:
        self.feature_names: list[str] = plan["features"]
        self.label_names: list[str] = plan["labels"]
        self.reader, self._label_reader = Reader(columns), Reader([label])
        self.features = Features(columns[: len(self.feature_names)])
        self.label_column = label.name
        count = len(self.label_names)
        self.every_label = Labels.of(np.arange(count)[None, :], self.label_names, count)
        self._codes = {key: code for code, key in enumerate(self.every_label.name_keys.tolist())}
        self._holds_probabilities = plan["learner"] == "probabilities"
        names = [column.name for column in columns]
        weights = {group["weight_column"] for group in plan["groups"]}
        self._weight_columns = [
            (index, name) for index, name in enumerate(names) if name in weights
        ]

    @classmethod
    def of(cls, table: Table, plan: dict[str, Any]) -> "Schema":
        label, grouped = plan["label_column"], grouped_columns(plan["group_by"], plan["groups"])
        names = dict.fromkeys(name for name in plan["features"] + grouped if name != label)
        columns = [table.column_type(name) for name in names]
        label_type = table.column_type(label, as_category=True)
        return cls(plan, columns, replace(label_type, categories=plan["labels"]))

    @classmethod
    def from_state(cls, plan: dict[str, Any], state: dict[str, Any]) -> "Schema":
        columns = [ColumnType(**column) for column in state["columns"]]
        return cls(plan, columns, ColumnType(**state["label"]))

    def state(self) -> dict[str, Any]:
        label = asdict(self._label_reader.types[0])
        return {"columns": [asdict(column) for column in self.reader.types], "label": label}

    def grouping(self, plan: dict[str, Any]) -> Grouping | None:
        if not plan["groups"] and not plan["group_by"]:
            return None
        return Grouping.of(
            plan["groups"], plan["group_by"], self.reader, self._label_reader.types[0]
        )

    def read(self, rows: Rows, checked: Any = slice(None)) -> EncodedRows:
        """Read every row, and check that the `checked` ones can be scored."""
        cells = _read(self.reader, rows)
        if self._holds_probabilities:
            check_probabilities(cells.matrix, self.feature_names, checked)
        for column, name in self._weight_columns:
            if not (valid := cells.matrix[checked, column] >= 0).all():
                row = np.arange(len(cells.matrix))[checked][valid.argmin()] + 1
                raise InvalidInput(
                    "invalid_weight",
                    f"Row {row}, column {name!r}: a group's weight must be a number, 0 or more.",
                )
        # The first column alone clears nearly every request, and costs a single row little.
        if math.isnan(cells.matrix[:, 0].max(initial=0)):
            cells.warnings += self._empty_row_notices(cells.matrix, checked)
        return cells

    def features_of(self, matrix: Floats) -> Floats:
        return matrix[:, : len(self.feature_names)]

    def _empty_row_notices(self, matrix: Floats, checked: Any) -> list[Notice]:
        empty = np.asarray(np.isnan(self.features_of(matrix)).all(axis=1))
        numbers = np.arange(1, len(matrix) + 1)[checked][empty[checked]].tolist()
        detail = (
            f"Every feature is missing in {counted(len(numbers), 'row')} ({listed(numbers)}), "
            "which leaves the predictor nothing to go on. Check that the values were sent."
        )
        return [Notice(code="all_features_missing", detail=detail)] if numbers else []

    def read_labels(self, rows: Rows) -> Labels:
        """A row with no label gets the code -1."""
        reader = self._label_reader
        if reader.types[0].thousands_mark and not isinstance(rows, Table):
            rows = [self._with_decimal_comma(row) for row in rows]
        cells = _read(reader, rows)
        return self._labels(cells.matrix[:, 0], lambda key: str(reader.spell(0, key, cells.unseen)))

    def labels_from(self, values: Sequence[Any]) -> Labels:
        return self.read_labels([{self.label_column: value} for value in values])

    def stored_labels(self, names: list[str]) -> Labels:
        """Labels that were read before, and so must not be read by the file's conventions again."""
        keys = {name: text_key(name) for name in set(names)}
        spellings = {key: name for name, key in keys.items()}
        return self._labels(np.array([keys[name] for name in names]), spellings.__getitem__)

    def require_labels(self, labels: Labels) -> None:
        if (labels.codes < 0).any():
            raise InvalidInput(
                "missing_label",
                f"Row {(labels.codes < 0).argmax() + 1} has no label in {self.label_column!r}.",
            )

    def unknown_label_notices(self, labels: Labels, *, whole_file: bool) -> list[Notice]:
        """Warn of labels that the predictor lacks, or refuse a whole file with no other."""
        count = int((labels.codes >= labels.known).sum())
        if not count:
            return []
        spellings = (
            f"The rows have {listed(labels.names[labels.known :])}, and the predictor has "
            f"{listed(self.label_names)}."
        )
        if count == len(labels.codes) and whole_file:
            raise InvalidInput(
                "no_label_matches",
                f"No label in {self.label_column!r} matches the predictor's. {spellings} "
                "Spell them the same way.",
            )
        detail = f"An unknown label counts as a miss, here in {counted(count, 'row')}. {spellings}"
        return [Notice(code="unknown_label", detail=detail)]

    def _labels(self, row_keys: Floats, spell: Callable[[float], str]) -> Labels:
        keys, places = np.unique(np.where(np.isnan(row_keys), -1.0, row_keys), return_inverse=True)
        codes, unknown = {-1.0: -1, **self._codes}, list[str]()
        for key in keys.tolist():
            if key not in codes:
                codes[key] = len(self.label_names) + len(unknown)
                unknown.append(spell(key))
        row_codes = np.array([codes[key] for key in keys.tolist()], dtype=np.int64)[places]
        if not unknown:
            return self.every_label.with_codes(row_codes)
        return Labels.of(row_codes, self.label_names + unknown, len(self.label_names))

    def _with_decimal_comma(self, row: Any) -> Any:
        """Our own label "1.375" stays itself, even if the training file wrote 1375 that way."""
        label = row.get(self.label_column) if isinstance(row, dict) else None
        if label in self.label_names and "." in label and np.isfinite(as_number(label)):
            return row | {self.label_column: label.replace(".", ",")}
        return row


def _read(reader: Reader, rows: Rows) -> EncodedRows:
    return reader.read_table(rows) if isinstance(rows, Table) else reader.read_rows(rows)
