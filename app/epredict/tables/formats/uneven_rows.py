"""Rows with too few or too many cells: kept and reported, or refused, but never in silence."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed, numbered
from epredict.tables.formats.grid import Grid
from epredict.tables.formats.records import Record
from epredict.tables.options import Limits

_CELLS_PER_BATCH = 2**18
# A few long rows are slips. More mean that the file is written otherwise than it is being read.
_MOST_LONG_SHARE = 0.001


class UnevenRows:
    """Collects records into columns, noting the rows that are blank, short or long."""

    def __init__(self, width: int, limits: Limits) -> None:
        self.width, self._limits = width, limits
        self._short_lines: list[int] = []
        self._long_lines: list[int] = []
        self._outside_lines: list[int] = []
        self._lines: list[int] = []
        self._blank_count = 0

    @property
    def lines(self) -> set[int]:
        return {*self._short_lines, *self._long_lines}

    def read(self, records: Iterator[Record]) -> Grid:
        rows = self._evened(records)
        schema = {str(position): pl.String for position in range(self.width)}
        batches = []
        while batch := list(islice(rows, _CELLS_PER_BATCH // self.width + 1)):
            batches.append(pl.DataFrame(list(zip(*batch, strict=True)), schema, orient="col"))
            self._limits.check_shape(len(self._short_lines), self.width)
        columns = pl.concat(batches).select(pl.all().replace("", None)).get_columns()
        return Grid(None, columns, {"blank_rows": self._blank_count}, lines=np.array(self._lines))

    def report(self, grid: Grid) -> None:
        """On those of the rows that the grid has kept."""
        self._short_lines, self._long_lines = (
            np.intersect1d(lines, grid.lines).tolist() if lines else []
            for lines in (self._short_lines, self._long_lines)
        )
        if len(self._long_lines) > _MOST_LONG_SHARE * len(grid.lines):
            raise InvalidInput(
                "ragged_row",
                f"{self._describe('more', self._long_lines)} Put quotes around a value that holds "
                "the separator, or set the `separator`, `quote`, `skip_rows` or `last_row` "
                "parameter.",
            )
        grid.warnings += self._warnings()

    def _evened(self, records: Iterator[Record]) -> Iterator[list[str]]:
        for record in records:
            cells = record.cells
            if record.is_blank:
                self._blank_count += 1
                continue
            if self._lies_outside(cells):
                self._outside_lines.append(record.line)
                continue
            self._lines.append(record.line)
            if len(cells) < self.width:
                self._short_lines.append(record.line)
                yield cells + [""] * (self.width - len(cells))
            else:
                if any(map(str.strip, cells[self.width :])):
                    self._long_lines.append(record.line)
                yield cells[: self.width]

    def _lies_outside(self, cells: list[str]) -> bool:
        """Cut to the table's width, such a row would pass for a blank one."""
        is_bare = len(cells) > self.width and not any(map(str.strip, cells[: self.width]))
        return is_bare and any(cell.strip(" \t,;|") for cell in cells)

    def _describe(self, comparison: str, lines: list[int]) -> str:
        subject = f"Line {lines[0]} has" if len(lines) == 1 else f"Lines {listed(lines)} have"
        return f"{subject} {comparison} cells than the table's {counted(self.width, 'column')}."

    def _warnings(self) -> Iterator[Notice]:
        if self._outside_lines:
            detail = (
                f"Left out as notes: {numbered('line', self._outside_lines)}, with nothing in the "
                f"table's {counted(self.width, 'column')} but something past them."
            )
            yield Notice(code="note_rows", detail=detail)
        risk = "If the fault is in the middle of a row, the cells after it are in the wrong columns"
        for code, comparison, lines, outcome in (
            ("short_rows", "fewer", self._short_lines, "The last columns are read as missing"),
            ("long_rows", "more", self._long_lines, "The cells past the last column are ignored"),
        ):
            if lines:
                detail = f"{self._describe(comparison, lines)} {outcome}. {risk}: correct the file."
                yield Notice(code=code, detail=detail)
