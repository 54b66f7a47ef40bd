"""Column names: making them unique, and finding the one that was meant."""

import difflib
import re
from collections.abc import Iterable, Sequence

from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.parsing.categories import folded

_COMPARED_LENGTH = 100


def loose_name(name: str) -> str:
    return folded(" ".join(name.split()))


def name_words(name: str) -> str:
    """The words of a name, in lower case.

    >>> [name_words(name) for name in ("patientID", "Visit_Date", "subject#")]
    ['patient id', 'visit date', 'subject']
    """
    return loose_name(re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", name))


def placeholder(position: int) -> str:
    return f"column_{position + 1}"


def unique_names(header: Sequence[str]) -> tuple[list[str], list[Notice]]:
    """Name the unnamed columns by position, and number the repeats."""
    given = [" ".join(name.replace("\ufeff", "").split()) for name in header]
    taken = set(given)
    names: dict[str, None] = {}
    renamed = []
    for position, name in enumerate(given):
        if not name or name in names:
            name = _first_free(name or placeholder(position), taken)
            taken.add(name)
            renamed.append(name)
        names[name] = None
    detail = f"Columns with an empty or repeated name are now called {listed(renamed)}."
    return list(names), [Notice(code="columns_renamed", detail=detail)] if renamed else []


def _first_free(stem: str, taken: set[str]) -> str:
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}_{number}"
    return name


def match_names(wanted: Sequence[str], offered: Iterable[object]) -> list[str | None]:
    """For each wanted name, itself if offered, else the only spare one that differs in case."""
    available = {name for name in offered if isinstance(name, str)}
    spare: dict[str, list[str]] = {}
    for name in available.difference(wanted):
        spare.setdefault(loose_name(name), []).append(name)

    def match(name: str) -> str | None:
        fits = [name] if name in available else spare.get(loose_name(name), [])
        return fits[0] if len(fits) == 1 else None

    return [match(name) for name in wanted]


def nearest_names(name: str, names: Iterable[str]) -> list[str]:
    matcher = difflib.SequenceMatcher(b=loose_name(name)[:_COMPARED_LENGTH])

    def distance(other: str) -> float:
        matcher.set_seq1(loose_name(other)[:_COMPARED_LENGTH])
        return -matcher.ratio()

    return sorted(names, key=distance)[:5]


def resolve_column(name: str, names: Sequence[str]) -> str:
    """The column that `name` means, in its own spelling."""
    found = name if name in names else match_names([name], names)[0]
    if found is None:
        raise InvalidInput(
            "unknown_column",
            f"There is no column {quoted(name)}. "
            f"The nearest are {listed(nearest_names(name, names))}.",
        )
    return found
