"""Dropping what lies among and below a table's rows but is no data, and saying so by line."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from epredict.errors import Notice
from epredict.message_format import listed, numbered
from epredict.tables.formats.block import JUDGED_COLUMNS, Block, Row, Rows, filled
from epredict.tables.formats.grid import Grid, blank_rows
from epredict.tables.formats.totals import count_totals, ends_in_named_total, inner_totals

_FIRST_ROWS, _LAST_ROWS, _MOST_TABLES = 40, 200, 500
_CASES = (str, str.lower, str.upper, str.capitalize)
_BARE = " \t,;|"


def tidy(grid: Grid, header: Rows, keeps_the_end: bool, uneven_lines: Collection[int] = ()) -> None:
    """`header` is its rows as the file has them. With `keeps_the_end`, all last rows are data."""
    kept = _drop_margins(grid)
    blank = blank_rows(grid.columns) if grid.columns else pl.Series()
    grid.drop_rows(blank)
    grid.read_as["blank_rows"] = grid.read_as.get("blank_rows", 0) + len(blank)
    if not grid.columns or not (count := len(grid.lines)):
        return
    header = [[row[at] if at < len(row) else "" for at in kept] for row in header]
    repeats, near_repeats = _repeats(grid, header)
    ends = np.union1d(np.arange(min(count, _FIRST_ROWS)), np.arange(count)[-_LAST_ROWS:])
    block = Block(_rows(grid, np.setdiff1d(ends, repeats)))
    repeats = sorted({*repeats, *_with_a_name_out_of_place(grid, near_repeats, header, block)})
    notes, totals = list[int](), list[int]()
    for before, stop in pairwise([-1, *repeats[:_MOST_TABLES], *[count] * (not keeps_the_end)]):
        places = range(before + 1, stop)
        own = places[len(places) - _count_notes(grid, places, block, uneven_lines) :]
        places = places[: len(places) - len(own)]
        columns = [
            cells.slice(places.start, len(places)) for cells in grid.columns[:JUDGED_COLUMNS]
        ]
        notes += own
        totals += places[len(places) - count_totals(columns, block) :]
    remedy = " If the table goes on to there, give its last line as `last_row`."
    for code, rows, what in (
        ("repeated_header", repeats, "repeats of the header, with the tables joined as one"),
        ("note_rows", notes, "notes or titles"),
        ("total_row", totals, "totals"),
    ):
        if rows:
            detail = f"Left out as {what}: {_described(grid, rows)}."
            is_at_end = rows is not repeats and rows[-1] > max(repeats, default=-1)
            grid.warnings.append(Notice(code=code, detail=detail + remedy * is_at_end))
    grid.drop_rows(repeats + notes + totals)
    grid.warnings += _kept_total_notices(grid, block, keeps_the_end)


def _kept_total_notices(grid: Grid, block: Block, keeps_the_end: bool) -> list[Notice]:
    """Totals that are in doubt, or in the middle, from where no option could bring a row back."""
    columns, last = grid.columns[:JUDGED_COLUMNS], len(grid.lines) - 1
    inner = inner_totals(columns)
    found = [f"the sum of neighbouring rows: {_described(grid, inner)}"] if inner else []
    if last > max(inner, default=0) and not keeps_the_end and ends_in_named_total(columns, block):
        found.append(f"named as a total: {_described(grid, [last])}")
    detail = (
        f"Read as data, but {', or '.join(found)}. A total is no case of its own, so remove any "
        "from the file."
    )
    return [Notice(code="total_kept", detail=detail)] if found else []


def _described(grid: Grid, places: list[int]) -> str:
    texts = listed(" ".join(filled(row)) for row in _rows(grid, places[:3]))
    return f"{numbered('line', grid.lines[places].tolist())} ({texts})"


def _drop_margins(grid: Grid) -> list[int]:
    """Nameless columns of nothing but stray separators. Returns the others' places."""
    if grid.header is None:
        return list(range(len(grid.columns)))
    kept = [
        place
        for place, (name, cells) in enumerate(zip(grid.header, grid.columns, strict=True))
        if name.strip(_BARE) or cells.str.contains(r"[^\s,;|]").any()
    ]
    grid.read_as["blank_columns"] = len(grid.header) - len(kept)
    grid.header, grid.columns = [grid.header[at] for at in kept], [grid.columns[at] for at in kept]
    return kept


