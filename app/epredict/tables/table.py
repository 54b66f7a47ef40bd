"""A file as it was understood.

Cells are kept as the file spelled them, beside the decisions made about each column, so that a
predictor can read them again with types of its own.
"""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import orjson
import polars as pl
from typing_extensions import TypedDict

from epredict.arrays import Floats, Ints
from epredict.errors import InvalidInput, Notice, Unreadable
from epredict.message_format import listed
from epredict.tables.column import Column
from epredict.tables.column_type import ColumnType
from epredict.tables.names import match_names, resolve_column
from epredict.tables.options import Kind, LeftOut
from epredict.tables.parsing.categories import folded, sort_labels
from epredict.tables.parsing.padded_numbers import kept_apart
from epredict.tables.parsing.raw_columns import (
    POLARS_FAILURES,
    as_texts,
    commonest_first,
    sample_of,
    trimmed_texts,
)
from epredict.tables.parsing.values import ValueReader

FORMAT_VERSION = 3
_METADATA_KEY = "epredict"
_ROWS_PER_GROUP = 2**16
_CELLS_PER_READ = 2**20


class ColumnInfo(TypedDict):
    """A column's summary. `left_out` says why it is not a default feature."""

    name: str
    type: Kind
    missing: int
    distinct: int
    left_out: LeftOut | None


