"""What the rows of a table have in common, to tell them from titles, headings and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from epredict.tables.parsing.dates import date_readings
from epredict.tables.parsing.numbers import fitting_marks, means_missing

Row = Sequence[str]
Rows = Sequence[Row]
Shape = Literal["missing", "number", "date", "word"]

MOST_HEADER_ROWS = 5
JUDGED_COLUMNS = 60
_JUDGED_CELLS = 30
_LONG_RUN, _ENOUGH_FOR_CATEGORIES, _ENOUGH_FOR_GAPS = 10, 10, 4
# Such as <5 or 3+, which are no numbers but belong among them.
_NEARLY_A_NUMBER = re.compile(r"[<>≤≥~=]*\s?-?[.,]?\d\S*")
_REMARK = re.compile(r"(?:notes?|sources?)\b\W+\w|[*†©]|\w[\w ]*: ", re.IGNORECASE)


class Fit(NamedTuple):
    """A row's cells that are like their columns, unlike them, and blank where no other is."""

    like: int
    unlike: int
    gaps: int


class Block:
    """The rows that agree with one another, among some that are not blank."""

    def __init__(self, rows: Rows) -> None:
        rows = [row for row in rows if not is_remark(row)] or rows
        self.width = usual_width(from_longest_run(rows))
        rows = [row for row in rows if len(row) == self.width]
        self._fullest = max((len(filled(row)) for row in rows), default=0)
        body = [tuple(row[:JUDGED_COLUMNS]) for row in self._without_asides(rows)]
        # A row that comes twice may be a header that was repeated.
        columns = zip(zip(*body, strict=True), zip(*dict.fromkeys(body), strict=True), strict=True)
        self._columns = [_Column(*pair) for pair in columns]

    def _without_asides(self, rows: Rows) -> Rows:
        """Up to the last broad row, from the start of a long run of them or else from the first."""
        are_broad = list(map(self.is_broad, rows))
        if True not in are_broad:
            return []
        start = max(_start_of_longest_run(are_broad), are_broad.index(True))
        rows = rows[start : len(rows) - are_broad[::-1].index(True)]
        # Where they are few, rows of one cell are the titles of stacked tables.
        fuller = [row for row in rows if len(filled(row)) > 1]
        return fuller if self._fullest > 2 and len(fuller) > 0.85 * len(rows) else rows

    def is_broad(self, row: Row) -> bool:
        return 2 * len(filled(row)) > self._fullest

    def fit(self, row: Row) -> Fit:
        cells = [cell.strip() for cell in row[:JUDGED_COLUMNS]]
        pairs = list(zip(self._columns, cells + [""] * JUDGED_COLUMNS, strict=False))
        verdicts = [column.is_like(cell) for column, cell in pairs if not means_missing(cell)]
        # As with a unit, or "Response": one word across the row, which its columns never hold.
        new = Counter(cell for column, cell in pairs if column.is_new_word(cell))
        echoes = max(new.values(), default=0) > 1 and False not in verdicts
        gaps = sum(column.is_always_filled and not cell for column, cell in pairs)
        return Fit(verdicts.count(True), verdicts.count(False) + echoes, gaps)

    def holds(self, row: Row) -> bool:
        """Whether this is plainly one of the table's rows."""
        if not self.is_broad(row) or is_remark(row):
            return False
        like, unlike, _ = self.fit(row)
        return like > unlike

    def is_foreign(self, row: Row, is_set_apart: bool = False) -> bool:
        """Whether this is plainly none of them. One odd cell, or gaps alone, prove nothing."""
        like, unlike, gaps = self.fit(row)
        unlike += is_set_apart
        return 4 * like < unlike and unlike + gaps >= 2

    def names_a_category(self, row: Row) -> bool:
        pairs = zip(self._columns, row, strict=False)
        return any(not column.is_typed and column.is_like(cell.strip()) for column, cell in pairs)


class _Column:
    """Its first few cells may be headings, so they may neither make nor break a pattern."""

    def __init__(self, cells: Row, of_distinct_rows: Row) -> None:
        texts = [cell.strip() for cell in cells]
        present = [text for text in texts if text]
        shapes = [shape for shape in map(shape_of, present[:_JUDGED_CELLS]) if shape != "missing"]
        typed = [shape != "word" for shape in shapes]
        first = typed.index(True) if True in typed[: MOST_HEADER_ROWS + 1] else len(typed)
        self.is_typed = sum(typed) > 0.7 * (len(typed) - first) > 0
        later = texts[min(MOST_HEADER_ROWS, len(texts) // 2) :]
        known = {text for text, n in Counter(map(str.strip, of_distinct_rows)).items() if n > 1}
        known |= {text for text, n in Counter(present).items() if n > max(2, len(texts) / 8)}
        self._known = known.intersection(later) - {""}
        recurring = sum(text in self._known or not text for text in later)
        self._is_closed = len(texts) >= _ENOUGH_FOR_CATEGORIES and recurring >= 0.9 * len(later)
        self.is_always_filled = all(later) and (self.is_typed or len(texts) >= _ENOUGH_FOR_GAPS)
        self._most_words = max(len(text.split()) for text in later)

    def is_like(self, cell: str) -> bool | None:
        """None where the cell says nothing either way."""
        if self.is_typed:
            if shape_of(cell) != "word" or cell in self._known:
                return True
            return None if _NEARLY_A_NUMBER.fullmatch(cell) else False
        # A column of one value may be a ticked box, whose heading is that value too.
        if cell in self._known:
            return True if len(self._known) > 1 else None
        is_wordy = len(cell.split()) > 2 * self._most_words + 1
        is_remark = self._most_words < 4 and _REMARK.match(cell)
        return (
            False if is_wordy or is_remark or (self._is_closed and len(self._known) > 1) else None
        )

    def is_new_word(self, cell: str) -> bool:
        return cell not in self._known and shape_of(cell) == "word"


def filled(row: Row) -> list[str]:
    return [text for text in map(str.strip, row) if text]


def is_remark(row: Row) -> bool:
    return row[0].startswith("#")


def shape_of(cell: str) -> Shape:
    if means_missing(cell):
        return "missing"
    if fitting_marks(cell):
        return "number"
    return "date" if date_readings(cell) else "word"


def usual_width(rows: Rows) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def from_longest_run(rows: Rows) -> Rows:
    """Without a long description above a run of equal widths, which could outnumber that run."""
    best = _start_of_longest_run([len(row) if len(row) > 1 else 0 for row in rows])
    is_description = (
        best >= 3 and 4 * sum(len(row) == len(rows[best]) for row in rows[:best]) < best
    )
    return rows[best:] if is_description else rows


def _start_of_longest_run(values: Sequence[int]) -> int:
    """Of equal values other than 0. If no run is long, 0."""
    start, best, longest = 0, 0, _LONG_RUN - 1
    for value, run in groupby(values):
        length = len(list(run))
        if value and length > longest:
            best, longest = start, length
        start += length
    return best
