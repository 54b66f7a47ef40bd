"""One value to one cell, by a predictor's type for its column."""

import math
import re
import sys
from typing import Any

import numpy as np

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed, quoted
from epredict.tables.column_type import ColumnType, EncodedRows
from epredict.tables.parsing.categories import canonical_text, text_key
from epredict.tables.parsing.dates import date_readings, date_text, days_of_milliseconds, parse_date
from epredict.tables.parsing.narrow_floats import NARROW_FLOATS, as_decimal, undo_widening
from epredict.tables.parsing.numbers import means_missing, parse_number
from epredict.tables.parsing.padded_numbers import CategoryNames
from epredict.tables.parsing.units import Unit

LARGEST = sys.float_info.max
MAX_TEXT_LENGTH = 10_000


def invalid_value(row: int | None, name: str, problem: str) -> InvalidInput:
    """`row` counts from 0, and the message from 1."""
    place = "Column" if row is None else f"Row {row + 1}, column"
    return InvalidInput("invalid_value", f"{place} {quoted(name)}: {problem}")


def not_finite(row: int | None, name: str) -> InvalidInput:
    problem = "the value is NaN, infinite or too large. Send null for a missing value."
    return invalid_value(row, name, problem)


def not_in_unit(text: str, unit: Unit) -> str:
    return f"{quoted(text)} is not {unit.description}, as in training. Convert it to that."


def seconds_notice(name: str) -> Notice:
    detail = (
        f"Column {quoted(name)} held times in training, so its plain numbers are read as seconds. "
        "If they count something else, write them as training did."
    )
    return Notice(code="read_as_seconds", detail=detail)


