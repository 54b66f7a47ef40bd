"""CSV, TSV and their kin."""

import re
from itertools import islice

from epredict.errors import InvalidInput, Notice
from epredict.tables.formats.block import usual_width
from epredict.tables.formats.body import count_lines, read_body
from epredict.tables.formats.grid import Grid, no_rows, unreadable
from epredict.tables.formats.headings import joined_names
from epredict.tables.formats.layout import find_layout
from epredict.tables.formats.records import Record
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
    separator, start = _separator(data, start, options)
    try:
        return _read_rows(data, start, separator, options, limits)
    except InvalidInput as error:
        if error.code != "unclosed_quote" or not _is_plain_tsv(data[start:], separator):
            raise
    grid = _read_rows(data[:start] + _quoted_in_full(data[start:]), start, "\t", options, limits)
    detail = "The file's quotes do not pair up, so they are read as part of the text."
    grid.warnings.append(Notice(code="quotes_as_text", detail=detail))
    return grid


def _is_plain_tsv(data: bytes, separator: str) -> bool:
    """Tab-separated text often has no quoting at all. Then each line is a whole row."""
    if separator != "\t":
        return False
    return len({line.count(b"\t") for line in data.splitlines() if line.strip()}) == 1


def _quoted_in_full(data: bytes) -> bytes:
    escaped = data.replace(b'"', b'""').replace(b"\t", b'"\t"')
    return b"\n".join(b'"%b"' % line for line in escaped.splitlines())


def _read_rows(
    data: bytes, start: int, separator: str, options: ReadOptions, limits: Limits
) -> Grid:
    records = list(first_records(data, separator, start))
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
    grid = read_body(data, body[0], separator, uneven)
    grid.header = header
    grid.warnings[:0] = layout.warnings
    shown = None if separator == NO_SEPARATOR else separator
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


def _separator(data: bytes, start: int, options: ReadOptions) -> tuple[str, int]:
    """Excel takes a first line of `sep=;` as naming it."""
    declared = _DECLARATION.match(data)
    start = max(start, declared.end()) if declared else start
    if options.separator:
        return given_separator(options.separator), start
    return declared[1].decode() if declared else detect_separator(data, start), start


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
