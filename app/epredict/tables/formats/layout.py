"""Finding the title rows and the header among a sheet's first rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from epredict.errors import Notice
from epredict.phrases import counted, listed
from epredict.tables.options import ReadOptions
from epredict.tables.parsing.dates import date_readings
from epredict.tables.parsing.numbers import fitting_marks, means_missing, parse_number

Rows = Sequence[Sequence[str]]
Shape = Literal["missing", "number", "date", "word"]

_MOST_TITLES = 50
_JUDGED_COLUMNS = 300
_JUDGED_ROWS = 20


@dataclass(frozen=True)
class Layout:
    """How many of the rows are titles, and whether the next is a header."""

    titles: int
    has_header: bool
    warnings: list[Notice]

    def report(self, skipped: int) -> dict[str, Any]:
        return {"header": self.has_header, "skip_rows": skipped}


def find_layout(rows: Rows, options: ReadOptions) -> Layout:
    """`rows` are the first that are not blank, after any that the options skip."""
    titles = _count_titles(rows) if options.skip_rows is None else 0
    warnings = []
    if titles:
        texts = [" ".join(_filled(row)) for row in rows[:titles]]
        detail = (
            f"Skipped {counted(titles, 'title row')} above the table: {listed(texts)}. "
            "If that is wrong, upload the file with the `skip_rows` parameter."
        )
        warnings.append(Notice(code="title_rows", detail=detail))
    if options.header is not None:
        return Layout(titles, options.header, warnings)
    has_header, sure = _judge_header(rows[titles], rows[titles + 1 :])
    if not sure:
        detail = (
            f"The first row ({listed(_filled(rows[titles]))}) is taken as "
            f"{'the header' if has_header else 'data'}. If that is wrong, upload the file with "
            f"`header={'false' if has_header else 'true'}`."
        )
        warnings.append(Notice(code="header_guessed", detail=detail))
    return Layout(titles, has_header, warnings)


def usual_width(rows: Rows) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _filled(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _shape(cell: str) -> Shape:
    if means_missing(cell):
        return "missing"
    if fitting_marks(cell):
        return "number"
    return "date" if date_readings(cell) else "word"


def _count_titles(rows: Rows) -> int:
    width = usual_width([row for row in rows if not row[0].startswith("#")])
    remarks = next((index for index, row in enumerate(rows) if not row[0].startswith("#")), 0)
    if remarks and _judge_header(rows[remarks], rows[remarks + 1 :]) == (True, True):
        return remarks + _count_titles(rows[remarks:])
    fullest = max(len(_filled(row)) for row in rows)
    for index, row in enumerate(rows[:_MOST_TITLES]):
        if not _could_be_title(row, width, fullest):
            return index if index and _ends_titles(rows, index) else _count_comments(rows, width)
    return _count_comments(rows[:-1], width)


def _is_comment(row: Sequence[str], width: int) -> bool:
    return row[0].startswith("#") and (len(row) != width or len(_filled(row)) == 1 < width)


def _count_comments(rows: Rows, width: int) -> int:
    return next((i for i, row in enumerate(rows) if not _is_comment(row, width)), len(rows))


def _could_be_title(row: Sequence[str], width: int, fullest: int) -> bool:
    filled = len(_filled(row))
    if fullest == 2 and len(row) == 2 and not row[0].strip():
        return False  # An unnamed index beside one column.
    is_thin = filled == 1 < fullest or 2 * filled <= fullest
    return is_thin or len(row) < width or _is_comment(row, width)


def _ends_titles(rows: Rows, index: int) -> bool:
    """Whether the thin rows above this one are titles, and not a header or sparse data."""
    above, row = rows[:index], rows[index]
    if all(len(title) == 1 for title in above):
        return True
    has_header, sure = _judge_header(row, rows[index + 1 :])
    single = all(len(_filled(title)) == 1 for title in above)
    if single and len(row) > 3 and all(_is_caption(title[0], rows[index:]) for title in above):
        return True
    return has_header and (single or (sure and _stands_out(row, rows[index + 1 :])))


def _is_caption(cell: str, body: Rows) -> bool:
    return _shape(cell) == "word" and all(cell != row[0] for row in body)


def _stands_out(row: Sequence[str], body: Rows) -> bool:
    return any(column.is_name_over_values for column in _columns(row, body))


class _Top:
    """A first cell, and the cells below it."""

    def __init__(self, cell: str, below: list[str]) -> None:
        self.cell, self.shape = cell.strip(), _shape(cell)
        self.below = [text.strip() for text in below if not means_missing(text)]
        shapes = Counter(map(_shape, self.below[:_JUDGED_ROWS])).most_common(1)
        self.usual = shapes[0][0] if shapes else "missing"

    @property
    def is_value(self) -> bool:
        return self.shape in ("number", "date") and not self.is_name_over_values

    @property
    def is_name_over_values(self) -> bool:
        return self.usual in ("number", "date") and self.shape not in (self.usual, "missing")

    @property
    def recurs(self) -> bool:
        return self.shape == "word" and self.cell in self.below

    @property
    def is_odd_one_out(self) -> bool:
        """A word never seen again in a column whose other words recur."""
        recurring = 2 * len(set(self.below)) <= len(self.below) > 0
        return self.shape == self.usual == "word" and recurring and not self.recurs


def _columns(first: Sequence[str], body: Rows) -> list[_Top]:
    width = len(first)
    positions = range(width) if width <= _JUDGED_COLUMNS else [*range(_JUDGED_COLUMNS), width - 1]
    return [_Top(first[at], [row[at] for row in body if at < len(row)]) for at in positions]


def _judge_header(first: Sequence[str], body: Rows) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether the evidence is clear."""
    others = [row for row in body if row != first]
    columns = _columns(first, others)
    names = sum(column.is_name_over_values for column in columns)
    values = [column for column in columns if column.is_value]
    recurring = sum(column.recurs for column in columns)
    odd = sum(column.is_odd_one_out for column in columns)
    if names:
        is_header = names >= len(values) or (
            not recurring and (odd or _ascend(values) or _name_fractions(values))
        )
        return bool(is_header), not values or bool(is_header and (odd or names > 2 * len(values)))
    if not values:
        is_header = recurring <= odd and not (recurring and _has_repeats(first))
        return is_header, (odd > 0) != (recurring > 0)
    if not recurring and odd and _name_fractions(values):
        return True, True
    if not recurring and _are_numbered_names(values, others, odd > 0):
        return True, odd > 0
    if not first[0].strip() and _counts_rows(columns[0]):
        return True, False
    return False, recurring > 0 or not (odd or (_ascend(values) and len(values) > 2))


