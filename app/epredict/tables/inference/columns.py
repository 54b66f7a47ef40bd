"""Deciding each column's type."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import get_args

import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.column import Column
from epredict.tables.formats.grid import Grid
from epredict.tables.inference.column_evidence import ColumnEvidence, FileHabits
from epredict.tables.inference.conventions import Convention, Evidence
from epredict.tables.inference.left_out import left_out_warnings
from epredict.tables.inference.spill_columns import as_spill, spill_notices, spill_places
from epredict.tables.names import resolve_column
from epredict.tables.options import Kind, ReadOptions
from epredict.tables.parsing.dates import date_readings
from epredict.tables.parsing.numbers import fitting_marks, means_missing
from epredict.tables.parsing.raw_columns import sample_of, without_narrow_floats

_MOST_THREADS = 4  # Each holds a few copies of its column.
_WARNINGS_PER_CODE = 20


def infer_columns(
    grid: Grid, names: list[str], options: ReadOptions
) -> tuple[list[Column], list[Notice]]:
    """Look at each column alone, then decide with what the others show of the file's habits.

    The grid's narrow floats become decimals.
    """
    were_float32 = [cells.dtype == pl.Float32 for cells in grid.columns]
    grid.columns = list(map(without_narrow_floats, grid.columns))
    coded = [at for at in grid.categories if not _holds_only_words(grid.columns[at])]
    forced: dict[str, Kind] = {names[position]: "category" for position in coded}
    forced |= _forced_kinds(options, names)

    def examine(position: int) -> ColumnEvidence:
        name = names[position]
        unnamed = position == 0 and grid.header is not None and not grid.header[0].strip()
        cells, is_words = grid.columns[position], position in grid.texts
        own = ColumnEvidence(name, cells, forced.get(name), unnamed, len(names) <= 2, is_words)
        if options.units and name in options.units:
            own.unit = options.units[name]
        elif forced.get(name) == "number" or not (is_words or position in grid.categories):
            own.look_for_unit()
        return own

    with ThreadPoolExecutor(min(_MOST_THREADS, pl.thread_pool_size())) as pool:
        evidence = list(pool.map(examine, range(len(names))))
        habits = FileHabits(
            options,
            decimal=_unanimous([each.decimals for each in evidence]),
            date_order=_unanimous([each.orders for each in evidence]),
            separator=grid.read_as.get("separator"),
        )
        columns = list(pool.map(lambda each: each.decide(habits), evidence))
    columns = [_mark_constant(column, len(grid.columns[0])) for column in columns]
    twins = {position: twin.spelling for position, twin in grid.twins.items()}
    columns = [
        replace(
            column,
            twin=twins.get(position),
            was_float32=were_float32[position],
            reads_minus_last=True,
        )
        for position, column in enumerate(columns)
    ]
    spilled = [at for at in spill_places(grid, columns) if names[at] not in forced]
    kept = [at for at in range(len(names)) if at not in spilled]
    warnings = _capped([notice for at in kept for notice in evidence[at].warnings])
    warnings += left_out_warnings([columns[at] for at in kept])
    for at in spilled:
        columns[at] = as_spill(columns[at])
    return columns, warnings + spill_notices([names[at] for at in spilled])


def _holds_only_words(cells: pl.Series) -> bool:
    """Words need no declaring as categories, and may then still turn out to be ids."""
    if cells.dtype != pl.String:
        return False
    words = [text for text in sample_of(cells.unique().sort()) if not means_missing(text)]
    return bool(words) and not any(fitting_marks(text) or date_readings(text) for text in words)


def _forced_kinds(options: ReadOptions, names: list[str]) -> dict[str, Kind]:
    for kind in (options.types or {}).values():
        if kind not in get_args(Kind):
            detail = f"There is no type {quoted(kind)}. Use one of {listed(get_args(Kind))}."
            raise InvalidInput("invalid_option", detail)
    return {resolve_column(name, names): kind for name, kind in (options.types or {}).items()}


def _unanimous(evidence: Sequence[Evidence[Convention]]) -> Convention | None:
    return Evidence(frozenset(shown for each in evidence for shown in each.shown)).only


def _mark_constant(column: Column, row_count: int) -> Column:
    """One value with gaps, as for a ticked box, does vary."""
    same = column.distinct == 0 or (column.distinct == 1 and not column.missing)
    return replace(column, left_out="constant") if same and row_count > 1 else column


def _capped(warnings: list[Notice]) -> list[Notice]:
    by_code: dict[str, list[Notice]] = {}
    for notice in warnings:
        by_code.setdefault(notice["code"], []).append(notice)
    kept = []
    for code, notices in by_code.items():
        kept += notices[:_WARNINGS_PER_CODE]
        if (more := len(notices) - _WARNINGS_PER_CODE) > 0:
            kept.append(Notice(code=code, detail=f"The same holds for {more:,} more columns."))
    return kept
