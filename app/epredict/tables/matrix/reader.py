"""Rows and tables to a matrix, by a predictor's column types."""

import math
import struct
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed, quoted
from epredict.tables.column_type import ColumnType, EncodedRows
from epredict.tables.matrix.doubtful_labels import check_file_labels, check_sent_labels
from epredict.tables.matrix.from_table import encode_table
from epredict.tables.matrix.plain_rows import PlainDecoder, PlainRows
from epredict.tables.names import match_names
from epredict.tables.parsing.categories import canonical_text
from epredict.tables.parsing.dates import date_text
from epredict.tables.parsing.narrow_floats import NARROW_FLOATS, as_decimals, undo_widening
from epredict.tables.parsing.numbers import fitting_marks, json_number
from epredict.tables.parsing.values import LARGEST, ValueReader, seconds_notice
from epredict.tables.table import Table

# JSON objects, a table, or columns by name.
Rows = Sequence[Any] | Table | dict[str, Any]

_NUMERIC = frozenset({int, float})


class Reader:
    """Gives the same cell for a value, whether it comes in a JSON row or in a file."""

    def __init__(self, types: Sequence[ColumnType]) -> None:
        self.types = list(types)
        self._names = [column.name for column in types]
        self._readers = [ValueReader(column) for column in types]
        self._coded = [
            pair for pair in enumerate(self._readers) if not pair[1].type.takes_plain_numbers
        ]
        self._is_plain = [column.takes_plain_numbers for column in types]
        self._were_float32 = [
            at for at, column in enumerate(types) if column.was_float32 and column.kind == "number"
        ]
        self._pick = itemgetter(*self._names) if len(types) > 1 else self._pick_few

    @cached_property
    def plain(self) -> PlainDecoder:
        return PlainDecoder(self._readers)

    def read(self, rows: Rows) -> EncodedRows:
        if isinstance(rows, Table):
            return self.read_table(rows)
        return self.read_columns(rows) if isinstance(rows, dict) else self.read_rows(rows)

    def read_columns(self, columns: dict[str, Any]) -> EncodedRows:
        """Arrays of numbers, or lists of plain values. A few words among numbers are missing."""
        arrays = [columns[name] for name in self._names]
        are_plain = arrays and not (self._coded or self._were_float32)
        if are_plain and all(isinstance(a, np.ndarray) and a.dtype == np.float64 for a in arrays):
            # All at once, since a row of a thousand probabilities takes milliseconds otherwise.
            matrix = np.add(np.array(arrays).T, 0.0, order="C")
            if not np.isinf(matrix).any():
                return EncodedRows(matrix)
        count = len(next(iter(columns.values())))
        encoded = EncodedRows(np.empty((count, len(self._names))))
        for index, reader in enumerate(self._readers):
            values = columns[reader.type.name]
            if isinstance(values, np.ndarray):
                if values.dtype in NARROW_FLOATS and reader.type.float32_as_decimal:
                    values = as_decimals(values)
                elif reader.type.was_float32 and reader.type.kind == "number":
                    values = undo_widening(values.astype(np.float64))
                if reader.type.takes_plain_numbers and not np.isinf(values).any():
                    encoded.matrix[:, index] = values + 0.0
                    continue
                values = [None if math.isnan(value) else value for value in values.tolist()]
            encoded.matrix[:, index] = _read_each(
                reader, _without_strays(reader, values, encoded), encoded
            )
        return encoded

    def read_rows(self, rows: Sequence[Any]) -> EncodedRows:
        if isinstance(rows, PlainRows) and rows.decoder is self.plain:
            encoded = EncodedRows(rows.matrix + 0.0)
        else:
            encoded = self._read_parsed(rows)
        if places := self._were_float32:
            encoded.matrix[:, places] = undo_widening(encoded.matrix[:, places])
        return encoded

    def read_table(self, table: Table) -> EncodedRows:
        return encode_table(table, self._readers)

    def refuse_guessed_labels(self, rows: Rows) -> None:
        """For the reader of one column of numeric labels, and rows that it has read."""
        (column,) = self.types
        if isinstance(rows, Table):
            check_file_labels(rows, column)
        else:
            values = rows[column.name] if isinstance(rows, dict) else self._flatten(rows)
            check_sent_labels(values, column)

    def read_value(self, column: int, value: Any) -> float:
        return self._readers[column].read(value, None, {})

    def spell(self, column: int, cell: float, unseen: Mapping[float, str]) -> str | None:
        """A cell's display text, or None if it is missing."""
        reader = self._readers[column]
        if math.isnan(cell):
            return None
        if reader.type.kind == "number":
            return canonical_text(self._json_value(column, float(cell), unseen))
        if reader.type.kind == "date":
            return date_text(float(cell))
        return reader.spellings.get(cell) or unseen[cell]

    def as_rows(self, encoded: EncodedRows) -> list[dict[str, Any]]:
        """Plain rows that `read_rows` reads back to the same matrix."""
        return [
            {
                name: self._json_value(index, cell, encoded.unseen)
                for index, (name, cell) in enumerate(zip(self._names, row, strict=False))
            }
            for row in encoded.matrix.tolist()
        ]

    def _read_parsed(self, rows: Sequence[Any]) -> EncodedRows:
        """Ordinary values never pass through a Python-level loop."""
        width = len(self._names)
        values = self._flatten(rows)
        encoded, is_lone = EncodedRows(np.empty((len(rows), width)), {}, []), len(rows) == 1
        for index, reader in self._coded:
            try:
                if is_lone:
                    values[index] = reader.known[values[index]]
                else:
                    values[index::width] = map(reader.known.__getitem__, values[index::width])
            except (KeyError, TypeError):
                values[index::width] = _read_each(reader, values[index::width], encoded)
        if not _all_finite_numbers(values):
            self._read_odd_numbers(values)
        if values:
            # Packing is several times as fast as NumPy's conversion of a list.
            packed = np.ndarray(encoded.matrix.shape, np.float64, _pack(values))
            np.add(packed, 0.0, encoded.matrix)  # Turns -0.0 into 0.0.
        return encoded

    def _json_value(self, column: int, cell: float, unseen: Mapping[float, str]) -> Any:
        if (own := self.types[column]).kind == "number":
            return (own.unit and own.unit.text(cell, own.decimal)) or json_number(cell)
        text = self.spell(column, cell, unseen)
        return self._readers[column].as_sent(text)

    def _pick_few(self, row: Any) -> list[Any]:
        """`itemgetter` gives a tuple only for two names or more."""
        # Naming `dict` first spares nearly every row the slow check for a `Mapping`.
        if not isinstance(row, (dict, Mapping)):
            raise TypeError
        return [row[self._names[0]]] if self._names else []

    def _flatten(self, rows: Sequence[Any]) -> list[Any]:
        """All the values, row after row."""
        try:
            if len(rows) == 1:
                return list(self._pick(rows[0]))
            return list(chain.from_iterable(map(self._pick_like(rows[0]), rows)))
        except (LookupError, TypeError):
            return self._flatten_loosely(rows)

    def _pick_like(self, row: Any) -> Callable[[Any], Sequence[Any]]:
        """The parser gives all rows the same key objects, and those are the quickest to look up."""
        own = {key: key for key in row}
        return itemgetter(*self._pick(own)) if len(self._names) > 1 else self._pick

    def _flatten_loosely(self, rows: Sequence[Any]) -> list[Any]:
        values: list[Any] = []
        keys_by_layout: dict[tuple[Any, ...], list[str]] = {}
        for number, row in enumerate(rows, 1):
            if not isinstance(row, Mapping):
                raise InvalidInput(
                    "invalid_value",
                    f"Row {number} is {quoted(row)}. Send an object keyed by column name.",
                )
            if (layout := tuple(row)) not in keys_by_layout:
                keys_by_layout[layout] = self._keys(layout, number)
            values += map(row.__getitem__, keys_by_layout[layout])
        return values

    def _keys(self, offered: Sequence[Any], row_number: int) -> list[str]:
        keys = match_names(self._names, offered)
        if absent := [name for name, key in zip(self._names, keys, strict=True) if key is None]:
            raise InvalidInput(
                "missing_column",
                f"Row {row_number} has no column {listed(absent)}. "
                "Add it, with null for a missing value.",
            )
        return [key for key in keys if key is not None]

    def _read_odd_numbers(self, values: list[Any]) -> None:
        width = len(self._names)
        for position, value in enumerate(values):
            if type(value) not in _NUMERIC or not -LARGEST <= value <= LARGEST:
                row, column = divmod(position, width)
                if self._is_plain[column]:
                    values[position] = self._readers[column].read(value, row, {})


