"""JSON and JSON Lines."""

import io
import json
import math
from itertools import chain
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.formats.grid import Grid
from epredict.tables.options import BYTES_PER_CELL, Limits
from epredict.tables.parsing.categories import canonical_text
from epredict.tables.parsing.json_shape import check_nesting
from epredict.tables.parsing.json_text import parse_shallow
from epredict.tables.parsing.numbers import unambiguous_text
from epredict.tables.parsing.values import not_finite


def read_json(data: bytes, limits: Limits) -> Grid:
    check_nesting(data, limits.max_json_depth)
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    is_lines = _is_json_lines(data)
    rows = _parse_lines(data) if is_lines else _rows_of(parse_shallow(data), limits)
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise InvalidInput(
                "invalid_value",
                f"Row {number} is {quoted(row)}. Send a list of objects keyed by column name.",
            )
    names = list(dict.fromkeys(chain.from_iterable(rows)))
    limits.check_shape(len(rows), len(names))
    grid = Grid(names, [], {"format": "jsonl" if is_lines else "json"})
    # Python writes a missing number as NaN.
    nested, has_nan = [], b"NaN" in data
    for name in names:
        values = [row.get(name) for row in rows]
        if has_nan:
            values = [None if value != value else value for value in values]
        kinds = set(map(type, values)) - {type(None)}
        grid.columns.append(_column(name, values, kinds))
        if kinds & {list, dict}:
            nested.append(name)
    if nested:
        detail = (
            f"Lists and objects in {listed(nested)} are read as text. Flatten them to use them."
        )
        grid.warnings.append(Notice(code="nested_values", detail=detail))
    return grid


def _is_json_lines(data: bytes) -> bool:
    lines = (line for line in map(bytes.strip, io.BytesIO(data)) if line)
    first, second = next(lines, b""), next(lines, b"")
    return first.startswith(b"{") and first.endswith(b"}") and second.startswith(b"{")


def _parse_lines(data: bytes) -> list[Any]:
    lines = enumerate(map(bytes.strip, io.BytesIO(data)), 1)
    return [parse_shallow(line, number) for number, line in lines if line]


def _rows_of(document: Any, limits: Limits) -> list[Any]:
    """The rows of a list, of an object that wraps one, or of an object of columns."""
    if isinstance(document, list):
        return document
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    if "rows" in lists or lists.keys() >= {"columns", "data"}:
        return _named(lists.get("rows", lists.get("data", [])), lists.get("columns"))
    tables = [rows for rows in lists.values() if rows and isinstance(rows[0], dict)]
    if len(tables) == 1:
        return tables[0]
    if len(lists) == len(document) and len(set(map(len, lists.values()))) == 1:
        return _named(list(map(list, zip(*lists.values(), strict=True))), list(lists))
    parts = list(document.values())
    if parts and all(isinstance(part, dict) and part for part in parts):
        return _rows_of_objects(document, limits)
    return [document]  # JSON Lines of one line.


def _rows_of_objects(document: dict[str, dict[str, Any]], limits: Limits) -> list[Any]:
    """pandas writes columns keyed by row, or with `orient="index"` rows keyed by column."""
    inner = dict.fromkeys(chain.from_iterable(document.values()))
    limits.check_bytes(len(inner) * len(document) * BYTES_PER_CELL, "Unpacked, the table")
    turned = {at: {name: part.get(at) for name, part in document.items()} for at in inner}
    # A column's values are of one kind. Failing that, rows are numbered, and are the more.
    ratings = [
        (_are_mixed(rows), all(map(str.isdecimal, rows)), len(rows)) for rows in (turned, document)
    ]
    rows = turned if ratings[0] >= ratings[1] else document
    if all(map(str.isdecimal, rows)) or "index" in next(iter(rows.values())):
        return list(rows.values())
    return [{"index": key} | row for key, row in rows.items()]


def _are_mixed(rows: dict[str, dict[str, Any]]) -> bool:
    """Whether most of these hold both text and numbers."""
    kinds = ({isinstance(v, str) for v in row.values() if v is not None} for row in rows.values())
    return 2 * sum(len(own) > 1 for own in kinds) > len(rows)


def _named(rows: list[Any], names: list[Any] | None) -> list[Any]:
    if not names or len(set(map(str, names))) < len(names):
        return rows
    return [
        dict(zip(map(str, names), row, strict=True))
        if isinstance(row, list) and len(row) == len(names)
        else row
        for row in rows
    ]


def typed_column(name: str, values: list[Any] | NDArray[Any]) -> pl.Series:
    """In an array of numbers, NaN is a missing value."""
    if isinstance(values, list):
        return _column(name, values, set(map(type, values)) - {type(None)})
    if np.isinf(values).any():
        raise not_finite(int(np.isinf(values).argmax()), name)
    return pl.Series(values, nan_to_null=True)


def _column(name: str, values: list[Any], kinds: set[type]) -> pl.Series:
    if float in kinds:
        for row, value in enumerate(values):
            if isinstance(value, float) and not math.isfinite(value):
                raise not_finite(row, name)
    if kinds <= {str}:
        return pl.Series(values, dtype=pl.String)
    if kinds == {float} or (kinds <= {int, float} and _floats_keep_every_digit(values)):
        return pl.Series(values, dtype=pl.Int64 if kinds == {int} else pl.Float64)
    return pl.Series([_text(value) for value in values], dtype=pl.String)


def _floats_keep_every_digit(values: list[Any]) -> bool:
    return all(abs(value) < 2**53 for value in values if isinstance(value, int))


def _text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return unambiguous_text(value) if isinstance(value, float) else canonical_text(value)
