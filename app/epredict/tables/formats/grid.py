"""Cells as a file holds them, before any column has a type."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.phrases import counted
from epredict.tables.parsing.numbers import parse_numbers

_TOTAL = re.compile(
    r"\s*(?:(?:grand )?total|sum|gesamt|totaal|итого|всего|合计|总计|合計|총계|합계)", re.IGNORECASE
)


@dataclass
class Grid:
    """Each column is text, or Int64 or Float64 where the format says that it holds numbers."""

    header: list[str] | None
    columns: list[pl.Series]
    read_as: dict[str, Any] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)

    def tidy(self) -> None:
        """Drop what only lays a sheet out: blank rows and margins, repeated headers, totals."""
        blank = blank_rows(self.columns)
        self._drop_rows(blank)
        self.read_as["blank_rows"] = self.read_as.get("blank_rows", 0) + len(blank)
        if self.header:
            self._drop_repeated_header(self.header)
            self._drop_blank_columns(self.header)
        self._drop_totals()

    def _drop_rows(self, rows: pl.Series) -> None:
        if len(rows):
            keep = pl.repeat(True, len(self.columns[0]), eager=True).scatter(rows, False)
            for position, cells in enumerate(self.columns):
                self.columns[position] = cells.filter(keep)

    def _drop_repeated_header(self, header: list[str]) -> None:
        if len(header) < 2 or not any(name.strip()[:1].isalpha() for name in header):
            return
        rows = (self.columns[0].fill_null("") == header[0]).arg_true()
        for name, cells in zip(header[1:], self.columns[1:], strict=True):
            if rows.is_empty():
                return
            rows = rows.filter(cells.gather(rows).str.strip_chars().fill_null("") == name.strip())
        if len(rows):
            self._drop_rows(rows)
            detail = f"The header is repeated in {counted(len(rows), 'row')}, which are left out."
            self.warnings.append(Notice(code="repeated_header", detail=detail))

    def _drop_totals(self) -> None:
        """A last row that is called a total, and has a column's sum to prove it."""
        last = len(self.columns[0]) - 1 if self.columns else 0
        words = [cells[last] for cells in self.columns[:3]] if last > 1 else []
        if any(_TOTAL.match(word or "") for word in words) and any(map(_ends_in_sum, self.columns)):
            self._drop_rows(pl.Series([last]))
            detail = f"Row {last + 1}, the last, holds totals and is left out."
            self.warnings.append(Notice(code="total_row", detail=detail))

    def _drop_blank_columns(self, header: list[str]) -> None:
        kept = [
            (name, cells)
            for name, cells in zip(header, self.columns, strict=True)
            if name.strip() or not is_blank(cells).all()
        ]
        self.read_as["blank_columns"] = len(header) - len(kept)
        self.header, self.columns = [name for name, _ in kept], [cells for _, cells in kept]


def _ends_in_sum(cells: pl.Series) -> bool:
    readings = (parse_numbers(cells, "."), parse_numbers(cells, ","))
    with np.errstate(all="ignore"):
        return any(abs(np.nansum(each[:-1]) / each[-1] - 1) < 1e-3 for each in readings)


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


def unreadable(what: str) -> InvalidInput:
    return InvalidInput(
        "unreadable_file",
        f"The file {what}. Save it as CSV, xlsx, Parquet, JSON or JSON Lines, and send it again.",
    )