def _has_repeats(row: Sequence[str]) -> bool:
    return len(set(_filled(row))) < len(_filled(row))


def _counts_rows(column: _Top) -> bool:
    counts = (list(map(str, range(start, start + len(column.below)))) for start in (0, 1))
    return len(column.below) > 2 and column.below in counts


def _numbers(cells: Sequence[str]) -> list[float]:
    return [number for cell in cells if (number := parse_number(cell)) is not None]


def _ascend(values: list[_Top]) -> bool:
    numbers = _numbers([column.cell for column in values])
    return len(numbers) == len(values) and all(a < b for a, b in pairwise(numbers))


def _name_fractions(values: list[_Top]) -> bool:
    """Different whole numbers over columns of fractions, as labels over their probabilities."""
    below = _numbers([text for column in values for text in column.below[:_JUDGED_ROWS]])
    names = {column.cell for column in values if column.cell.removeprefix("-").isdigit()}
    fractions = sum(0 < number < 1 for number in below)
    return len(names) == len(values) > 1 and fractions > len(below) / 2


def _evenly_spaced(numbers: list[float]) -> bool:
    return len({round(b - a, 6) for a, b in pairwise(numbers[:_JUDGED_COLUMNS])}) == 1


def _are_numbered_names(values: list[_Top], body: Rows, has_odd_word: bool) -> bool:
    """Headers such as 0, 1, 2, or years, or wavelengths: a pattern that the other rows lack."""
    if not body or not _ascend(values):
        return False
    numbers = _numbers([column.cell for column in values])
    below = _numbers([text for column in values for text in column.below[:_JUDGED_ROWS]])
    whole = all(column.cell.isdigit() for column in values)
    if whole and numbers[0] >= 1900 and numbers[-1] <= 2100:
        unlike_years = sum(not 1900 <= number <= 2100 for number in below) > len(below) / 2
        return unlike_years and (has_odd_word or len(numbers) > 1)
    if len(numbers) < 2:
        return False
    if len(numbers) > 2 and any(_evenly_spaced(_numbers(row)) for row in body[:2]):
        return False
    if whole and numbers[0] in (0, 1) and numbers[-1] - numbers[0] == len(numbers) - 1:
        fractions = any(not number.is_integer() for number in below)
        return has_odd_word or fractions or len(numbers) >= (4 if numbers[0] == 0 else 5)
    return len(numbers) >= 4 and (has_odd_word or (len(numbers) > 5 and _evenly_spaced(numbers)))
