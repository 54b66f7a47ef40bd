"""How users' values appear in messages."""

import reprlib
from collections.abc import Iterable

_LONGEST = 60
_LISTED = 5


def quoted(value: object) -> str:
    """A value, cut short, and safe to encode whatever it holds."""
    if not isinstance(value, str):
        return reprlib.repr(value)
    return repr(value if len(value) <= _LONGEST else value[:_LONGEST] + "…")


def listed(values: Iterable[object], most: int = _LISTED) -> str:
    values = list(values)
    shown = ", ".join(map(quoted, values[:most]))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