def _pack(values: list[Any]) -> bytes:
    return struct.pack(f"{len(values)}d", *values)


def _all_finite_numbers(values: list[Any]) -> bool:
    try:
        return _NUMERIC.issuperset(map(type, values)) and math.isfinite(sum(values))
    except OverflowError:
        return False


def _read_each(reader: ValueReader, values: list[Any], encoded: EncodedRows) -> list[float]:
    """Read a column of anything but numbers, each distinct value once."""
    unseen: dict[float, str] = {}
    done: dict[tuple[type, Any], float] = {}
    column = []
    for row, value in enumerate(values):
        key = type(value), value
        try:
            column.append(done[key])
        except (KeyError, TypeError):
            column.append(cell := reader.read(value, row, unseen))
            done[key] = cell
    reader.report(unseen, encoded)
    if reader.type.counts_seconds and any(
        cell and not math.isnan(cell) and (kind is not str or fitting_marks(value))
        for (kind, value), cell in done.items()
    ):
        encoded.warnings.append(seconds_notice(reader.type.name))
    return column


def _without_strays(reader: ValueReader, values: list[Any], encoded: EncodedRows) -> list[Any]:
    """As in a file, words among numbers or dates count as missing while they are the minority."""
    if reader.type.has_keys:
        return values
    strays = {text for text in set(values) if isinstance(text, str) and not reader.can_read(text)}
    count = sum(value in strays for value in values)
    if not count or 2 * count >= len(values) - values.count(None):
        return values
    detail = (
        f"Column {quoted(reader.type.name)} holds {reader.type.kind}s, but for "
        f"{counted(count, 'cell')} read as missing: {listed(sorted(strays))}."
    )
    encoded.warnings.append(Notice(code="stray_values", detail=detail))
    return [None if value in strays else value for value in values]
