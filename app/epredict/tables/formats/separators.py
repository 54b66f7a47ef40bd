"""Finding what separates a text file's cells."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from epredict.errors import InvalidInput
from epredict.message_format import quoted
from epredict.tables.formats.block import Rows, from_longest_run, usual_width, without_remarks
from epredict.tables.formats.records import Dialect, Record, read_records
from epredict.tables.parsing.numbers import fitting_marks

# For a file of one column: ASCII's own separator, which text does not hold.
NO_SEPARATOR = "\x1f"

_CANDIDATES = ("\t", ";", ",", "|", " ")
_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " ", "comma": ","}
_NAMES |= {"semicolon": ";", "pipe": "|", "bar": "|", "none": NO_SEPARATOR}
_SAMPLE_ROWS = 400
_SAMPLE_BYTES = 2**18
_FEWEST_ROWS = 10


class _Rating(NamedTuple):
    agreement: float
    share_of_numbers: float
    width: int


def given_separator(name: str, quote: str) -> str:
    separator = _NAMES.get(name.lower(), name)
    if len(separator) != 1 or not separator.isascii() or separator in f"{quote}\r\n\0":
        raise InvalidInput(
            "invalid_option",
            f"The separator {quoted(name)} is not one ASCII character, `tab` or `space`.",
        )
    return separator


def first_records(data: bytes, dialect: Dialect, start: int) -> Iterator[Record]:
    """Enough of the first rows, without the blank ones, to judge a file by."""
    records = (record for record in read_records(data, dialect, start) if not record.is_blank)
    for count, record in enumerate(islice(records, _SAMPLE_ROWS), 1):
        yield record
        if count >= _FEWEST_ROWS and record.start - start > _SAMPLE_BYTES:
            return


def detect_separator(data: bytes, start: int, quote: str) -> str:
    """The one that gives rows of equal width, and failing a difference there, clean cells."""
    head = data[start : start + 4 * _SAMPLE_BYTES]
    ratings = {
        separator: rating
        for separator in _CANDIDATES
        if separator.encode() in head and (rating := _rate(data, Dialect(separator, quote), start))
    }
    # Tabs count as spaces too, so where they alone give the same width, they are the separator.
    if {"\t", " "} <= ratings.keys() and ratings["\t"].width == ratings[" "].width:
        del ratings[" "]
    return max(ratings, key=lambda own: ratings[own][:2], default=NO_SEPARATOR)


def _rate(data: bytes, dialect: Dialect, start: int) -> _Rating | None:
    separator, quote = dialect
    rows: Rows
    try:
        rows = [record.cells for record in first_records(data, dialect, start)]
    except InvalidInput:  # Bad quoting, or good quoting and the wrong separator.
        lines = data[start : start + _SAMPLE_BYTES].decode(errors="ignore").splitlines()
        rows = [line.split(separator) for line in lines[:_SAMPLE_ROWS] if line.strip()]
    rows = from_longest_run(without_remarks(rows))
    width = usual_width(rows)
    if width < 2 and not (rows and len(rows[0]) > 1 and separator != " "):
        return None
    regular = sum(len(row) == width > 1 for row in rows) / len(rows)
    cells = [cell.strip() for row in rows[-_FEWEST_ROWS:] for cell in row[:200]]
    numbers = sum(bool(fitting_marks(cell)) for cell in cells) / len(cells)
    if separator == " " and not _are_spaced_cells(rows, cells, regular, numbers):
        return None
    if len(rows[0]) == 1 and (regular < 0.5 or _are_single_numbers(rows[1:], separator)):
        return None
    others = {*_CANDIDATES[:-1], quote} - {separator}
    unclean = sum(not others.isdisjoint(cell) and not fitting_marks(cell) for cell in cells)
    # The header's width breaks ties too: it lacks the marks that values hold.
    agreement = regular + 0.1 * (len(rows[0]) == width) - 0.15 * unclean / len(cells)
    return _Rating(agreement, numbers, width)


def _are_spaced_cells(rows: Rows, cells: list[str], regular: float, numbers: float) -> bool:
    """Spaces are everywhere, so they separate only when nothing speaks against it."""
    if sum(cell.endswith((",", ";", "|")) for cell in cells) > len(cells) / 5:
        return False
    return regular >= 0.6 if numbers >= 0.3 else regular == 1 and len(rows) > 1


def _are_single_numbers(rows: Rows, separator: str) -> bool:
    """Under a header of one name, 1,5 and 1 000 are one number each."""
    return separator in ", " and all(fitting_marks(separator.join(row)) for row in rows)
