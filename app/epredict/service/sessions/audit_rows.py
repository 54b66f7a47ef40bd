"""A row as its step's record keeps it."""

from typing import Any

from epredict.errors import Notice
from epredict.message_format import listed
from epredict.tables import match_names

MAX_UNUSED_LENGTH = 2**16


def without_bulk(rows: list[Any], used: list[str]) -> tuple[list[Any], list[Notice]]:
    """Fields that the session does not use are kept, shortest first, while they fit the limit."""
    unused_of: dict[tuple[str, ...], list[str]] = {}
    dropped: dict[str, None] = {}
    kept = list(rows)
    for place, row in enumerate(rows):
        if (layout := tuple(row)) not in unused_of:
            unused_of[layout] = list(row.keys() - set(match_names(used, row)))
        if not (unused := unused_of[layout]):
            continue
        lengths = [(len(name) + len(str(row[name])), name) for name in unused]
        if (excess := sum(length for length, _ in lengths) - MAX_UNUSED_LENGTH) > 0:
            kept[place] = dict(row)
            for length, name in sorted(lengths, reverse=True):
                if excess > 0:
                    del kept[place][name]
                    dropped[name], excess = None, excess - length
    detail = (
        f"A step keeps at most {MAX_UNUSED_LENGTH:,} characters of fields that the predictor does "
        f"not use, so some rows are recorded without {listed(dropped)}. No prediction is affected."
    )
    return kept, [Notice(code="fields_not_kept", detail=detail)] if dropped else []
