"""Which predictions may be accepted without review."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats
from epredict.errors import Notice
from epredict.predictors.rows.id_columns import Columns, csv_with_ids
from epredict.predictors.tasks.proposals import Proposer


class Selection(NamedTuple):
    """For each row, its proposal as `Labels.encoded` has it, and whether that is accepted."""

    labels: NDArray[Any]
    accepted: Bools
    confidences: Floats
    proposer: Proposer
    guarantee: str
    warnings: list[Notice]
    # The policy's fields in a reply, with any thresholds. Null stands for one that nothing reaches.
    heading: dict[str, Any]

    @property
    def threshold(self) -> float | None:
        """That of a standing policy with one rate."""
        return self.heading.get("threshold")

    def part(self, rows: slice) -> "Selection":
        if rows.start == 0 and rows.stop >= len(self.labels):
            return self
        labels, accepted = self.labels[rows], self.accepted[rows]
        return self._replace(labels=labels, accepted=accepted, confidences=self.confidences[rows])

    def records(self) -> list[dict[str, Any]]:
        columns = self._columns()
        lists = (own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values())
        return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def csv(self, ids: dict[str, list[Any]], more: Columns = ()) -> bytes:
        return csv_with_ids(ids, [*self._columns().items(), *more])

    def _columns(self) -> dict[str, Any]:
        columns = {self.proposer.noun: self.proposer.plain(self.labels), "accepted": self.accepted}
        is_standing = "delta" in self.heading
        return columns | {"confidence": self.confidences} if is_standing else columns
