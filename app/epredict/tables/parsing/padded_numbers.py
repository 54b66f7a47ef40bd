"""Categories such as 3.1 and 3.10, which are one number but two versions, codes or sections."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

from epredict.tables.parsing.categories import Scalar, canonical_text, text_key

Value = TypeVar("Value", bound=Scalar)

_PADDED = re.compile(r"-?(?:0|[1-9][0-9]*)[.,][0-9]*0")


def kept_apart(usual: Mapping[Value, str], declared: bool) -> dict[Value, str]:
    """The values that keep their last zeros, given each value's usual name.

    They do so only in a column where two values differ by nothing else. 1.0 is usually just a 1
    that went through a float, so it keeps its zero only in a column `declared` to hold categories.
    """
    padded = {
        value: spelling
        for value, name in usual.items()
        if (declared or "." in name) and (spelling := _padded_spelling(value, name))
    }
    spellings = {(name, padded.get(value)) for value, name in usual.items()} if padded else ()
    return padded if any(n > 1 for n in Counter(name for name, _ in spellings).values()) else {}


class CategoryNames:
    """Finds a value among categories, some of which may have kept their last zeros."""

    def __init__(self, categories: Iterable[str]) -> None:
        known = dict.fromkeys(categories)
        self.padded = [name for name in known if "." in name and _PADDED.fullmatch(name)]
        # With no 3.2 among the categories, it still means 3.20.
        lone = [name for name in self.padded if canonical_text(name) not in known]
        self._names = {canonical_text(name): name for name in lone}
        self._names |= {name: name for name in self.padded}
        # Where all the values are true or false, 1 and 0 can mean nothing else.
        if known and known.keys() <= {"true", "false"}:
            self._names = {"1": "true", "0": "false"}

    def name(self, value: Scalar, usual: str | None = None) -> str:
        usual = canonical_text(value) if usual is None else usual
        if not self._names:
            return usual
        return self._names.get(_padded_spelling(value, usual)) or self._names.get(usual, usual)

    def key(self, value: Scalar) -> float:
        return text_key(self.name(value))


def _padded_spelling(value: Scalar, usual: str) -> str:
    """The value with its last zeros, or nothing if it has none."""
    if not isinstance(value, str) or not _PADDED.fullmatch(value.strip()):
        return ""
    spelling = value.strip().replace(",", ".")
    # The mark may have been for thousands.
    return spelling if canonical_text(spelling) == usual else ""
