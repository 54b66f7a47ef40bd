"""Which predictions may be accepted without review, and why none were."""

import math
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import Ceiling, rows_for_threshold, rows_to_exclude
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted
from epredict.predictors.options import SelectOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.entities import entity_numbers
from epredict.predictors.rows.id_columns import csv_with_ids


class Selection(NamedTuple):
    """For each row, the index of a label among `names`, and whether it is accepted."""

    labels: Ints
    accepted: Bools
    names: list[str]
    guarantee: str
    warnings: list[Notice]
    # For the standing rule: each row's top probability, and the least that it accepts, if any.
    confidences: Floats | None = None
    threshold: float | None = None

    def part(self, rows: slice) -> "Selection":
        confidences = None if self.confidences is None else self.confidences[rows]
        return self._replace(
            labels=self.labels[rows], accepted=self.accepted[rows], confidences=confidences
        )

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
        return columns if self.confidences is None else columns | {"confidence": self.confidences}


def require_one_row_each(entities: Floats) -> None:
    numbers = entity_numbers(entities)
    if numbers.max() + 1 < len(numbers):
        first, second = np.flatnonzero(numbers == np.bincount(numbers).argmax())[:2] + 1
        raise InvalidInput(
            "repeated_entities",
            f"Rows {first} and {second} have the same entity. Selecting from a batch needs one row "
            "of each, chosen without looking at it. With `standing`, any rows will do.",
        )


def batch_notices(ceiling: Ceiling, plan: Plan, accepted: Bools, rate: float) -> list[Notice]:
    notices = []
    needed = math.ceil(1 / rate)
    if len(accepted) < needed:
        other_way = (
            "" if plan.method == "full" else ", or use `standing`, which decides single rows"
        )
        detail = (
            "The promise is about each request, and says little for "
            f"{counted(len(accepted), 'row')}: pooled, such requests can be wrong far more often "
            f"than {rate:g}. Send {needed:,} or more{other_way}."
        )
        notices.append(Notice(code="small_batch", detail=detail))
    if not accepted.any():
        detail = f"Nothing was accepted: {_why_nothing(ceiling, plan, rate)}"
        notices.append(Notice(code="nothing_accepted", detail=detail))
    return notices


def no_threshold_notice(plan: Plan, size: int, options: SelectOptions) -> Notice:
    needed = math.ceil(rows_for_threshold(options.rate, options.delta))
    detail = (
        "Nothing is accepted, since no threshold could be shown to keep a rate of "
        f"{options.rate:g}. That takes at least {needed:,} confident calibration {_units(plan)} "
        f"without an error, and too few of the first fold's {size:,} are. Raise "
        "`false_discovery_rate` or `delta`, or fit on more rows."
    )
    return Notice(code="nothing_accepted", detail=detail)


def _why_nothing(ceiling: Ceiling, plan: Plan, rate: float) -> str:
    size, needed = ceiling.calibration.sizes[0], rows_to_exclude(rate, "conformal")
    if size < needed:
        return f"this rate needs {needed:,} calibration {_units(plan)}, and there are {size:,}."
    groups = max((cells.patterns.shape[1] - 1 for cells in ceiling.calibration.cells), default=0)
    if plan.method == "full" and ceiling.e_values(groups, 1 / rate)[0] < 1 / rate:
        return f"this predictor's e-values cannot reach {1 / rate:g}. Use the method 'cross'."
    return (
        f"even its most confident predictions are not right often enough to show a rate of "
        f"{rate:g}. Raise `false_discovery_rate`, send a larger batch, or fit on better data."
    )


def _units(plan: Plan) -> str:
    return "rows" if plan.entity_column is None else "entities"
