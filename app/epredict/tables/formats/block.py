"""What the rows of a table have in common, to tell them from titles, headings and notes."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from epredict.tables.formats.column_pattern import ColumnPattern
from epredict.tables.parsing.numbers import means_missing

Row = Sequence[str]
Rows = Sequence[Row]

JUDGED_COLUMNS = 60
_LONG_RUN = 10
_RULE = re.compile(r"[-=_+ ]*[-=_]{3}[-=_+ ]*")


class Fit(NamedTuple):
    """How many of a row's cells are like their columns, could well be in them, and are unlike them.

    `gaps` are its blanks in columns that have no other.
    """

    like: int
    plausible: int
    unlike: int
    gaps: int


class Block:
    """The rows that agree with one another, among some that are not blank."""

    def __init__(self, rows: Rows) -> None:
        rows = without_remarks(rows)
        self.width = usual_width(from_longest_run(rows))
        rows = [row for row in rows if len(row) == self.width]
        self._fullest = max((len(filled(row)) for row in rows), default=0)
        body = [tuple(row[:JUDGED_COLUMNS]) for row in self._without_asides(rows)]
        self._has_a_pattern = len(body) > 1
        # A row that comes twice may be a header that was repeated.
        columns = zip(zip(*body, strict=True), zip(*dict.fromkeys(body), strict=True), strict=True)
        self._columns = [ColumnPattern(*pair) for pair in columns]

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
        judged = [(column.judge(cell), cell) for column, cell in pairs if not means_missing(cell)]
        counts = Counter(verdict for verdict, _ in judged)
        # One word across the row, such as "absent", is one oddity and not several.
        unlike = len({cell for verdict, cell in judged if verdict == "unlike"})
        new = Counter(cell for verdict, cell in judged if verdict == "new")
        if (echoes := max(new.values(), default=0)) > 1:
            unlike += 2 if echoes == len(judged) else 1
        # Two units outweigh a number or two, since 1 and 1e-3 are units as well.
        unlike += 3 * counts["alien"] ** 2 + 2 * bool(_RULE.fullmatch("".join(cells)))
        gaps = sum(column.is_always_filled and not cell for column, cell in pairs)
        return Fit(counts["like"], counts["plausible"], unlike, gaps)

    def holds(self, row: Row) -> bool:
        """Whether this is plainly one of the table's rows."""
        if not self.is_broad(row) or is_remark(row):
            return False
        fit = self.fit(row)
        return fit.like > fit.unlike

    def is_foreign(self, row: Row, is_set_apart: bool = False) -> bool:
        """Whether this is plainly none of them. One odd cell, or gaps alone, prove nothing."""
        like, plausible, unlike, gaps = self.fit(row)
        unlike += is_set_apart
        return self._has_a_pattern and 4 * like + 2 * plausible < unlike and unlike + gaps >= 2

    def names_a_category(self, row: Row) -> bool:
        pairs = zip(self._columns, row, strict=False)
        words = ((column, cell.strip()) for column, cell in pairs if cell.strip())
        return any(not column.is_typed and column.judge(cell) == "like" for column, cell in words)


def filled(row: Row) -> list[str]:
    return [text for text in map(str.strip, row) if text]


def is_remark(row: Row) -> bool:
    return row[0].startswith("#")


def without_remarks(rows: Rows) -> Rows:
    """Where every row starts with #, as with order numbers or colours, none is a remark."""
    others = [row for row in rows if not is_remark(row)]
    return others or rows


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