class ValueReader:
    """Reads the values of one column."""

    def __init__(self, column: ColumnType) -> None:
        self.type, self._names = column, CategoryNames(column.categories)
        self.spellings = {text_key(text): text for text in column.categories}
        # Values that need no reading. Text only, since True and 1 are equal as keys.
        self.known: dict[str | None, float] = {text: key for key, text in self.spellings.items()}
        self.known[None] = math.nan
        if column.thousands_mark:
            self.known = {None: math.nan}  # The category shown as 1.234 is not the text "1.234".

    def read(self, value: Any, row: int | None, unseen: dict[float, str]) -> float:
        """The cell for a value. A category outside the type's list is added to `unseen`."""
        if value is None:
            return math.nan
        if not isinstance(value, str):
            value = self._finite_scalar(value, row)
        if self.type.kind == "number":
            return self._number(value, row)
        if self.type.kind == "date":
            return self._date(value, row)
        if self.type.kind == "text":
            return self._text(value, unseen)
        text = self.category_text(value)
        if text is None:
            return math.nan
        key = self.known.get(text) or text_key(text)
        if key not in self.spellings:
            unseen.setdefault(key, text)
        return key

    def can_read(self, text: str) -> bool:
        try:
            self.read(text, None, {})
        except InvalidInput:
            return False
        return True

    def knows(self, value: str | int | float) -> bool:
        """Whether it is one of the type's categories."""
        return text_key(self.category_text(value) or "") in self.spellings

    def category_text(self, value: str | int | float) -> str | None:
        usual = self._usual_text(value)
        return usual and self._names.name(value, usual)

    def _usual_text(self, value: str | int | float) -> str | None:
        if isinstance(value, str) and self.type.made_from:
            if means_missing(value):
                return None
            if value.rstrip().endswith("-") and value.strip() in self.type.categories:
                return value.strip()  # A stored predictor may know 2- as a grade, and not as −2.
            if self.type.made_from == "date":
                days = self._parse_date(value)
                value = value if days is None else str(date_text(days))
            elif not value.strip().isdigit():
                number = self._parse_number(value)
                value = value if number is None else number
            else:
                value = value.strip().lstrip("0") or "0"
        return canonical_text(value) or None

    def as_sent(self, text: str | None) -> str | float | None:
        """A display text as a value that reads back as it, whatever the decimal mark."""
        if text and self.type.made_from == "number" and re.fullmatch(r"-?\d+\.\d{3}", text):
            return float(text) if canonical_text(float(text)) == text else text
        return text

    def report(self, unseen: dict[float, str], encoded: EncodedRows) -> None:
        if not unseen:
            return
        encoded.unseen.update(unseen)
        if self.type.kind == "text":
            encoded.warnings += self._long_text_notices(unseen)
            return
        detail = (
            f"Column {quoted(self.type.name)} has {counted(len(unseen), 'value')} never seen in "
            f"training: {listed(list(unseen.values()))}. The predictor has learned nothing "
            f"about {'it' if len(unseen) == 1 else 'them'}."
        )
        encoded.warnings.append(Notice(code="unseen_category", detail=detail))

    def _text(self, value: str | int | float, texts: dict[float, str]) -> float:
        text = value.strip()[:MAX_TEXT_LENGTH] if isinstance(value, str) else canonical_text(value)
        if not text:
            return math.nan
        # Half of a surrogate pair could be neither stored nor sent back.
        text = text.encode(errors="replace").decode()
        key = text_key(" ".join(text.split()))
        texts.setdefault(key, text)
        return key

    def _long_text_notices(self, texts: dict[float, str]) -> list[Notice]:
        if not (count := sum(len(text) == MAX_TEXT_LENGTH for text in texts.values())):
            return []
        detail = (
            f"Column {quoted(self.type.name)} has {counted(count, 'text')} of {MAX_TEXT_LENGTH:,} "
            "characters or more. Only the first so many are read."
        )
        return [Notice(code="long_text", detail=detail)]

    def _finite_scalar(self, value: Any, row: int | None) -> str | int | float:
        if isinstance(value, NARROW_FLOATS) and self.type.float32_as_decimal:
            value = as_decimal(value)
        elif isinstance(value, np.generic):
            value = value.item()
        if not isinstance(value, int | float):
            problem = f"{quoted(value)} is not a single value. Send a number, a string or null."
            raise invalid_value(row, self.type.name, problem)
        if not -LARGEST <= value <= LARGEST:
            raise not_finite(row, self.type.name)
        return self._unwidened(value)

    def _unwidened(self, number: float) -> float:
        if not self.type.was_float32:
            return number
        decimal = float(undo_widening(np.array([float(number)]))[0])
        # As it came, since it may be a boolean, or have more digits than a float.
        return number if decimal == float(number) else decimal

    def _parse_number(self, text: str) -> float | None:
        usual = self.type.thousands_mark or "," in text
        parse = self.type.unit.parse if self.type.unit else parse_number
        number = parse(text, self.type.decimal if usual else ".")
        return number and self._unwidened(number)

    def _number(self, value: str | int | float, row: int | None) -> float:
        if isinstance(value, str):
            if (number := self._parse_number(value)) is not None:
                return number
            if means_missing(value):
                return math.nan
            if self.type.unit:
                raise invalid_value(row, self.type.name, not_in_unit(value, self.type.unit))
        elif not isinstance(value, bool):
            return value + 0.0
        problem = f"{quoted(value)} is not a finite number. Send a number, or null if missing."
        raise invalid_value(row, self.type.name, problem)

    def _parse_date(self, text: str) -> float | None:
        own = text.removesuffix(".0") if self.type.is_compact else text
        return parse_date(own, self.type.date_order)

    def _date(self, value: str | int | float, row: int | None) -> float:
        text = value if isinstance(value, str) else canonical_text(value)
        if (days := self._parse_date(text)) is not None:
            return days
        if means_missing(text):
            return math.nan
        if not math.isnan(days := days_of_milliseconds(np.array([parse_number(text)], float))[0]):
            return float(days)
        fault = "could be day first or month first" if date_readings(text) else "is not a date"
        raise invalid_value(row, self.type.name, f"{quoted(value)} {fault}. Write YYYY-MM-DD.")
