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


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """Rising numbers, with runs joined.

    >>> numbered("line", [2]), numbered("line", [1, 2, 3, 9])
    ('line 2', 'lines 1 to 3, 9')
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    shown = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[: 2 * _LISTED]]
    more = f" and {rest:,} more" if (rest := sum(map(len, runs[2 * _LISTED :]))) else ""
    return f"{noun}{'s' * (sum(map(len, runs)) > 1)} {', '.join(shown)}{more}"
