"""Whether a table's first row is names or data."""

from collections import Counter
from itertools import pairwise

from epredict.tables.formats.block import Row, Rows, filled
from epredict.tables.formats.column_pattern import shape_of
from epredict.tables.parsing.numbers import means_missing, parse_number

_JUDGED_COLUMNS = 300
_JUDGED_ROWS = 20


class _Top:
    """A first cell, and the cells below it."""

    def __init__(self, cell: str, below: list[str]) -> None:
        self.cell, self.shape = cell.strip(), shape_of(cell)
        self.below = [text.strip() for text in below if not means_missing(text)]
        shapes = Counter(map(shape_of, self.below[:_JUDGED_ROWS])).most_common(1)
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


def _columns(first: Row, body: Rows) -> list[_Top]:
    width = len(first)
    positions = range(width) if width <= _JUDGED_COLUMNS else [*range(_JUDGED_COLUMNS), width - 1]
    return [_Top(first[at], [row[at] for row in body if at < len(row)]) for at in positions]


def judge_header(first: Row, body: Rows) -> tuple[bool, bool]:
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
        is_header = recurring <= odd and not (recurring and has_repeats(first))
        return is_header, (odd > 0) != (recurring > 0)
    if not recurring and odd and _name_fractions(values):
        return True, True
    if not recurring and _are_numbered_names(values, others, odd > 0):
        return True, odd > 0
    if not first[0].strip() and _counts_rows(columns[0]):
        return True, False
    return False, recurring > 0 or not (odd or (_ascend(values) and len(values) > 2))


def stands_out(row: Row, body: Rows) -> bool:
    return any(column.is_name_over_values for column in _columns(row, body))


def counts_up(row: Row) -> bool:
    """Whether its numbers rise in even steps, as years or a plate's columns do."""
    numbers = _numbers(row)
    return len(numbers) > 1 and numbers[0] < numbers[1] and _evenly_spaced(numbers)


def has_repeats(row: Row) -> bool:
    return len(set(filled(row))) < len(filled(row))


def _counts_rows(column: _Top) -> bool:
    counts = (list(map(str, range(start, start + len(column.below)))) for start in (0, 1))
    return len(column.below) > 2 and column.below in counts


def _numbers(cells: Row) -> list[float]:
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
