"""Splitting delimited text with Python's csv module, which is slow but forgives untidy quoting."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from epredict.errors import InvalidInput

csv.field_size_limit(min(sys.maxsize, 2**31 - 1))

# For a file with no quoting: a control character, which text does not hold.
NO_QUOTE = "\x1e"


class Dialect(NamedTuple):
    """A space as separator means any run of spaces and tabs."""

    separator: str
    quote: str

    def split(self, lines: Iterable[str], strict: bool = False) -> Iterator[list[str]]:
        separator, quote = self
        return csv.reader(
            lines, delimiter=separator, quotechar=quote, skipinitialspace=True, strict=strict
        )


class Record(NamedTuple):
    """A row's cells, the line it begins on (from 1), and the byte it begins at."""

    cells: list[str]
    line: int
    start: int

    @property
    def is_blank(self) -> bool:
        return not any(map(str.strip, self.cells))


def read_records(data: bytes, dialect: Dialect, start: int = 0) -> Iterator[Record]:
    """The records from a byte on."""
    is_spaced = dialect.separator == " "
    stream = io.BytesIO(data)
    stream.seek(start)
    pending: list[bytes] = []

    def lines() -> Iterator[str]:
        for raw in stream:
            # A carriage return alone ends a line too.
            for piece in raw.splitlines(keepends=True) if b"\r" in raw.rstrip(b"\r\n") else (raw,):
                pending.append(piece)
                text = piece.decode()
                yield text.replace("\t", " ").strip(" \r\n") + "\n" if is_spaced else text

    line = data.count(b"\n", 0, start) + 1
    for cells in dialect.split(lines()):
        if len(pending) > 1 or (cells and cells[-1].endswith("\n")):
            _check_quotes(b"".join(pending).decode(), dialect, line)
        yield Record(cells, line, start)
        line += len(pending)
        start += sum(map(len, pending))
        pending.clear()


def _check_quotes(text: str, dialect: Dialect, line: int) -> None:
    """A quote left open would swallow the rows after it."""
    separator, quote = dialect
    unpadded = text if separator == " " else re.sub(f"{quote} +", quote, text)
    try:
        list(dialect.split(io.StringIO(unpadded, newline=""), strict=True))
    except csv.Error as error:
        raise InvalidInput(
            "unclosed_quote",
            f"A quote that opens on line {line} is not closed where a cell ends. "
            f"Close it, and write a quote inside a quoted cell as {2 * quote}, or set the `quote` "
            "parameter.",
        ) from error
