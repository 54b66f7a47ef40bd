"""Columns that hold only the ends of texts whose separators were not quoted."""

import re
from dataclasses import replace

from epredict.errors import Notice
from epredict.message_format import listed
from epredict.tables.column import Column
from epredict.tables.formats.grid import Grid
from epredict.tables.inference.left_out import is_prose
from epredict.tables.parsing.raw_columns import as_texts, sample_of

# pandas names a nameless column so.
_NAMELESS = re.compile(r"\s*|Unnamed: [0-9]+")
_NEARLY_BLANK = 0.9


def spill_places(grid: Grid, columns: list[Column]) -> list[int]:
    """Those that are nameless and nearly blank, and come after free text."""
    least_missing = _NEARLY_BLANK * len(grid.columns[0])
    places = [
        place
        for place, name in enumerate(grid.header or ())
        if columns[place].missing >= least_missing and _NAMELESS.fullmatch(name)
    ]
    for at in range(max(places, default=0)):
        is_words = columns[at].kind in ("text", "category") and columns[at].distinct > 1
        if is_words and (
            columns[at].left_out == "text" or is_prose(sample_of(as_texts(grid.columns[at])))
        ):
            return [place for place in places if place > at]
    return []


def as_spill(column: Column) -> Column:
    """Not left out as text, which some learners read: new rows will have no such column."""
    return replace(column, kind="text", left_out="constant", unit=None, has_times=False)


def spill_notices(names: list[str]) -> list[Notice]:
    detail = (
        f"These columns are left out of the default features, since they have no name and are "
        f"nearly blank: {listed(names)}. They may hold the ends of texts that were cut at a "
        "separator. To keep those texts whole, put them in quotes."
    )
    return [Notice(code="spill_columns", detail=detail)] if names else []