class Table:
    """Typed columns, in memory or read on demand from a saved file."""

    def __init__(
        self,
        cells: pl.DataFrame | Path,
        row_count: int,
        columns: Sequence[Column],
        read_as: dict[str, Any],
        warnings: list[Notice],
        other_sheets: dict[str, list[str]],
    ) -> None:
        self._cells = cells
        self._kept: Ints | None = None
        self._columns = {column.name: column for column in columns}
        # Stored by position, since polars takes some names for patterns.
        self._keys = {column.name: str(position) for position, column in enumerate(columns)}
        # The twins follow the columns, in the same order.
        twinned = [column.name for column in columns if column.twin]
        self._twin_keys = {name: str(at) for at, name in enumerate(twinned, len(columns))}
        self.row_count = row_count
        self.columns = [_summary(column) for column in columns]
        self.read_as = read_as
        self.warnings = warnings
        self._other_sheets = other_sheets

    def resolve(self, name: str) -> str:
        """The column that `name` means, in its own spelling."""
        try:
            return name if name in self._columns else resolve_column(name, list(self._columns))
        except InvalidInput as error:
            raise InvalidInput(error.code, error.detail + self.elsewhere(name)) from None

    def elsewhere(self, name: str) -> str:
        """For a column that is absent: a sentence on any other sheet that has it."""
        sheets = self._other_sheets.items()
        found = [sheet for sheet, names in sheets if match_names([name], names) != [None]]
        return f" The sheet {listed(found)} has it: upload the file with `sheet`." if found else ""

    def rows(
        self, offset: int = 0, limit: int | None = None, keeps_units: bool = False
    ) -> list[dict[str, Any]]:
        """Plain rows as they were understood. With `keeps_units`, 1.37kg stays as it is."""
        chosen = list(self._columns.values())
        count = max(0, self.row_count - offset)
        count = count if limit is None else min(count, limit)
        if not count:
            return []
        page = self._fetch(chosen, offset, count)
        values = [
            column.json_values(cells, keeps_units)
            for column, cells in zip(chosen, page, strict=True)
        ]
        names = [column.name for column in chosen]
        return [dict(zip(names, row, strict=True)) for row in zip(*values, strict=True)]

    def without(self, rows: Ints) -> Self:
        """The other rows. The columns keep their types and summaries."""
        rest = copy.copy(self)
        rest._kept = np.delete(
            np.arange(self.row_count) if self._kept is None else self._kept, rows
        )
        rest.row_count = len(rest._kept)
        return rest

    def is_declared(self, name: str) -> bool:
        """Whether the user said that this column holds categories."""
        return self._find(name).declared

    def value_counts(self, name: str) -> dict[Any, int]:
        """How many rows have each value, as the file spelled it."""
        return dict(_present(self._fetch([self._find(name)])[0]).value_counts().rows())

    def texts(self, name: str, offset: int = 0, limit: int | None = None) -> list[str | None]:
        """A column as the file spelled it."""
        return trimmed_texts(self._fetch([self._find(name)], offset, limit)[0])

    def sample(self, name: str) -> list[str]:
        """Some of a column's values, from all over it."""
        return sample_of(as_texts(self._fetch([self._find(name)])[0]))

    def numbers(self, name: str) -> Floats:
        """A column of numbers, or of dates as days since 1970, with NaN for missing."""
        column = self._find(name)
        return column.floats(self._fetch([column])[0])

    def stored(self, names: Sequence[str]) -> Iterator[tuple[Column, pl.Series]]:
        """Whole columns as the file gave them, with only a few in memory at a time."""
        step = max(1, _CELLS_PER_READ // max(1, self.row_count))
        for start in range(0, len(names), step):
            batch = [self._find(name) for name in names[start : start + step]]
            yield from zip(batch, self._fetch(batch), strict=True)

    def twin(self, column: Column) -> pl.Series:
        """The cells in the spelling that `column.twin` names."""
        return self._fetch_keys([self._twin_keys[column.name]])[0]

    def column_type(self, name: str, *, as_category: bool = False) -> ColumnType:
        """What a predictor must remember to read other data as this column was read."""
        column = self._find(name)
        own = ColumnType(
            column.name,
            "category",
            spelling=column.spelling,
            float32_as_decimal=True,
            was_float32=column.was_float32,
        )
        # As a label, 10mg keeps its spelling.
        if column.kind == "number" and not (as_category and column.is_written_with_unit):
            own = replace(own, kind="number", decimal=column.decimal or ".")
            if column.decimal == "," and _has_points(self._fetch([column])[0]):
                own = replace(own, thousands_mark=".")
            if not as_category:
                return replace(own, unit=column.unit)
            own = replace(own, kind="category", made_from="number")
        elif column.kind == "date":
            own = replace(
                own, kind="date", date_order=column.date_order, is_compact=column.is_compact
            )
            if not as_category:
                return replace(own, has_times=column.has_times)
            own = replace(own, kind="category", made_from="date")
        return replace(own, categories=_categories(own, self._fetch([column])[0], column.declared))

    def save(self, path: Path) -> None:
        """Write one Parquet file that holds everything."""
        description = {
            "version": FORMAT_VERSION,
            "row_count": self.row_count,
            "columns": [asdict(column) for column in self._columns.values()],
            "read_as": self.read_as,
            "warnings": self.warnings,
            "other_sheets": self._other_sheets,
        }
        frame = pl.DataFrame(self._fetch_keys([*self._keys.values(), *self._twin_keys.values()]))
        frame.write_parquet(
            path,
            compression="lz4",
            statistics=False,
            row_group_size=_ROWS_PER_GROUP,
            metadata={_METADATA_KEY: orjson.dumps(description).decode()},
        )

    @classmethod
    def load(cls, path: Path) -> Self:
        """Open a saved table, reading only its description."""
        with _reading_stored_file(), Path(path).open("rb") as file:
            saved = orjson.loads(pl.read_parquet_metadata(file)[_METADATA_KEY])
            if saved["version"] > FORMAT_VERSION:
                raise Unreadable(
                    "newer_format", "The dataset was stored by a newer epredict. Upgrade this one."
                )
            columns = list(map(Column.load, saved["columns"]))
            described = saved["read_as"], saved["warnings"], saved.get("other_sheets", {})
            return cls(Path(path), saved["row_count"], columns, *described)

    def _find(self, name: str) -> Column:
        return self._columns[self.resolve(name)]

    def _fetch(
        self, columns: Sequence[Column], offset: int = 0, count: int | None = None
    ) -> list[pl.Series]:
        return self._fetch_keys([self._keys[column.name] for column in columns], offset, count)

    def _fetch_keys(
        self, keys: list[str], offset: int = 0, count: int | None = None
    ) -> list[pl.Series]:
        if self._kept is None:
            return self._fetch_range(keys, offset, count)
        return [cells.gather(self._kept[offset:][:count]) for cells in self._fetch_range(keys)]

    def _fetch_range(
        self, keys: list[str], offset: int = 0, count: int | None = None
    ) -> list[pl.Series]:
        if isinstance(self._cells, pl.DataFrame):
            return [self._cells.get_column(key).slice(offset, count) for key in keys]
        with _reading_stored_file():
            stored = pl.scan_parquet(self._cells, glob=False, hive_partitioning=False)
            frame = stored.select(list(dict.fromkeys(keys))).slice(offset, count).collect()
        return [frame.get_column(key) for key in keys]


@contextmanager
def _reading_stored_file() -> Iterator[None]:
    try:
        yield
    except (*POLARS_FAILURES, KeyError, TypeError, ValueError) as error:
        raise Unreadable(
            "damaged_file", "The dataset's stored file is damaged or gone. Upload it again."
        ) from error


def _summary(column: Column) -> ColumnInfo:
    return ColumnInfo(
        name=column.name,
        type=column.kind,
        missing=column.missing,
        distinct=column.distinct,
        left_out=column.left_out,
    )


def _has_points(cells: pl.Series) -> bool:
    return cells.dtype == pl.String and bool(cells.str.contains(r"[0-9]\.[0-9]{3}").any())


def _present(cells: pl.Series) -> pl.Series:
    return cells.filter(cells.is_finite()) if cells.dtype.is_float() else cells.drop_nulls()


def _categories(column: ColumnType, cells: pl.Series, declared: bool) -> list[str]:
    """Each category in its commonest spelling."""
    reader, values = ValueReader(column), commonest_first(_present(cells)).to_list()
    usual = {value: name for value in values if (name := reader.category_text(value))}
    spellings: dict[str, str] = {}
    for name in (usual | kept_apart(usual, declared)).values():
        spellings.setdefault(folded(name), name)
    return sort_labels(spellings.values())
