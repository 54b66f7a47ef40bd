"""Choosing the sheet that holds the data."""

from typing import NamedTuple

import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.phrases import listed, quoted
from epredict.tables.formats.block import filled, shape_of
from epredict.tables.names import loose_name, match_names

_FEWEST_ROWS, _TOP_ROWS, _MOST_LISTED = 5, 10, 20
# A sheet of words alone, or any sheet, gives way to one that is so many times as large.
_OUTWEIGHS_WORDS, _OUTWEIGHS_ANY = 3, 20


class Sheet(NamedTuple):
    """What a sheet's cells show at a glance. `names` is the fullest of its top rows."""

    name: str
    is_visible: bool
    counts: list[int]
    names: list[str]
    # The texts that begin its rows.
    leading: set[str]
    has_numbers: bool

    @classmethod
    def of(cls, name: str, is_visible: bool, columns: list[pl.Series]) -> "Sheet":
        top = [
            filled([cell or "" for cell in row]) for row in pl.DataFrame(columns).head(50).rows()
        ]
        top = [row for row in top if row]
        return cls(
            name,
            is_visible,
            counts=sorted(len(cells) - cells.null_count() for cells in columns),
            names=max(top[:_TOP_ROWS], key=len, default=[]),
            leading={loose_name(t) for cells in columns[:3] for t in cells.drop_nulls().head(1000)},
            has_numbers=any(shape_of(cell) == "number" for row in top[1:] for cell in row[:50]),
        )

    @property
    def is_table(self) -> bool:
        return self.is_visible and len(self.counts) > 1 and self.counts[-2] >= _FEWEST_ROWS

    def gives_way_to(self, other: "Sheet") -> bool:
        """As a cover, a summary or a dictionary of the columns does."""
        factor = _OUTWEIGHS_ANY if self.has_numbers else _OUTWEIGHS_WORDS
        described = {loose_name(name) for name in other.names} & self.leading
        described -= set(map(loose_name, self.names))
        is_dictionary = len(described) > max(1, len(other.names) / 2)
        return is_dictionary or sum(other.counts) >= factor * sum(self.counts)


def choose_sheet(sheets: list[Sheet]) -> tuple[str, list[Notice]]:
    """The first table that is not just about another, else the fullest sheet."""
    tables = [sheet for sheet in sheets if sheet.is_table]
    leading = (
        own for own in tables if not any(own.gives_way_to(t) for t in tables if t is not own)
    )
    fullest = max(sheets, key=lambda sheet: (sum(sheet.counts[:-1]), sum(sheet.counts)))
    chosen = next(leading, fullest).name
    sizes = [
        f"{quoted(sheet.name)} ({max(sheet.counts, default=0):,} rows, {len(sheet.counts)} columns)"
        for sheet in sheets[:_MOST_LISTED]
    ]
    detail = (
        f"Of the sheets {', '.join(sizes)}{' and more' * (len(sheets) > _MOST_LISTED)}, only "
        f"{quoted(chosen)} is read. Choose another with the `sheet` parameter."
    )
    return chosen, [Notice(code="several_sheets", detail=detail)] if len(sheets) > 1 else []


def named_sheet(names: list[str], given: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if sheet := match_names([given], names)[0] or by_number.get(given):
        return sheet
    raise InvalidInput(
        "unknown_sheet", f"There is no sheet {quoted(given)}. There are {listed(names, most=20)}."
    )
