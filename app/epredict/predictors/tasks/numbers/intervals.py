"""Intervals for some rows, and the forms in which they leave."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.id_columns import Columns, csv_with_ids
from epredict.predictors.tasks.figures import Outcomes
from epredict.predictors.tasks.row_results import RowResults
from epredict.tables import canonical_text


@dataclass(slots=True)
class Intervals(RowResults):
    """`ends` is rows × 2, and infinite where unbounded. `e_values` is rows × candidates."""

    values: Floats
    ends: Floats
    candidates: tuple[float, ...]
    e_values: Floats
    threshold: float | None

    @property
    def points(self) -> Floats:
        """As for classes: each point prediction, as `Labels.encoded` has it."""
        return self.values

    def outcomes(self, labels: Labels, own_e_values: Callable[[Bools], Floats]) -> Outcomes:
        (low, high), truth = self.ends.T, labels.numbers
        with np.errstate(over="ignore"):
            widths = high - low
        return {
            "coverage": (low <= truth) & (truth <= high),
            "mean_width": widths,
            "unbounded_share": np.isinf(widths),
            "mean_absolute_error": np.abs(truth - self.values),
            "mean_e_value": own_e_values(labels.present),
        }

    def records(self) -> list[dict[str, Any]]:
        ends = self.ends.astype(object)
        ends[np.isinf(self.ends)] = None
        adaptive = {} if self.threshold is None else {"set_threshold": self.threshold}
        rows = zip(self.values.tolist(), ends.tolist(), self.e_values.tolist(), strict=True)
        return [
            {"value": value, "interval": interval, "e_values": e_values, **adaptive}
            for value, interval, e_values in rows
        ]

    def csv(self, ids: dict[str, list[Any]], more: Columns = ()) -> bytes:
        """A table in row order, after the `ids` columns. An unbounded end is blank."""
        low, high = np.where(np.isinf(self.ends), np.nan, self.ends).T
        columns = [("value", self.values), ("low", low), ("high", high)]
        names = (f"e_value_{canonical_text(value)}" for value in self.candidates)
        return csv_with_ids(ids, [*columns, *zip(names, self.e_values.T, strict=True), *more])
