"""Which predictions may be accepted without review."""

from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import Notice
from epredict.predictors.rows.id_columns import csv_with_ids


class Selection(NamedTuple):
    """For each row, the index of a label among `names`, and whether it is accepted."""

    labels: Ints
    accepted: Bools
    names: list[str]
    guarantee: str
    warnings: list[Notice]
    confidences: Floats
    # Whether a threshold decides each row alone, and that threshold, unless nothing can reach it.
    is_standing: bool = False
    threshold: float | None = None

    def part(self, rows: slice) -> "Selection":
        labels, accepted = self.labels[rows], self.accepted[rows]
        return self._replace(labels=labels, accepted=accepted, confidences=self.confidences[rows])

    def records(self) -> list[dict[str, Any]]:
        columns = self._columns()
        rows = zip(
            *(np.asarray(values, object).tolist() for values in columns.values()), strict=True
        )
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def csv(self, ids: dict[str, list[Any]]) -> bytes:
        return csv_with_ids(ids, list(self._columns().items()))

    def _columns(self) -> dict[str, Any]:
        columns = {
            "label": [self.names[at] for at in self.labels.tolist()],
            "accepted": self.accepted,
        }
        return columns | {"confidence": self.confidences} if self.is_standing else columns
