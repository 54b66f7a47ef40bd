"""When two spellings are one category. Stored predictors rely on these rules never changing."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from hashlib import blake2b

Scalar = str | int | float | bool

_WHOLE = re.compile(r"[+-]?(?:0|[1-9][0-9]*)(?:\.0*)?")
# "12E4" is more often a code than a number, so a capital E needs a sign or a point before it.
_FRACTION = re.compile(
    r"[+-]?(?:(?:(?:0|[1-9][0-9]*)\.[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
    r"|[1-9][0-9]*(?:e|[eE][+-])[0-9]{1,3})"
)
_KEY_BITS = 52


def canonical_text(value: Scalar) -> str:
    """One spelling for values that mean the same.

    >>> [canonical_text(value) for value in (1.0, "1.0", "TRUE", " a  b ", "007")]
    ['1', '1', 'true', 'a b', '007']
    """
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return _float_text(value)
    text = " ".join(str(value).split())
    if _WHOLE.fullmatch(text):
        digits = text.partition(".")[0].removeprefix("+")
        return "0" if digits == "-0" else digits
    if _FRACTION.fullmatch(text) and math.isfinite(number := float(text)):
        return _float_text(number)
    return text.lower() if text.lower() in ("true", "false") else text


def _float_text(number: float) -> str:
    shortest = repr(float(number))
    # Through the shortest spelling, so that 1e23 is a one and zeros.
    return str(int(Decimal(shortest))) if number.is_integer() else shortest


def folded(text: str) -> str:
    """Text without the differences of letter case and Unicode composition."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).casefold())


def text_key(name: str) -> float:
    """A hash of a category's name that a float holds exactly, so no table of codes is needed."""
    digest = blake2b(folded(name).encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return float(int.from_bytes(digest, "big") >> (64 - _KEY_BITS))


def sort_labels(labels: Iterable[str]) -> list[str]:
    """In numeric order if all are numbers, else by code point."""
    ordered = sorted(labels)
    if all(label.isdecimal() or _is_number(label) for label in ordered):
        ordered.sort(key=Decimal)
    return ordered


def _is_number(text: str) -> bool:
    return bool(_WHOLE.fullmatch(text) or _FRACTION.fullmatch(text))
