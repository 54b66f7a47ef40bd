"""Cells as a file holds them, before any column has a type."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.tables.wording import counted


@dataclass
class Grid:
    """Each column is text, or Int64 or Float64 where the format says that it holds numbers."""

    header: list[str] | None
    columns: list[pl.Series]
    read_as: dict[str, Any] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)

    def tidy(self) -> None:
        """Drop what only lays a sheet out: blank rows and margins, and repeats of the header."""
        blank = blank_rows(self.columns)
        self._drop_rows(blank)
        self.read_as["blank_rows"] = self.read_as.get("blank_rows", 0) + len(blank)
        if self.header:
            self._drop_repeated_header(self.header)
            self._drop_blank_columns(self.header)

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

    def _drop_blank_columns(self, header: list[str]) -> None:
        kept = [
            (name, cells)
            for name, cells in zip(header, self.columns, strict=True)
            if name.strip() or not is_blank(cells).all()
        ]
        self.read_as["blank_columns"] = len(header) - len(kept)
        self.header, self.columns = [name for name, _ in kept], [cells for _, cells in kept]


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
