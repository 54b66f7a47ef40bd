"""The rows of delimited text: by polars where it is sure to be right, else line by line."""

import re

import numpy as np
import polars as pl

from epredict.tables.formats.grid import Grid, blank_rows
from epredict.tables.formats.records import Dialect, Record, read_records
from epredict.tables.formats.uneven_rows import UnevenRows
from epredict.tables.parsing.raw_columns import POLARS_FAILURES

_BLOCK = 2**20


def read_body(data: bytes, first: Record, dialect: Dialect, uneven: UnevenRows) -> Grid:
    start, width, line_count = first.start, uneven.width, count_lines(data)
    # Polars pads short lines, so a file of blank ones would become a vast table.
    dense = line_count * width <= 2 * len(data)
    columns = _read_regular(data, start, dialect, width) if dense else None
    if columns is None:
        return uneven.read(read_records(data, dialect, start))
    lines = np.arange(len(columns[0])) + first.line
    if len(lines) and lines[-1] < line_count:
        breaks = sum(cells.str.count_matches("\n", literal=True).fill_null(0) for cells in columns)
        lines[1:] += np.asarray(breaks, np.int64).cumsum()[:-1]
    return Grid(None, columns, lines=lines)


def count_lines(data: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    text = np.frombuffer(data, np.uint8)
    blocks = (text[start : start + _BLOCK] for start in range(0, len(text), _BLOCK))
    return sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def _read_regular(data: bytes, start: int, dialect: Dialect, width: int) -> list[pl.Series] | None:
    """None unless every row has `width` cells and the quoting is standard."""
    separator, quote = dialect
    quoted = data.find(quote.encode(), start) >= 0
    if separator == " " and not quoted:
        data, start = _single_spaced(data, start), 0
    if _has_lone_returns(data) or (quoted and not _is_quoted_regularly(data, start, dialect)):
        return None
    try:
        columns = pl.read_csv(
            data,
            has_header=False,
            separator=separator,
            quote_char=quote if quoted else None,
            skip_lines=data.count(b"\n", 0, start),
            schema={str(position): pl.String for position in range(width)},
        ).get_columns()
    except POLARS_FAILURES:
        return None
    if separator == " " and quoted and any(cells.null_count() for cells in columns):
        return None
    return None if _has_short_rows(data, start, separator, columns, quoted) else columns


def _has_lone_returns(data: bytes) -> bool:
    return b"\r" in data and data.count(b"\r") != data.count(b"\r\n")


def _single_spaced(data: bytes, start: int) -> bytes:
    blocks = []
    while start < len(data):
        end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        lines = data[start:end].splitlines()
        blocks.append(b"\n".join([b" ".join(line.split()) for line in lines]))
        start = end
    return b"\n".join(blocks)


def _is_quoted_regularly(data: bytes, start: int, dialect: Dialect) -> bool:
    """Whether quotes open only where a cell begins, and close only where it ends."""
    text = np.frombuffer(data, np.uint8, offset=start)
    is_edge = np.zeros(256, np.bool_)
    is_edge[list(f"{dialect.separator}{dialect.quote}\r\n".encode())] = True
    inside = 0
    for offset in range(0, len(text), _BLOCK):
        quotes = np.flatnonzero(text[offset : offset + _BLOCK] == ord(dialect.quote)) + offset
        neighbours = np.concatenate([quotes[inside::2] - 1, quotes[1 - inside :: 2] + 1])
        if not is_edge[text.take(neighbours, mode="clip")].all():
            return False
        inside = (inside + len(quotes)) % 2
    return not inside


def _has_short_rows(
    data: bytes, start: int, separator: str, columns: list[pl.Series], quoted: bool
) -> bool:
    """Polars pads a short row in silence, so account for every separator."""
    if not columns[-1].null_count():
        return False
    found = data.count(separator.encode(), start)
    if quoted:
        found -= sum(
            int(cells.str.count_matches(separator, literal=True).sum()) for cells in columns
        )
    if blanks := len(blank_rows(columns)):
        blank_line = rb"\n[ \t%b]++(?=\r?\n|\Z)" % re.escape(separator.encode())
        lines = re.compile(blank_line).findall(data, start)
        found -= b"".join(lines).count(separator.encode())
    return found != (len(columns[0]) - blanks) * (len(columns) - 1)
