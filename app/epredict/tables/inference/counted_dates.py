"""Dates that come as numbers: 20240131, a spreadsheet's serials, or milliseconds since 1970."""

import re
from datetime import date

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.message_format import quoted
from epredict.tables.column import Column
from epredict.tables.formats.grid import USUAL_DAY_ZERO, Grid
from epredict.tables.inference.left_out import is_named_like_an_id
from epredict.tables.names import name_words, resolve_column
from epredict.tables.options import ReadOptions
from epredict.tables.parsing.dates import date_text, date_texts, days_of_milliseconds, parse_dates
from epredict.tables.parsing.numbers import parse_numbers
from epredict.tables.parsing.raw_columns import as_texts

# The serials from March 1900 to 2199, and from 2000 to 2035.
_POSSIBLE, _LIKELY = (61, 109_574), (36_526, 49_674)
_DATE_NAME = re.compile(r"\b(?:dates?|datum|fecha|datetime|timestamp|dob|born)\b| (?:at|on)$")
_ENOUGH_VALUES = 10
_COMPACT, _NEARLY_ALL = (19_000_101, 20_991_231), 0.95


def with_declared_dates(grid: Grid, names: list[str], options: ReadOptions) -> list[pl.Series]:
    """Where the user says that a column holds dates, its numbers are spelled as such."""
    types = (options.types or {}).items()
    dated = {resolve_column(name, names) for name, kind in types if kind == "date"}
    pairs = zip(names, grid.columns, strict=True)
    return [_spelled(cells, grid.day_zero) if name in dated else cells for name, cells in pairs]


def _spelled(cells: pl.Series, day_zero: date) -> pl.Series:
    numbers = parse_numbers(cells, ".")
    usual = numbers + (day_zero - USUAL_DAY_ZERO).days
    is_serial = (numbers >= 0) & (usual >= _POSSIBLE[0]) & (usual <= _POSSIBLE[1])
    # A column of years would pass for the summer of 1905.
    if ((numbers[is_serial] >= 1000) & (numbers[is_serial] <= 2200)).all():
        is_serial[:] = False
    serial_of_1970 = (date(1970, 1, 1) - day_zero).days
    seconds = np.round((np.where(is_serial, numbers, np.nan) - serial_of_1970) * 86_400)
    days = np.where(is_serial, seconds / 86_400, days_of_milliseconds(numbers))
    if np.isnan(days).all():
        return cells
    return pl.Series(list(map(date_text, days.tolist())), dtype=pl.String).fill_null(
        as_texts(cells)
    )


def are_compact_dates(name: str, cells: pl.Series, numbers: Floats) -> bool:
    """Only one in 27 numbers of that size is a date, so ten of them are no accident."""
    in_range = np.count_nonzero((numbers >= _COMPACT[0]) & (numbers <= _COMPACT[1]))
    if not in_range or in_range < (needed := _NEARLY_ALL * np.count_nonzero(~np.isnan(numbers))):
        return False
    days = parse_dates(date_texts(cells, is_compact=True), None)
    days = days[~np.isnan(days)]
    is_telling = len(np.unique(days)) >= _ENOUGH_VALUES and not is_named_like_an_id(name)
    return bool(len(days) >= needed and (is_telling or _DATE_NAME.search(name_words(name))))


def serial_notices(columns: list[Column], cells: list[pl.Series], is_sheet: bool) -> list[Notice]:
    """Outside a workbook, it takes a date's name too."""
    notices = []
    for column, own in zip(columns, cells, strict=True):
        is_named_so = bool(_DATE_NAME.search(name_words(column.name)))
        is_suspect = column.kind == "number" and (is_sheet or is_named_so)
        if is_suspect and _are_serials(column, own, is_named_so):
            detail = (
                f"Column {quoted(column.name)} is read as numbers, which look like a spreadsheet's "
                f"serials for dates. If they are, upload the file with "
                f"{quoted(f'type={column.name}:date')}."
            )
            notices.append(Notice(code="date_serials", detail=detail))
    return notices


def _are_serials(column: Column, cells: pl.Series, is_named_so: bool) -> bool:
    numbers = column.floats(cells.drop_nulls().head(1000))
    numbers = numbers[~np.isnan(numbers)]
    if not len(numbers):
        return False
    if is_named_so:
        return bool(numbers.min() > 3000 and numbers.max() <= _POSSIBLE[1])
    is_recent = _LIKELY[0] <= numbers.min() and numbers.max() <= _LIKELY[1]
    return bool(is_recent and column.distinct >= _ENOUGH_VALUES and not column.left_out)
