"""Rows that sum up others. A name alone proves nothing: the numbers or the shape must agree."""

import re
from collections.abc import Iterator
from itertools import starmap
from typing import get_args

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.formats.block import Block, Row
from epredict.tables.formats.column_pattern import shape_of
from epredict.tables.options import DecimalMark
from epredict.tables.parsing.numbers import parse_numbers

_SUM = re.compile(
    r"\b(?:(?:sub)?totals?|totale|totaal|sum|summe|(?:ins)?gesamt|итого|всего)\b"
    r"|合计|总计|合計|총계|합계",
    re.IGNORECASE,
)
_MEAN = re.compile(r"(?:\w+ )?(?:mean|average)\W*", re.IGNORECASE)
# These are taken on trust, but only below a sum or a mean that was checked.
_OTHER = re.compile(r"sd|se|sem|std\W*\w*|standard \w+|median|min\w*|max\w*|count|n", re.IGNORECASE)
_MOST_ROWS = 6
# In fewer rows, small numbers add up by luck.
_ENOUGH_ROWS = 5
_SAMPLE_ROWS = 20
_MOST_SUBTOTALS, _SHORTEST_RUN, _COLUMNS_ADDED = 20, 3, 6
_TOLERANCE = 1e-3


def count_totals(columns: list[pl.Series], block: Block) -> int:
    """How many of the last rows are sums or means."""
    height = len(columns[0])
    last = [[cell or "" for cell in cells.tail(_MOST_ROWS)] for cells in columns]
    rows = list(zip(*last, strict=True))
    for count in range(min(_MOST_ROWS, height - 2), 0, -1):
        above, names = height - count, [row[:3] for row in rows[-count:]]
        if len(set(names)) < count:
            continue  # A name that recurs is a category.
        places = [
            at for at in range(-count, 0) if at == -count or not _OTHER.fullmatch(rows[at][0])
        ]
        if all(_sums_up(rows[at], columns, above, height + at, block) for at in places):
            return count
    return 0


def inner_totals(columns: list[pl.Series]) -> list[int]:
    """Rows that add up the run of rows above or below them: the first, and any named as a total."""
    height, pattern = len(columns[0]), f"(?i){_SUM.pattern}"
    hits = (cells.str.contains(pattern).arg_true().head(_MOST_SUBTOTALS) for cells in columns[:2])
    named = sorted({place for own in hits for place in own})

    def adds_up(place: int) -> bool:
        above = range(max((at + 1 for at in named if at < place), default=0), place)
        below = range(place + 1, min((at for at in named if at > place), default=height))
        numeric = [cells for cells in columns if shape_of(cells[place] or "") == "number"]
        numeric = numeric[:_COLUMNS_ADDED]
        # With no name to go by, one column or a short run could add up by luck.
        fewest_columns, fewest_rows = (1, _SHORTEST_RUN) if place in named else (2, _ENOUGH_ROWS)
        needed = max(len(numeric) / 2, fewest_columns)
        runs = (run for run in (above, below) if len(run) >= fewest_rows)
        return any(_adds_up_in(numeric, needed, run, place) for run in runs)

    return list(filter(adds_up, sorted({0, *named}))) if height else []


def ends_in_named_total(columns: list[pl.Series], block: Block) -> bool:
    """Whether the last row calls itself a total, as no row above it does."""
    row = [cells[-1] or "" for cells in columns]
    _, _, unlike, gaps = block.fit(row)
    is_named = _SUM.search if unlike or gaps else _SUM.fullmatch
    return len(columns[0]) > _ENOUGH_ROWS and any(
        is_named(cell.strip()) and not cells[:-1].str.contains(f"(?i){_SUM.pattern}").any()
        for cell, cells in zip(row[:3], columns, strict=False)
    )


def _adds_up_in(numeric: list[pl.Series], needed: float, run: range, place: int) -> bool:
    """Nearly every row fails on a few of the run's, which spares reading whole columns."""
    larger = [cells for cells in numeric if _is_largest(cells, run[:_SAMPLE_ROWS], place)]
    return len(larger) >= needed and sum(_is_sum_of(own, run, place) for own in larger) >= needed


