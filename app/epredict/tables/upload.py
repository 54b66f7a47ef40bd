"""From a file to a table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import polars as pl

from epredict.errors import InvalidInput
from epredict.message_format import listed
from epredict.tables.column import Column
from epredict.tables.formats.detection import read_grid
from epredict.tables.formats.grid import Grid, no_rows
from epredict.tables.formats.json_rows import typed_column
from epredict.tables.inference.columns import infer_columns
from epredict.tables.inference.counted_dates import serial_notices, with_declared_dates
from epredict.tables.inference.trailing_minus import minus_notices
from epredict.tables.names import placeholder, unique_names
from epredict.tables.options import DateOrder, DecimalMark, Kind, Limits, Quote, ReadOptions
from epredict.tables.parsing.raw_columns import without_narrow_floats
from epredict.tables.table import Table

_DETECT_ALL = ReadOptions()
_DEFAULT_LIMITS = Limits()


def read_table(
    path: Path, options: ReadOptions = _DETECT_ALL, limits: Limits = _DEFAULT_LIMITS
) -> Table:
    """Read a file of any supported format, which is told from its content."""
    _check(options)
    return _table_of(read_grid(Path(path), options, limits), options)


def table_of_columns(columns: Mapping[str, Any], types: Mapping[str, Kind]) -> Table:
    """Arrays of numbers or lists of plain values, typed as in an upload with these `types`."""
    grid = Grid(list(columns), [typed_column(*pair) for pair in columns.items()], {})
    return _table_of(grid, ReadOptions(types=types))


def _table_of(grid: Grid, options: ReadOptions) -> Table:
    if not grid.columns or grid.columns[0].is_empty():
        raise no_rows()
    header = grid.header or [placeholder(position) for position in range(len(grid.columns))]
    names, renamed = unique_names(header)
    grid.columns = with_declared_dates(grid, names, options)
    columns, warnings = infer_columns(grid, names, options)
    warnings += serial_notices(columns, grid.columns, is_sheet="sheet" in grid.read_as)
    warnings += minus_notices(columns, grid.columns)
    twins = [without_narrow_floats(twin.cells) for _, twin in sorted(grid.twins.items())]
    frame = pl.DataFrame({str(at): cells for at, cells in enumerate(grid.columns + twins)})
    read_as = grid.read_as | _conventions(columns)
    warnings = grid.warnings + renamed + warnings
    return Table(frame, frame.height, columns, read_as, warnings, grid.other_sheets)


def _check(options: ReadOptions) -> None:
    for name, allowed in (("decimal", DecimalMark), ("date_order", DateOrder), ("quote", Quote)):
        if getattr(options, name) not in (None, *get_args(allowed)):
            detail = f"`{name}` must be one of {listed(get_args(allowed))}."
            raise InvalidInput("invalid_option", detail)
    for name, least in (("skip_rows", 0), ("header_rows", 0), ("last_row", 1)):
        if (value := getattr(options, name)) is not None and value < least:
            raise InvalidInput("invalid_option", f"`{name}` must be {least} or more.")
    if options.header_rows is not None and options.header is (not options.header_rows):
        raise InvalidInput("invalid_option", "`header` and `header_rows` contradict each other.")


def _conventions(columns: list[Column]) -> dict[str, Any]:
    """Each convention for the file, and by column where the columns differ."""
    found: dict[str, dict[str, str]] = {
        "decimal": {each.name: each.decimal or "." for each in columns if each.kind == "number"},
        "date_order": {
            each.name: each.date_order
            for each in columns
            if each.kind == "date" and each.date_order
        },
    }
    report: dict[str, Any] = {"decimal": ".", "date_order": None}
    for key, by_column in found.items():
        if used := list(by_column.values()):
            report[key] = max(sorted(set(used)), key=used.count)
        if len(set(used)) > 1:
            report[f"{key}_by_column"] = by_column
    return report
