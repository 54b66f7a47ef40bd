"""Rows that belong to one patient, customer or document."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import row_hashes
from epredict.errors import Notice
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.id_columns import read_ids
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

    def __init__(self, column: ColumnType, separator: str | None = None) -> None:
        """With a `separator`, the entity is what comes before its last occurrence in the id."""
        self.name, self._reader, self._separator = column.name, Reader([column]), separator

    def read(self, rows: Rows) -> Floats | None:
        """None if the rows have no such column."""
        headers: Iterable[Iterable[str]]
        if isinstance(rows, Table):
            headers = [[column["name"] for column in rows.columns]]
        else:
            headers = [rows] if isinstance(rows, dict) else set(map(tuple, rows))
        if all(match_names([self.name], header) == [None] for header in headers):
            return None
        keys = self._reader.read(rows).matrix[:, 0]
        if self._separator is None:
            return keys
        # From the ids as they were spelt: read as a number, 309.10 would have lost a digit.
        ids = rows[self.name] if isinstance(rows, dict) else read_ids(rows, [self.name])[self.name]
        prefixes = [prefix_of(str(id), self._separator) for id in ids]
        own = self._reader.read({self.name: prefixes}).matrix[:, 0]
        return np.where(np.isnan(keys), np.nan, own)


def prefix_of(id: str, separator: str) -> str:
    """An id without the separator is its own prefix."""
    return id.rpartition(separator)[0] or id


def read_entities(table: Table, name: str, separator: str | None = None) -> Floats:
    column = entity_type(table, name)
    keys = EntityReader(column, separator).read(table) if column else None
    assert keys is not None, "the column is in its own table"
    return keys


def keys_of_copies(features: Floats, labels: Labels) -> Floats:
    """Under which rows with the same features and the same label are one entity."""
    return np.asarray(row_hashes(features, labels.keys).view(np.uint64) >> 12, np.float64)


def entity_numbers(keys: Floats) -> Ints:
    """A number from 0 for each row's entity. A row with no key has a number to itself."""
    own = np.where(np.isnan(keys), -1.0 - np.arange(len(keys)), keys)
    return np.unique(own, return_inverse=True)[1].astype(np.int64)


def equal_shares(keys: Floats) -> Floats:
    """Weights under which each entity counts as one row."""
    numbers = entity_numbers(keys)
    return np.asarray(1 / np.bincount(numbers)[numbers])


def unnamed_entity_notices(column: str | None, entities: Floats | None) -> list[Notice]:
    if column is None or entities is not None:
        return []
    detail = (
        f"The rows do not name their entities, as {column!r} did in training. So each is taken for "
        "a new entity of its own, which must be true for the results to hold."
    )
    return [Notice(code="entities_not_named", detail=detail)]
