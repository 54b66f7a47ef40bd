"""The numbers that rows have for labels, whether true or postulated, and how they are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.errors import InvalidInput
from epredict.learners import GREATEST_NUMBER
from epredict.predictors.rows.batch import Labels, as_number
from epredict.tables import ColumnType, Reader, Rows, Table


@dataclass(slots=True)
class NumberLabels:
    """NaN stands for no label."""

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
    def plain(self) -> list[float]:
        return list(self.numbers.tolist())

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

    def decoded(self, encoded: Floats) -> NumberLabels:
        return NumberLabels(encoded)

    def stored_labels(self, plain: Sequence[Any]) -> NumberLabels:
        return NumberLabels(np.array(plain, np.float64))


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
