"""Which decimal mark and which order of day and month a column shows that it uses."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import polars as pl

from epredict.tables.options import DateOrder, DecimalMark
from epredict.tables.parsing.dates import date_readings
from epredict.tables.parsing.numbers import AMBIGUOUS, fitting_marks
from epredict.tables.parsing.raw_columns import sample_of

Convention = TypeVar("Convention")

_YEAR_LAST = r"^\s*([0-9]{1,2}[-/.]\s?[0-9]{1,2}[-/.]\s?[0-9]{2,4})"


@dataclass(frozen=True)
class Evidence(Generic[Convention]):
    """The conventions that some values can only be read with, and a value that fits both."""

    shown: frozenset[Convention] = frozenset()
    doubtful: str | None = None

    @property
    def only(self) -> Convention | None:
        return next(iter(self.shown)) if len(self.shown) == 1 else None


def decimal_evidence(texts: pl.Series, sample: list[str]) -> Evidence[DecimalMark]:
    shown = _marks_shown(sample)
    if len(shown) == 1:
        return Evidence(shown)
    marked = texts.filter(texts.str.contains_any([".", ","]))
    if marked.is_empty():
        return Evidence()
    ambiguous = marked.str.contains(AMBIGUOUS)
    telling, doubtful = marked.filter(~ambiguous), marked.filter(ambiguous)
    for mark in ".,":
        shown |= _marks_shown(sample_of(telling.filter(_has(telling, mark))))
    # 1,234 is the more doubtful, since 1.234 is a number as it stands.
    examples = doubtful.filter(_has(doubtful, ",")).head(1).to_list() + doubtful.head(1).to_list()
    return Evidence(shown, examples[0].strip() if examples else None)


def _has(texts: pl.Series, mark: str) -> pl.Series:
    return texts.str.contains(mark, literal=True)


def _marks_shown(texts: list[str]) -> frozenset[DecimalMark]:
    return frozenset(marks[0] for marks in map(fitting_marks, texts) if len(marks) == 1)


def order_evidence(texts: pl.Series) -> Evidence[DateOrder]:
    shown: set[DateOrder] = set()
    doubtful = None
    dates = texts.filter(texts.str.contains(_YEAR_LAST)).str.extract(_YEAR_LAST)
    for text in dates.unique(maintain_order=True).to_list():
        readings = date_readings(text)
        if len(readings) == 1:
            shown.update(readings)
        elif len(set(readings.values())) == 2:
            doubtful = doubtful or text
    return Evidence(frozenset(shown), doubtful)
