"""The numbers that rows have for labels, whether true or postulated, and how they are read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.errors import InvalidInput
from epredict.learners import GREATEST_NUMBER
from epredict.predictors.rows.batch import NONE_OF_THESE, Label, Labels, as_number
from epredict.tables import ColumnType, Reader, Rows, Table, match_names


@dataclass(slots=True)
class NumberLabels:
    """NaN stands for no label, and infinity for a reviewer's "none of these"."""

    numbers: Floats

    def __getitem__(self, index: Any) -> "NumberLabels":
        return NumberLabels(self.numbers[index])

    @property
    def present(self) -> Bools:
        return ~np.isnan(self.numbers)

    @property
    def encoded(self) -> Floats:
        return self.numbers

    keys = encoded

    @property
    def plain(self) -> list[Label]:
        return [NONE_OF_THESE if own == math.inf else own for own in self.numbers.tolist()]

    @property
    def spellings(self) -> dict[float, str]:
        return {}


class NumberReader:
    # No group depends on the label, so any one will do.
    every_label: Labels = NumberLabels(np.zeros((1, 1)))

    def __init__(self, column: ColumnType) -> None:
        self._name, self._reader = column.name, Reader([column])

    def read_labels(self, rows: Rows) -> NumberLabels:
        numbers = self._reader.read(rows).matrix[:, 0]
        self._reader.refuse_guessed_labels(rows)
        if isinstance(rows, Table) and np.isnan(numbers).any():
            refuse_infinite(rows, self._name)
        if (too_large := np.abs(numbers) > GREATEST_NUMBER).any():
            raise _out_of_range(int(too_large.argmax()) + 1, self._name)
        return NumberLabels(numbers)

    def read_reviews(self, rows: Rows) -> NumberLabels:
        is_none = np.array(list(map(_says_none, self._cells(rows))), np.bool_)
        if not is_none.any():
            return self.read_labels(rows)
        numbers = np.full(len(is_none), math.inf)
        if isinstance(rows, Table):
            try:
                numbers[~is_none] = self.read_labels(rows.without(np.flatnonzero(is_none))).numbers
            except InvalidInput as error:
                aside = f" Rows that say {NONE_OF_THESE!r} are not counted in that row's number."
                raise InvalidInput(error.code, error.detail + aside) from None
        else:
            pairs = zip(rows, is_none, strict=True)
            blanked = [{self._name: None} if says else row for row, says in pairs]
            numbers[~is_none] = self.read_labels(blanked).numbers[~is_none]
        return NumberLabels(numbers)

    def _cells(self, rows: Rows) -> Sequence[Any]:
        """The labels as they were given. `read_labels` is left to refuse rows that lack them."""
        if isinstance(rows, Table):
            [name] = match_names([self._name], [column["name"] for column in rows.columns])
            return rows.texts(name) if name else []
        return [_value_in(row, self._name) if isinstance(row, dict) else None for row in rows]

    def decoded(self, encoded: Floats) -> NumberLabels:
        return NumberLabels(encoded)

    def stored_labels(self, plain: Sequence[Any]) -> NumberLabels:
        numbers = [math.inf if own == NONE_OF_THESE else own for own in plain]
        return NumberLabels(np.array(numbers, np.float64))


def _value_in(row: dict[Any, Any], name: str) -> Any:
    return row[name] if name in row else row.get(match_names([name], row)[0])


def _says_none(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip().lower() == NONE_OF_THESE


def refuse_infinite(table: Table, name: str) -> None:
    """A file's reader takes these for missing, but dropping the furthest values would flatter."""
    for row, text in enumerate(table.texts(name), 1):
        if text and abs(as_number(text.replace("−", "-").replace("∞", "inf"))) == np.inf:
            raise _out_of_range(row, name)


def _out_of_range(row: int, name: str) -> InvalidInput:
    return InvalidInput(
        "infinite_label",
        f"Row {row}, column {name!r}: the label is infinite, or over {GREATEST_NUMBER:g} in size. "
        "Correct it, or remove the row.",
    )