def _is_largest(cells: pl.Series, run: range, place: int) -> bool:
    own = pl.concat([cells[run.start : run.stop], cells.slice(place, 1)])
    readings = _readings(own, len(run), len(run))
    return any(value > np.nanmax(rest, initial=0) for rest, value in readings)


def _is_sum_of(cells: pl.Series, run: range, place: int) -> bool:
    rows = cells[run.start : run.stop]
    # The nearest row comes last, as it does above a closing total.
    rows = rows.reverse() if run.start > place else rows
    return _is_larger_sum(pl.concat([rows, cells.slice(place, 1)]), len(run), len(run))


def _sums_up(row: Row, columns: list[pl.Series], above: int, place: int, block: Block) -> bool:
    shapes = list(map(shape_of, row))
    numeric = [cells for cells, shape in zip(columns, shapes, strict=True) if shape == "number"]
    _, _, unlike, gaps = block.fit(row)
    labels = [
        c.strip() for c, cells in zip(row[:3], columns, strict=False) if _is_new(c, cells[:above])
    ]
    pairs = (pair for cells in numeric for pair in _readings(cells, above, place))
    if any(map(_SUM.search, labels)):
        if unlike and gaps and above >= _ENOUGH_ROWS:
            return True  # It is no row of data, whatever it is the total of.
        # An agency's total may include values that it has rounded or withheld.
        is_plain = (
            bool(unlike or gaps or any(map(_SUM.fullmatch, labels))) and above >= _ENOUGH_ROWS
        )
        return any(
            (_is_sum(rest, value) and value not in rest) or (is_plain and _is_most(rest, value))
            for rest, value in pairs
        )
    if any(map(_MEAN.fullmatch, labels)):
        means = (any(starmap(_is_mean, _readings(cells, above, place))) for cells in numeric)
        return above >= _ENOUGH_ROWS and 2 * sum(means) > len(numeric)
    is_labelled = "word" in shapes and len(numeric) > 1
    if above < _ENOUGH_ROWS or not (unlike or gaps or is_labelled) or block.names_a_category(row):
        return False
    proven = sum(_is_larger_sum(cells, above, place) for cells in numeric)
    return proven > 0 and proven >= len(numeric) / (2 if unlike or gaps else 1)


def _is_new(cell: str, above: pl.Series) -> bool:
    return bool(_SUM.search(cell) or _MEAN.fullmatch(cell.strip())) and not (above == cell).any()


def _is_larger_sum(cells: pl.Series, above: int, place: int) -> bool:
    """A few rows are tried first, since nearly every last row fails there."""
    return _is_largest(cells, range(min(above, _SAMPLE_ROWS)), place) and any(
        # In a series that doubles, each value is about the sum of those before it too.
        value > np.nanmax(rest, initial=0)
        and _is_sum(rest, value)
        and not _is_sum(rest[:-1], rest[-1])
        for rest, value in _readings(cells, above, place)
    )


def _readings(cells: pl.Series, above: int, place: int) -> Iterator[tuple[Floats, float]]:
    chosen = pl.concat([cells[:above], cells.slice(place, 1)])
    for decimal in get_args(DecimalMark):
        numbers = parse_numbers(chosen, decimal)
        yield numbers[:-1], float(numbers[-1])


def _is_sum(rest: Floats, value: float) -> bool:
    with np.errstate(all="ignore"):
        return bool(abs(np.nansum(rest) - value) < _TOLERANCE * abs(value))


def _is_most(rest: Floats, value: float) -> bool:
    with np.errstate(all="ignore"):
        return bool(value > np.nanmax(rest, initial=0) and 0.8 < np.nansum(rest) / value < 1.05)


def _is_mean(rest: Floats, value: float) -> bool:
    return _is_sum(rest, value * np.count_nonzero(~np.isnan(rest)))
