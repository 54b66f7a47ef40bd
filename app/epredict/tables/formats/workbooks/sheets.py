"""Choosing the sheet that holds the data."""

import re
from typing import NamedTuple

import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.formats.block import filled
from epredict.tables.names import loose_name, match_names, name_words

_FEWEST_ROWS, _TOP_ROWS, _MOST_LISTED = 5, 10, 20
# A sheet of so few rows gives way to one with so many times its cells.
_FEW_ROWS, _FAR_LARGER = 12, 5
_ABOUT = re.compile(
    r"about|cover|contents|(?:foot)?notes?|read ?me|info|index|meta ?data|legend|instructions"
    r"|(?:data )?dictionary|code ?book|variables|(?:table of )contents|cover ?(?:sheet|page)"
)


class Sheet(NamedTuple):
    """What a sheet's cells show at a glance. `names` is the fullest of its top rows."""

    name: str
    is_visible: bool
    counts: list[int]
    names: list[str]
    # The texts that begin its rows.
    leading: set[str]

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
        )

    @property
    def is_table(self) -> bool:
        return self.is_visible and len(self.counts) > 1 and self.counts[-2] >= _FEWEST_ROWS

    def gives_way_to(self, other: "Sheet") -> bool:
        """As a cover, a summary or a dictionary of the columns does."""
        own, others = (set(map(loose_name, sheet.names)) for sheet in (self, other))
        cells, other_cells = sum(self.counts), sum(other.counts)
        if own == others:
            return False
        if _ABOUT.fullmatch(name_words(self.name)) and not _ABOUT.fullmatch(name_words(other.name)):
            return True
        # A pivot's headings are among the data's values too, but a pivot is small.
        lists_columns = len(others & self.leading - own) > max(1, len(others) / 2)
        is_slight = self.counts[-1] <= _FEW_ROWS and other_cells >= _FAR_LARGER * cells
        return is_slight or (lists_columns and 2 * other_cells > cells)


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
