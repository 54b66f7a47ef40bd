"""Splitting delimited text with Python's csv module, which is slow but forgives untidy quoting."""

import csv
import io
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from epredict.errors import InvalidInput

csv.field_size_limit(min(sys.maxsize, 2**31 - 1))


class Record(NamedTuple):
    """A row's cells, the line it begins on (from 1), and the byte it begins at."""

    cells: list[str]
    line: int
    start: int

    @property
    def is_blank(self) -> bool:
        return not any(map(str.strip, self.cells))


def read_records(data: bytes, separator: str, start: int = 0) -> Iterator[Record]:
    """The records from a byte on. A space as separator means any run of spaces and tabs."""
    stream = io.BytesIO(data)
    stream.seek(start)
    pending: list[bytes] = []

    def lines() -> Iterator[str]:
        for raw in stream:
            # A carriage return alone ends a line too.
            for piece in raw.splitlines(keepends=True) if b"\r" in raw.rstrip(b"\r\n") else (raw,):
                pending.append(piece)
                text = piece.decode()
                yield text.replace("\t", " ").strip(" \r\n") + "\n" if separator == " " else text

    line = data.count(b"\n", 0, start) + 1
    for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
        if len(pending) > 1 or (cells and cells[-1].endswith("\n")):
            _check_quotes(b"".join(pending).decode(), separator, line)
        yield Record(cells, line, start)
        line += len(pending)
        start += sum(map(len, pending))
        pending.clear()


def _check_quotes(text: str, separator: str, line: int) -> None:
    """A quote left open would swallow the rows after it."""
    unpadded = text if separator == " " else re.sub(r'" +', '"', text)
    lines = io.StringIO(unpadded, newline="")
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise InvalidInput(
            "unclosed_quote",
            f"A quote that opens on line {line} is not closed where a cell ends. "
            'Close it, and write a quote inside a quoted cell as "".',
        ) from error
