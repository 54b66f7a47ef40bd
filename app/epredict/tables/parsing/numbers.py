"""Numbers as people write them. One grammar serves a single value and a whole column."""

import math
import re

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.options import DecimalMark

_MISSING_WORDS = ("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "\\n")
MISSING_MARKERS = ("", "?", "-", "--", "–", "—", ".", *_MISSING_WORDS)

# What polars trims. Python's own `strip` takes four control characters more.
WHITE_SPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009"
    "\u200a\u2028\u2029\u202f\u205f\u3000"
)
_GAPS = " \xa0\u2009\u202f"
_CURRENCIES = "$€£¥￥₹₽₩₺₪₫₴฿₱₦円元원"
_DOLLAR_PREFIXES = ("R", "US", "A", "C", "HK", "NZ", "S")
CURRENCY = f"(?:[{_CURRENCIES}]|(?:{'|'.join(_DOLLAR_PREFIXES)})[$])"
_ORNAMENTS = dict.fromkeys(_GAPS + _CURRENCIES + "".join(_DOLLAR_PREFIXES) + "'’)", "") | {
    "(": "-",
    "−": "-",
    "%": "e-2",
}
# The digits and signs that East Asian keyboards type.
_FULL_WIDTH = {chr(ord(narrow) + 0xFEE0): narrow for narrow in "0123456789.,+-%"}
_TO_NARROW = str.maketrans(_FULL_WIDTH)
_OTHER: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}

# 1,234 and 1.234: a thousand and more, or one and a bit.
AMBIGUOUS = r"^[^0-9.,]*[1-9][0-9]{0,2}[.,][0-9]{3}[^0-9.,]*$"


def _grammar(decimal: DecimalMark) -> str:
    point, group = f"[{decimal}]", f"[{_OTHER[decimal]}]"
    gap, sign, currency = f"[{_GAPS}]*", "[+−-]?", CURRENCY
    thousands = f"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{3}})+|(?:[{_GAPS}'’][0-9]{{3}})+)"
    lakhs = f"|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}" if decimal == "." else ""
    plain = f"(?:[0-9]+(?:{point}[0-9]*)?|{point}[0-9]+)"
    amount = f"(?:{plain}|(?:{thousands}{lakhs})(?:{point}[0-9]+)?)"
    unsigned = f"(?:{currency}{gap}{amount}|{amount}(?:{gap}(?:{currency}|%))?)"
    # Ledgers put the minus last. It must follow a digit, since 5,- and 5.- are prices of 5.
    digits = f"(?:(?:[0-9]*{point})?[0-9]+|(?:{thousands}{lakhs})(?:{point}[0-9]+)?)"
    minus_last = f"(?:{currency}{gap})?{digits}[−-]|{digits}[−-]{gap}{currency}"
    return (
        f"^(?:{sign}{plain}(?:[eE][+-]?[0-9]+)?|{sign}{unsigned}|{minus_last}"
        f"|{currency}{gap}{sign}{amount}|[(]{unsigned}[)]|{currency}{gap}[(]{amount}[)])$"
    )


_GRAMMARS = {mark: _grammar(mark) for mark in _OTHER}
_PATTERNS = {mark: re.compile(grammar) for mark, grammar in _GRAMMARS.items()}
_REWRITES = {mark: _ORNAMENTS | {other: "", mark: "."} for mark, other in _OTHER.items()}
_TRANSLATIONS = {mark: str.maketrans(rewrite) for mark, rewrite in _REWRITES.items()}


def means_missing(text: str) -> bool:
    """Whether a number column would take this text as missing."""
    return text.strip(WHITE_SPACE).lower() in MISSING_MARKERS


def marked_missing(texts: pl.Series) -> pl.Series:
    return texts.str.strip_chars().str.to_lowercase().is_in(MISSING_MARKERS).fill_null(True)


def _tidied(text: str) -> str:
    return (text if text.isascii() else text.translate(_TO_NARROW)).strip(WHITE_SPACE)


def fitting_marks(text: str) -> list[DecimalMark]:
    """The decimal marks with which the text is a number."""
    text = _tidied(text)
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]


def parse_number(text: str, decimal: DecimalMark = ".") -> float | None:
    """The finite number that the text spells. `decimal` settles what could be read both ways."""
    text = _tidied(text)
    for mark in (decimal, _OTHER[decimal]):
        if _PATTERNS[mark].fullmatch(text):
            bare = text.translate(_TRANSLATIONS[mark])
            number = -float(bare[:-1]) if bare.endswith("-") else float(bare)
            return number + 0.0 if math.isfinite(number) else None
    return None


def parse_numbers(cells: pl.Series, decimal: DecimalMark = ".") -> Floats:
    """`parse_number` for a column, with NaN for None."""
    if cells.dtype != pl.String:
        numbers = cells.cast(pl.Float64)
    else:
        numbers = _plain_numbers(cells, decimal)
        if numbers.null_count() > cells.null_count():
            rest = (numbers.is_null() & cells.is_not_null()).arg_true()
            numbers = numbers.scatter(rest, _ornate_numbers(cells.gather(rest), decimal))
    values: Floats = numbers.to_numpy() + 0.0
    values[np.isinf(values)] = np.nan
    return values


def _plain_numbers(texts: pl.Series, decimal: DecimalMark) -> pl.Series:
    if decimal == ",":
        # A point is spoilt on purpose, since it may mark thousands.
        texts = texts.str.replace_many([",", "."], [".", "_"])
    return texts.cast(pl.Float64, strict=False)


def _ornate_numbers(texts: pl.Series, decimal: DecimalMark) -> pl.Series:
    texts = texts.str.strip_chars()
    numbers = _plain_numbers(texts, decimal)
    if not numbers.null_count():
        return numbers
    texts = texts.str.replace_many(_FULL_WIDTH)
    for mark in (decimal, _OTHER[decimal]):
        fits = (numbers.is_null() & texts.str.contains(_GRAMMARS[mark])).arg_true()
        if len(fits):
            bare = texts.gather(fits).str.replace_many(_REWRITES[mark])
            if bare.str.ends_with("-").any():
                bare = bare.str.replace(r"^(.+)-$", "-${1}")
            numbers = numbers.scatter(fits, bare.cast(pl.Float64, strict=False))
    return numbers


def json_number(number: float) -> int | float | None:
    if math.isnan(number):
        return None
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


def unambiguous_text(number: int | float) -> str:
    """A typed number as text that no decimal mark reads differently."""
    text = repr(number)
    return text + "0" if re.match(AMBIGUOUS, text) else text
