"""What a column's cells have in common, and how another cell compares with them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from epredict.tables.parsing.dates import date_readings
from epredict.tables.parsing.numbers import fitting_marks, means_missing

Shape = Literal["missing", "number", "date", "word"]
# A "new" value is one that a column of categories lacks. An "alien" is of a kind that no data is.
Verdict = Literal["like", "plausible", "new", "unlike", "alien"] | None

MOST_HEADER_ROWS = 5
_JUDGED_CELLS, _ENOUGH_FOR_CATEGORIES, _ENOUGH_FOR_GAPS, _PROSE_WORDS = 30, 10, 4, 4
# Such as <5 or 3+, which are no numbers but belong among them.
_NEARLY_A_NUMBER = re.compile(r"[<>≤≥~]=?\s?-?[.,]?\d\S*|\d+\+")
_UNIT = re.compile(
    r"[(\[].*[)\]]|\D*[%°‰]\D*|[a-zµμ]+\d?/[a-zµμ]+\d?|[kMGdcmµμun]?(?:m|g|s|l|L|Hz|Pa|V|W|J|mol)"
    r"|(?i:ppm|ppb|deg\w*|utc|min|h|hours|days|years|counts?|usd|eur|gbp)"
)
_REMARK = re.compile(
    r"(?:(?:foot)?notes?|sources?) ?\d?[:.].*|[*†©].*|.*\w:", re.IGNORECASE | re.DOTALL
)
_NO_VALUE = re.compile(r"\{.*\}|.*\w\?", re.DOTALL)


class ColumnPattern:
    """Its first few cells may be headings, so they may neither make nor break a pattern."""

    def __init__(self, cells: Sequence[str], of_distinct_rows: Sequence[str]) -> None:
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
        self._forms = {_form(text) for text in later[-_JUDGED_CELLS:] if text}

    def judge(self, cell: str) -> Verdict:
        """None where the cell says nothing either way."""
        if self.is_typed:
            if shape_of(cell) != "word" or cell in self._known:
                return "like"
            if _UNIT.fullmatch(cell) or _REMARK.fullmatch(cell):
                return "alien"
            return None if _NEARLY_A_NUMBER.fullmatch(cell) else "unlike"
        # A column of one value may be a ticked box, whose heading is that value too.
        if cell in self._known:
            return "like" if len(self._known) > 1 else None
        is_familiar = _form(cell) in self._forms
        if self._most_words >= _PROSE_WORDS and not self._is_closed:
            return "plausible" if is_familiar else None
        if not is_familiar and (_REMARK.fullmatch(cell) or _NO_VALUE.fullmatch(cell)):
            return "alien"
        if len(cell.split()) > 2 * self._most_words + 1:
            return "unlike"
        if self._is_closed:
            return "new" if len(self._known) > 1 else None
        return "plausible" if is_familiar else None


def shape_of(cell: str) -> Shape:
    if means_missing(cell):
        return "missing"
    if fitting_marks(cell):
        return "number"
    return "date" if date_readings(cell) else "word"


def _form(text: str) -> tuple[bool, ...]:
    """Enough to tell `Ann` from `p17`, `id`, `Age?` or `Notes:`, but not from `Mary Lou`."""
    marks = (mark in text[:200] for mark in "{?:*")
    return text[0].isupper(), text[0].islower(), any(map(str.isdigit, text[:20])), *marks
