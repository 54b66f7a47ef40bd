"""Which unit a column's cells show, and what to say of it."""

import re
from collections import Counter

import numpy as np
import polars as pl

from epredict.message_format import counted, listed, quoted
from epredict.tables.parsing.numbers import fitting_marks, means_missing, parse_numbers
from epredict.tables.parsing.raw_columns import commonest_first
from epredict.tables.parsing.units import (
    WITH_WORD,
    Unit,
    currencies,
    currency_of,
    split_unit,
    word_key,
)

_MULTIPLES, _CLOCK, _STOPWATCH = Unit("multiples"), Unit("clock"), Unit("stopwatch")
_NEAR_A_DIGIT = re.compile(r"\s*.{0,4}[0-9]")
# Alone, 12B is a flat or a size, and 300 K a temperature.
_SURE_MULTIPLE = re.compile(r"[0-9][kKM]\s*$")
_MANY, _FEWEST = 10, 3
_ORDINALS = ("nd", "rd", "th")
_TWO_PARTS, _THREE_PARTS = r"^\s*[0-9]+:[0-9]{2}\s*$", "[0-9]:[0-9]{2}:[0-9]"
# 45:30 is no time of day, and 1:23.4 has tenths of a second.
_MINUTES_FIRST = (
    r"^\s*(?:(?:2[5-9]|[3-9][0-9]|[1-9][0-9]{2,}):[0-9]{2}|[0-9]+:[0-9]{2}[.,][0-9]+)\s*$"
)
_READINGS = {
    "multiples": "numbers, with K for a thousand, M a million, B a billion and T a trillion",
    "clock": "seconds, with the hours first: 1:30 is 5400",
    "stopwatch": "seconds, with the minutes first: 1:30 is 90",
    "duration": "seconds: 1h 30m is 5400",
}


def find_unit(texts: pl.Series, sample: list[str]) -> Unit | None:
    """The unit that fits the most cells. Others may be mixed in."""
    present = [text for text in sample if not means_missing(text)]
    marked = [text for text in present if not fitting_marks(text)]
    if not any(map(_NEAR_A_DIGIT.match, marked)):
        return None
    fits = {
        unit: sum(unit.parse_marked(text, ".") is not None for text in marked)
        for unit in _candidates(texts, marked)
    }
    unit = max(fits, key=fits.__getitem__)
    if unit == _MULTIPLES:
        # Small numbers have no letter, so those that do may be few.
        return unit if 2 * fits[unit] > len(marked) else None
    # With several units none may fit half, but neither does any letter of the seats 12A to 31D.
    is_a_letter = len(unit.word) == 1 and unit.word.isupper()
    is_common = (2 if is_a_letter or unit.is_time else 4) * fits[unit] >= len(present)
    is_ordinal = any(split_unit(text)[1].lower() in _ORDINALS for text in marked)
    return unit if is_common and 2 * len(marked) > len(present) and not is_ordinal else None


def _candidates(texts: pl.Series, marked: list[str]) -> list[Unit]:
    """The first wins a tie, so that 90 min stays 90, and 1 pm is a time."""
    units = [_STOPWATCH if texts.str.contains(_MINUTES_FIRST).any() else _CLOCK]
    if any(map(_SURE_MULTIPLE.search, marked)):
        units.append(_MULTIPLES)
    words = Counter(word for amount, word in map(split_unit, marked) if fitting_marks(amount))
    keys = Counter(map(word_key, words.elements()))
    if words:
        units.append(Unit("word", max(words, key=lambda own: (keys[word_key(own)], words[own]))))
    return [*units, Unit("duration")]


def are_many_amounts(texts: pl.Series) -> bool:
    """A few values that recur, such as three doses, lose nothing as categories."""
    distinct = (present := texts.drop_nulls()).n_unique()
    return distinct >= _MANY or (distinct >= _FEWEST and 2 * distinct > len(present))


def currencies_shown(texts: pl.Series, sample: list[str]) -> list[str]:
    return commonest_first(currencies(texts)).to_list() if currency_of("".join(sample)) else []


def mixture_of_clocks(texts: pl.Series, unit: Unit) -> str | None:
    """Beside 1:02:10, 4:13 may be four minutes or four hours."""
    if unit == _CLOCK and all(texts.str.contains(own).any() for own in (_TWO_PARTS, _THREE_PARTS)):
        return "mixes times of two parts and of three, such as 4:13 and 1:02:10"
    return None


def mixture_of_units(texts: pl.Series) -> str | None:
    words = commonest_first(texts.str.extract(WITH_WORD, 2).str.strip_chars()).to_list()
    distinct = {word_key(word): word for word in reversed(words)}
    named = [word for word in words if distinct[word_key(word)] == word]
    return f"mixes the units {listed(named)}" if len(named) > 1 else None


def reading_of(unit: Unit, name: str, texts: pl.Series) -> str:
    reading = _READINGS.get(unit.form) or f"numbers in {quoted(unit.word)}"
    if unit != _MULTIPLES and (plain := int((np.abs(parse_numbers(texts)) > 0).sum())):
        reading += f". That includes {counted(plain, 'cell')} with no unit"
    remedy = f"If it holds codes, upload the file with {quoted(f'type={name}:category')}."
    return f"is read as {reading}. {remedy}"
