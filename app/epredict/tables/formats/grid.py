"""Cells as a file holds them, before any column has a type."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from epredict.arrays import Ints
from epredict.errors import InvalidInput, Notice
from epredict.tables.column_type import Spelling

# The day from which most spreadsheets count their dates.
USUAL_DAY_ZERO = date(1899, 12, 30)


class Twin(NamedTuple):
    """A column in its other spelling: the codes behind its words, or the words for its codes."""

    spelling: Spelling
    cells: pl.Series


@dataclass
class Grid:
    """Each column is text, or integers or floats where the format says that it holds numbers."""

    header: list[str] | None
    columns: list[pl.Series]
    read_as: dict[str, Any] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    # For delimited text and sheets: the line that each row begins on.
    lines: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    # The positions of the columns that the file itself declares to hold categories.
    categories: list[int] = field(default_factory=list)
    # Likewise for text, which may turn out to be categories, ids or prose.
    texts: list[int] = field(default_factory=list)
    # By position, for SPSS, Stata and SAS.
    twins: dict[int, Twin] = field(default_factory=dict)
    # For workbooks: the column names of each sheet that was not read.
    other_sheets: dict[str, list[str]] = field(default_factory=dict)
    # For workbooks: the date whose serial is 0.
    day_zero: date = USUAL_DAY_ZERO

    def drop_rows(self, rows: Any) -> None:
        if len(rows):
            keep = np.ones(len(self.lines), np.bool_)
            keep[np.asarray(rows)] = False
            self.lines, kept = self.lines[keep], pl.Series(keep)
            for position, cells in enumerate(self.columns):
                self.columns[position] = cells.filter(kept)


def is_blank(cells: pl.Series) -> pl.Series:
    return ~cells.str.contains(r"\S").fill_null(False)


def blank_rows(columns: list[pl.Series]) -> pl.Series:
    rows = is_blank(columns[0]).arg_true()
    for cells in columns[1:]:
        if rows.is_empty():
            break
        rows = rows.filter(is_blank(cells.gather(rows)))
    return rows


def no_rows() -> InvalidInput:
    return InvalidInput(
        "empty_file",
        "The file has no rows of data. If its only row is data, upload it with `header=false`.",
    )


def unreadable(what: str, remedy: str = "Save it as CSV, xlsx, Parquet or JSON") -> InvalidInput:
    return InvalidInput("unreadable_file", f"The file {what}. {remedy}, and send it again.")
