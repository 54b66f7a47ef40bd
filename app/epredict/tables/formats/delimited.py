"""CSV, TSV and their kin."""

import re
from itertools import islice

from epredict.errors import InvalidInput, Notice
from epredict.tables.formats.block import usual_width
from epredict.tables.formats.body import count_lines, read_body
from epredict.tables.formats.grid import Grid, no_rows, unreadable
from epredict.tables.formats.headings import joined_names
from epredict.tables.formats.layout import find_layout
from epredict.tables.formats.quoting import QUOTES, kept_quote_notices, other_quoting
from epredict.tables.formats.records import Dialect, Record
from epredict.tables.formats.separators import (
    NO_SEPARATOR,
    detect_separator,
    first_records,
    given_separator,
)
from epredict.tables.formats.tidying import tidy
from epredict.tables.formats.uneven_rows import UnevenRows
from epredict.tables.options import Limits, ReadOptions

_DECLARATION = re.compile(rb'"?sep=([^\r\n"\x00\x80-\xff])"?\r?\n', re.IGNORECASE)
_LINE_END = re.compile(rb"\r\n?|\n")
_HEAD = 2**20


def read_delimited(data: bytes, options: ReadOptions, limits: Limits) -> Grid:
    if b"\r" in data[:_HEAD] and b"\r\n" not in data[:_HEAD] and _ends_lines_with_returns(data):
        data = data.replace(b"\r", b"\n")
    if len(data) > 4 * _HEAD and 3 * count_lines(data) > len(data):
        raise unreadable("is millions of lines that hold next to nothing")
    if options.last_row is not None:
        data = data[: _after_lines(data, options.last_row)]
    start = _after_lines(data, options.skip_rows or 0)
    _refuse_endless_line(data, start, limits)
    dialect, start = _dialect(data, start, options)
    try:
        grid = _read_rows(data, start, dialect, options, limits)
    except InvalidInput as error:
        if options.quote or not (other := other_quoting(error, data[start:], dialect.separator)):
            raise
        dialect, notice = other
        try:
            grid = _read_rows(data, start, dialect, options, limits)
        except InvalidInput:
            raise error from None
        grid.warnings.append(notice)
    else:
        grid.warnings += [] if options.quote else kept_quote_notices(grid)
    return grid


def _read_rows(
    data: bytes, start: int, dialect: Dialect, options: ReadOptions, limits: Limits
) -> Grid:
    records = list(first_records(data, dialect, start))
    if not records:
        raise no_rows()
    lines = [record.line for record in records]
    layout = find_layout([record.cells for record in records], lines, options)
    if not (body := records[layout.header.stop :]):
        raise no_rows()
    headings = [records[place].cells for place in layout.header]
    header = _aligned(joined_names(headings), body) if headings else None
    width = len(header) if header else usual_width([record.cells for record in body])
    limits.check_columns(width)
    uneven = UnevenRows(width, limits)
    grid = read_body(data, body[0], dialect, uneven)
    grid.header = header
    grid.warnings[:0] = layout.warnings
    shown = None if dialect.separator == NO_SEPARATOR else dialect.separator
    grid.read_as |= {"format": "csv", "separator": shown} | layout.report(lines)
    tidy(grid, headings, options.last_row is not None, uneven.lines)
    uneven.report(grid)
    while header is None and len(grid.columns) > 1 and _is_margin(grid):
        grid.columns.pop()
    if width == 1 and not options.separator:
        detail = "The file is read as one column. If it has more, set the `separator` parameter."
        grid.warnings.append(Notice(code="single_column", detail=detail))
    return grid


def _ends_lines_with_returns(data: bytes) -> bool:
    return data.count(b"\r", 0, _HEAD) > data.count(b"\n", 0, _HEAD)


def _after_lines(data: bytes, count: int) -> int:
    if not count:
        return 0
    end = next(islice(_LINE_END.finditer(data), min(count - 1, len(data)), None), None)
    return end.end() if end else len(data)


def _refuse_endless_line(data: bytes, start: int, limits: Limits) -> None:
    """Splitting a line of millions of cells would take many times its size in memory."""
    for line in data[start : start + 4 * _HEAD].split(b"\n", 200)[:200]:
        if len(line) > _HEAD // 4 and b'"' not in line:
            limits.check_columns(max(map(line.count, b",;\t|")) + 1)


def _dialect(data: bytes, start: int, options: ReadOptions) -> tuple[Dialect, int]:
    """Excel takes a first line of `sep=;` as naming the separator."""
    declared = _DECLARATION.match(data)
    start = max(start, declared.end()) if declared else start
    quote = QUOTES[options.quote or "double"]
    if named := options.separator or (declared and declared[1].decode()):
        return Dialect(given_separator(named, quote), quote), start
    return Dialect(detect_separator(data, start, quote), quote), start


def _aligned(header: list[str], body: list[Record]) -> list[str]:
    """R leaves the row names out of the header, and some programs end it with a separator."""
    width = usual_width([record.cells for record in body])
    if width == len(header) + 1 and all(len(record.cells) == width for record in body):
        row_names = {record.cells[0] for record in body}
        if len(row_names) == len(body) > 1 and any(record.cells[-1].strip() for record in body):
            return ["", *header]
    if len(header) == width + 1 and header[0].endswith(":"):
        return header[1:]  # As in "Columns: x y".
    while len(header) > width and not header[-1].strip():
        header = header[:-1]
    return header


def _is_margin(grid: Grid) -> bool:
    """A last column that only a separator at the end of each line has made."""
    last = grid.columns[-1]
    return len(last) >= 20 and last.null_count() == len(last)