def _repeats(grid: Grid, header: Rows) -> tuple[list[int], list[int]]:
    """The rows that equal one of the header's, and those that differ from it in a single cell."""
    exact, near = set[int](), set[int]()
    for names in header:
        if len(names) < 2 or not any(name.strip()[:1].isalpha() for name in names):
            continue
        # Stripping and folding all the cells of a column would take long, so two go first without.
        first, second = (
            cells.fill_null("").is_in([name, *(case(name.strip()) for case in _CASES)])
            for name, cells in zip(names[:2], grid.columns, strict=False)
        )
        rows = (first | second).arg_true()
        misses = pl.zeros(len(rows), pl.UInt8, eager=True)
        for name, cells in zip(names, grid.columns, strict=True):
            if len(rows):
                own = cells.gather(rows).str.strip_chars().str.to_lowercase().fill_null("")
                misses += (own != name.strip().lower()).cast(pl.UInt8)
                rows, misses = rows.filter(misses <= 1), misses.filter(misses <= 1)
        exact.update(rows.filter(misses == 0))
        if len(filled(names)) > 2:
            near.update(rows.filter(misses == 1).head(_MOST_TABLES))
    return sorted(exact), sorted(near)


def _with_a_name_out_of_place(
    grid: Grid, places: list[int], header: Rows, block: Block
) -> Iterator[int]:
    """A ticked box may hold its own heading, so names alone do not make a row a header."""
    names = {name.strip().lower() for row in header for name in row}
    for place, row in zip(places, _rows(grid, places), strict=True):
        if block.fit([cell if cell.strip().lower() in names else "" for cell in row]).unlike:
            yield place


def _count_notes(grid: Grid, places: range, block: Block, uneven_lines: Collection[int]) -> int:
    """Of the thin rows that end a table, all from the first that is plainly foreign."""
    count = 0
    for back, place in enumerate(reversed(places[-_LAST_ROWS:]), 1):
        [row], line = _rows(grid, [place]), int(grid.lines[place])
        is_over_a_header = back == 1 and places.stop < len(grid.lines)
        is_set_apart = is_over_a_header or (place > 0 and _is_after_a_gap(grid, place))
        is_thin = len(set(filled(row))) == 1 < len(row) or not block.is_broad(row)
        fit = block.fit(row)
        if not (is_thin or is_set_apart or line in uneven_lines) or fit.like > fit.unlike:
            break
        # One gap may be just a label that is not known yet.
        is_bare = is_set_apart or fit.gaps > 1 or fit.unlike > 1
        is_a_title = is_over_a_header and len(filled(row)) == 1 and fit.gaps > 0
        if is_a_title or (is_bare and block.is_foreign(row, is_set_apart and is_thin)):
            count = back
    return count


def _is_after_a_gap(grid: Grid, place: int) -> bool:
    """Some programs put a blank line after every row, and there it sets nothing apart."""
    steps = np.diff(grid.lines[max(0, place - 3) : place + 1])
    breaks = "".join(_rows(grid, [place - 1])[0]).count("\n")
    return bool(steps[-1] - breaks > steps.min())


def _rows(grid: Grid, places: Iterable[int]) -> list[Row]:
    chosen = pl.Series(list(places), dtype=pl.Int64)
    columns = (cells.gather(chosen).to_list() for cells in grid.columns[:JUDGED_COLUMNS])
    return [[cell or "" for cell in row] for row in zip(*columns, strict=True)]
