"""Numbers that are written with a unit. No unit is ever converted to another, but for times."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.message_format import quoted
from epredict.tables.options import DecimalMark
from epredict.tables.parsing.durations import parse_clock, parse_duration, time_text
from epredict.tables.parsing.numbers import (
    CURRENCY,
    json_number,
    parse_number,
    parse_numbers,
    unambiguous_text,
)
from epredict.tables.parsing.raw_columns import spread_over

_POWERS = {"k": 3, "K": 3, "M": 6, "B": 9, "bn": 9, "T": 12}
# As in kg, °C, sq. ft, m2 and /h. Both Python and polars run this.
_WORD = r"""(?:[^\W\d_]|[°℃℉㎀-㏟/"″])(?:[^\W\d_]|[°/²³. ]){0,19}[23]?"""
WITH_WORD = rf"^\s*(.{{0,40}}?[0-9])\s{{0,3}}({_WORD})\s*$"
_WITH_WORD, _CURRENCY = re.compile(WITH_WORD), re.compile(CURRENCY)
PERCENT = "[%％]"
_SAME_CURRENCY = {"￥": "¥", "円": "¥", "元": "¥", "원": "₩", "US$": "$"}
# Letter case tells milli from mega, and bits from bytes.
_TELLING_CASE = re.compile(r"^[mM](?=[a-zA-Z]{0,2}(?:/|$))|(?<=^[kKmMgGtT])[bB]")

_DESCRIPTIONS = {
    "plain": "a number",
    "multiples": "a number, perhaps with K, M, B or T",
    "clock": "a time such as 13:08",
    "stopwatch": "minutes and seconds, such as 45:30",
    "duration": "a length of time, such as 2h 50m",
}


@dataclass(frozen=True)
class Unit:
    """How a column writes its numbers: $5, 1.37 kg, 698K, 13:08, 45:30 or 2h 50m.

    A plain number is taken to be in the unit. For times, that is seconds.
    """

    form: Literal["plain", "word", "multiples", "clock", "stopwatch", "duration"]
    word: str = ""
    # Empty if any will do.
    currency: str = ""

    @property
    def is_time(self) -> bool:
        return self.form in ("clock", "stopwatch", "duration")

    @property
    def other_signs(self) -> str:
        """A pattern for what puts a number in another unit, as in 12% or $5 among kilograms."""
        may_be_money = self.currency or self.form in ("plain", "multiples")
        return PERCENT if may_be_money else f"{PERCENT}|{CURRENCY}"

    @property
    def is_well_formed(self) -> bool:
        has_its_word = re.fullmatch(_WORD, self.word) if self.form == "word" else not self.word
        return bool(has_its_word) and currency_of(self.currency) == self.currency

    @property
    def description(self) -> str:
        own = _DESCRIPTIONS.get(self.form) or f"a number in {quoted(self.word)}"
        return f"{own} ({self.currency})" if self.currency else own

    def parse(self, text: str, decimal: DecimalMark) -> float | None:
        if self.currency and currency_of(text) not in ("", self.currency):
            return None
        if (number := parse_number(text, decimal)) is None:
            return self.parse_marked(text, decimal)
        return None if re.search(self.other_signs, text) else number

    def parse_marked(self, text: str, decimal: DecimalMark) -> float | None:
        """The number, if the text itself shows this unit."""
        if self.form == "duration":
            return parse_duration(text)
        if self.is_time:
            return parse_clock(text, starts_with_minutes=self.form == "stopwatch")
        amount, word = split_unit(text)
        if not word or (number := parse_number(amount, decimal)) is None:
            return None
        if self.form == "multiples" and word in _POWERS:
            # In floats, 1.005 × 1000 falls short of 1005.
            number = float(Decimal(repr(number)).scaleb(_POWERS[word]))
            return number if math.isfinite(number) else None
        return number if self.form == "word" and word_key(word) == word_key(self.word) else None

    def text(self, number: float, decimal: DecimalMark) -> str | None:
        """A spelling that reads back as the number. None where the plain number says as much."""
        if self.is_time:
            return time_text(number, as_clock=self.form != "duration")
        if self.form != "word" or (plain := json_number(number)) is None:
            return None
        amount = unambiguous_text(plain) if decimal == "," else str(plain)
        # No exponent can follow a currency's sign.
        return f"{self.currency * ('e' not in amount)}{amount} {self.word}"


def parse_amounts(cells: pl.Series, decimal: DecimalMark, unit: Unit | None) -> Floats:
    """`Unit.parse` for a column, with NaN for None."""
    numbers = parse_numbers(cells, decimal)
    if unit is None or cells.dtype != pl.String:
        return numbers
    numbers[cells.str.contains(unit.other_signs).fill_null(False).to_numpy()] = np.nan
    if unit.form != "plain":
        rest = cells.filter(unread := np.isnan(numbers))
        distinct = rest.drop_nulls().unique()
        read = [unit.parse_marked(text, decimal) for text in distinct.to_list()]
        numbers[unread] = spread_over(rest, distinct, np.array(read, np.float64))
    if unit.currency:
        numbers[(currencies(cells) != unit.currency).fill_null(False).to_numpy()] = np.nan
    return numbers


def split_unit(text: str) -> tuple[str, str]:
    """
    >>> split_unit("1.37kg"), split_unit("80 sq ft"), split_unit("2h 50m")[0]
    (('1.37', 'kg'), ('80', 'sq ft'), '2h 50')
    """
    match = _WITH_WORD.match(text)
    return (match[1], match[2].rstrip()) if match else (text, "")


def amounts_of(texts: pl.Series) -> pl.Series:
    """The cells without their units."""
    return texts.str.extract(WITH_WORD, 1).fill_null(texts)


def word_key(word: str) -> str:
    """The same for two spellings of a unit.

    >>> [word_key(word) for word in ("Lbs.", "lb", "ms", "mW", "MW", "KB", "kb")]
    ['lb', 'lb', 'ms', 'mw', 'mwM', 'kbB', 'kb']
    """
    word = word.replace(".", "").replace(" ", "").replace("²", "2").replace("³", "3")
    word = word[:-1] if len(word) > 2 and word[-1] in "sS" else word
    return word.casefold() + "".join(filter(str.isupper, _TELLING_CASE.findall(word)))


def currency_of(text: str) -> str:
    match = _CURRENCY.search(text)
    return _SAME_CURRENCY.get(match[0], match[0]) if match else ""


def currencies(texts: pl.Series) -> pl.Series:
    return texts.str.extract(CURRENCY, 0).replace(_SAME_CURRENCY)
