"""Rows that belong to one patient, customer or document."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.tables import ColumnType, Reader, Rows, Table, match_names


def entity_type(table: Table, name: str | None) -> ColumnType | None:
    """It lists no values, so that a predictor holds only hashes of them."""
    if name is None:
        return None
    column = table.column_type(name, as_category=True)
    # Read as numbers where they can be, since a spreadsheet drops the zeros of 007.
    return replace(column, categories=[], made_from=column.made_from or "number")


class EntityReader:
    """Reads ids as categories, so "P7" and "p7" are one. Only splitting an entity does harm."""

    def __init__(self, column: ColumnType) -> None:
        self.name, self._reader = column.name, Reader([column])

    def read(self, rows: Rows) -> Floats | None:
        """None if the rows have no such column."""
        headers: Iterable[Iterable[str]]
        if isinstance(rows, Table):
            headers = [[column["name"] for column in rows.columns]]
        else:
            headers = [rows] if isinstance(rows, dict) else set(map(tuple, rows))
        if all(match_names([self.name], header) == [None] for header in headers):
            return None
        return self._reader.read(rows).matrix[:, 0]


def entity_numbers(keys: Floats) -> Ints:
    """A number from 0 for each row's entity. A row with no key has a number to itself."""
    own = np.where(np.isnan(keys), -1.0 - np.arange(len(keys)), keys)
    return np.unique(own, return_inverse=True)[1].astype(np.int64)


def equal_shares(keys: Floats) -> Floats:
    """Weights under which each entity counts as one row."""
    numbers = entity_numbers(keys)
    return np.asarray(1 / np.bincount(numbers)[numbers])
