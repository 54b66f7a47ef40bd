"""The rows of delimited text: by polars where it is sure to be right, else line by line."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.tables.formats.grid import Grid, blank_rows
from epredict.tables.formats.records import Record, read_records
from epredict.tables.options import Limits
from epredict.tables.series import POLARS_FAILURES
from epredict.tables.wording import counted, listed

_BLOCK = 2**20
_CELLS_PER_BATCH = 2**18
_QUOTE = ord('"')


def read_body(data: bytes, start: int, separator: str, width: int, limits: Limits) -> Grid:
    columns = _read_regular(data, start, separator, width)
    if columns is not None:
        return Grid(None, columns)
    return _Irregular(width, limits).read(read_records(data, separator, start))


def _read_regular(data: bytes, start: int, separator: str, width: int) -> list[pl.Series] | None:
    """None unless every row has `width` cells and the quoting is standard."""
    quoted = data.find(b'"', start) >= 0
    if separator == " " and not quoted:
        data, start = _single_spaced(data, start), 0
    if _has_lone_returns(data) or (quoted and not _is_quoted_regularly(data, start, separator)):
        return None
    # Short lines are padded, so a file of blank lines would become a vast table.
    if data.count(b"\n", start) * width > 2 * (len(data) - start):
        return None
    try:
        columns = pl.read_csv(
            data,
            has_header=False,
            separator=separator,
            quote_char='"' if quoted else None,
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


def _is_quoted_regularly(data: bytes, start: int, separator: str) -> bool:
    """Whether quotes open only where a cell begins, and close only where it ends."""
    text = np.frombuffer(data, np.uint8, offset=start)
    is_edge = np.zeros(256, np.bool_)
    is_edge[list(f'{separator}\r\n"'.encode())] = True
    inside = 0
    for offset in range(0, len(text), _BLOCK):
        quotes = np.flatnonzero(text[offset : offset + _BLOCK] == _QUOTE) + offset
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


class _Irregular:
    """Collects records into columns, noting the rows that are blank or short."""

    def __init__(self, width: int, limits: Limits) -> None:
        self._width, self._limits = width, limits
        self._short_lines: list[int] = []
        self._blank_count = 0

    def read(self, records: Iterator[Record]) -> Grid:
        rows = self._even_rows(records)
        schema = {str(position): pl.String for position in range(self._width)}
        frames = []
        while batch := list(islice(rows, _CELLS_PER_BATCH // self._width + 1)):
            frames.append(pl.DataFrame(list(zip(*batch, strict=True)), schema, orient="col"))
            self._limits.check_shape(len(self._short_lines), self._width)
        columns = [cells.replace("", None) for cells in pl.concat(frames).get_columns()]
        return Grid(None, columns, {"blank_rows": self._blank_count}, self._warnings())

    def _even_rows(self, records: Iterator[Record]) -> Iterator[list[str]]:
        for record in records:
            cells = record.cells
            if record.is_blank:
                self._blank_count += 1
            elif len(cells) == self._width:
                yield cells
            elif len(cells) < self._width:
                self._short_lines.append(record.line)
                yield cells + [""] * (self._width - len(cells))
            elif any(map(str.strip, cells[self._width :])):
                raise InvalidInput(
                    "ragged_row",
                    f"Line {record.line} has {len(cells):,} cells, but the table has "
                    f"{counted(self._width, 'column')}. Put quotes around a value that holds the "
                    "separator, or set the `separator`, `header` or `skip_rows` parameter.",
                )
            else:
                yield cells[: self._width]

    def _warnings(self) -> list[Notice]:
        if not self._short_lines:
            return []
        detail = (
            f"Fewer than {self._width:,} cells are on line {listed(self._short_lines)} of the "
            "file. The last cells of each such row are read as missing. If a cell is absent "
            "from the middle, those after it are in the wrong columns: correct the file."
        )
        return [Notice(code="short_rows", detail=detail)]
