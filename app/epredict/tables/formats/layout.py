"""Finding the titles and the header among a sheet's first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from epredict.errors import Notice
from epredict.message_format import listed, numbered
from epredict.tables.formats.block import (
    Block,
    Row,
    Rows,
    filled,
    is_remark,
)
from epredict.tables.formats.column_pattern import MOST_HEADER_ROWS
from epredict.tables.formats.first_row import counts_up, has_repeats, judge_header
from epredict.tables.formats.headings import joined_names, names_every_column
from epredict.tables.formats.titles import count_titles
from epredict.tables.options import ReadOptions

_YEAR = re.compile(r"(?:19|20)\d\d")
# What a row of units has under a column of plain counts.
_NO_UNIT = {"-", "–", "—"}


@dataclass(frozen=True)
class Layout:
    """The header's rows. Those before it are titles, and it is empty if there is no header."""

    header: range
    warnings: list[Notice]

    def report(self, lines: Sequence[int]) -> dict[str, Any]:
        count, skipped = len(self.header), lines[self.header.start] - 1
        return {"header": count > 0, "header_rows": count, "skip_rows": skipped}


def find_layout(rows: Rows, lines: Sequence[int], options: ReadOptions) -> Layout:
    """`rows` are the first that are not blank, after any that the options skip."""
    block = Block(rows)
    start = _find_start(rows, lines, block) if options.skip_rows is None else 0
    layout = _find_header(rows, lines, start, block, options)
    if start:
        # The row that is taken for names is no data either, so its line is given too.
        names = f" The names are taken from line {lines[start]}." if layout.header else ""
        detail = (
            f"Skipped {numbered('line', lines[:start])}, above the table: "
            f"{listed(' '.join(filled(row)) for row in rows[:start])}.{names} If that is wrong, "
            "upload the file with the `skip_rows` parameter."
        )
        layout.warnings.insert(0, Notice(code="title_rows", detail=detail))
    return layout


def _find_header(
    rows: Rows, lines: Sequence[int], start: int, block: Block, options: ReadOptions
) -> Layout:
    warnings: list[Notice] = []
    if options.header is False or options.header_rows is not None:
        return Layout(range(start, start + (options.header_rows or 0)), warnings)
    if (stop := _end_of_header(rows, start, block)) > start + 1:
        has_header = options.header or not block.fit(rows[start]).like
        if has_header:
            detail = (
                f"The header goes on in {numbered('line', lines[start + 1 : stop])} "
                f"({listed(filled(rows[start + 1]))}), which is not read as data. If that is "
                "wrong, upload the file with `header_rows=1`."
            )
            return Layout(range(start, stop), [Notice(code="header_rows", detail=detail)])
    has_header, sure = (
        (True, True) if options.header else judge_header(rows[start], rows[start + 1 :])
    )
    if not sure:
        detail = (
            f"The first row ({listed(filled(rows[start]))}) is taken as "
            f"{'the header' if has_header else 'data'}. If that is wrong, upload the file with "
            f"`header={'false' if has_header else 'true'}`."
        )
        warnings.append(Notice(code="header_guessed", detail=detail))
    return Layout(range(start, start + has_header), warnings)


def _find_start(rows: Rows, lines: Sequence[int], block: Block) -> int:
    """Work up from the first row that the block holds. Failing that, go by the rows' widths."""
    by_width = count_titles(rows)
    first = next((place for place, row in enumerate(rows) if block.holds(row)), 0)
    if first > by_width and (
        _has_no_header_above(rows, first, block) or _ends_in_prose(rows[:first], block)
    ):
        return first
    headings = [place for place in range(first) if _could_be_names(rows[place], block)]
    if not headings:
        is_all_aside = all(_is_aside(row, block) for row in rows[by_width:first])
        return max(by_width, first if is_all_aside else 0)
    start = last = headings[-1]

    def goes_on_above() -> bool:
        above = rows[start - 1]
        is_adjacent = lines[start] - lines[start - 1] <= 1 + "".join(above).count("\n")
        # In a wide table, no title fills every column, so a blank line after it means nothing.
        is_adjacent |= block.width > 3 and names_every_column(above)
        return start > 0 and is_adjacent and len(above) == block.width and not is_remark(above)

    while goes_on_above() and _heads(rows[start - 1], rows[start], block):
        start -= 1
    # Above a narrow table, a list of settings and their values looks much like a header.
    is_a_list = block.width <= 3 and goes_on_above() and names_every_column(rows[start - 1])
    if is_a_list or last - start >= MOST_HEADER_ROWS:
        start = last
    is_clear = block.fit(rows[start]).unlike and not (is_remark(rows[start]) and start < by_width)
    return start if is_clear else by_width


def _has_no_header_above(rows: Rows, first: int, block: Block) -> bool:
    """The block's first row may be a header of years itself, or follow a list of settings."""
    row, above = rows[first], rows[first - 1]
    if names_every_column(above) and len(above) == block.width and not block.fit(above).like:
        return False
    if counts_up(row) and judge_header(row, rows[first + 1 :])[0]:
        return not (block.fit(row).gaps and block.is_broad(above) and len(above) == block.width)
    is_a_list = first >= MOST_HEADER_ROWS and all(block.fit(own).unlike for own in rows[:first])
    # No setting is listed twice, but a word such as "pending" may stand for many numbers.
    return block.width == 2 and is_a_list and not has_repeats([own[0] for own in rows[:first]])


def _ends_in_prose(above: Rows, block: Block) -> bool:
    """Past more ragged lines than a header has, a line is as wide as the table only by chance."""
    last = above[-MOST_HEADER_ROWS:]
    widths = set(map(len, last))
    is_ragged = len(last) == MOST_HEADER_ROWS and len(widths) > 1 and block.width not in widths
    return is_ragged and all(
        block.fit(row).unlike and not _could_be_names(row, block) for row in last
    )


def _could_be_names(row: Row, block: Block) -> bool:
    is_wide_enough = block.is_broad(row) and len(row) >= block.width - 1
    if not is_wide_enough or _is_aside(row, block):
        return False
    return not block.fit(row).like or block.is_foreign(row)


def _is_aside(row: Row, block: Block) -> bool:
    """A lone caption, or prose that separators have cut into the wrong number of cells."""
    is_lone = len(filled(row)) == 1 and (len(row) == 1 or block.width > 2)
    is_prose = len(row) != block.width and len(" ".join(row).split()) >= 3 * len(filled(row))
    return (is_lone or is_prose) and block.is_foreign(row, is_set_apart=len(row) != block.width)


def _heads(upper: Row, lower: Row, block: Block) -> bool:
    """Whether the upper row is part of the same header, and no title."""
    if len(set(filled(upper))) < 2 or (block.fit(upper).like and not block.is_foreign(upper)):
        return False
    if names_every_column(upper) or (block.is_broad(upper) and len(set(filled(upper))) > 2):
        return True
    leaves_unnamed = any(
        a.strip() and b.strip() in ("", a.strip()) for a, b in zip(upper, lower, strict=False)
    )
    return (leaves_unnamed or has_repeats(lower)) and (
        block.is_broad(upper) or block.is_foreign(lower)
    )


def _end_of_header(rows: Rows, start: int, block: Block) -> int:
    stop = start + 1
    while stop < min(start + MOST_HEADER_ROWS, len(rows) - 1) and (
        block.is_foreign(rows[stop])
        or _completes(rows[start:stop], rows[stop], rows[stop + 1], block)
    ):
        stop += 1
    return stop


def _completes(header: Rows, row: Row, lower: Row, block: Block) -> bool:
    """Whether it says what the header left unsaid, though its cells may look like data."""
    names, (like, _, _, gaps) = [name.strip() for name in joined_names(header)], block.fit(row)
    if not like and gaps > 2 and len(filled(row)) > 1:
        return True  # A survey leaves it blank under the ids and dates.
    if gaps and set(filled(row)) <= _NO_UNIT:
        return True
    if len(header) > 1 and not names[0] and filled(row) == filled(row[:1]):
        return True  # pandas gives the name of its index a row of its own.
    cells = zip(names, names[1:], row[1:], lower[1:], strict=False)
    spanned = [
        (own.strip(), below.strip()) for left, name, own, below in cells if name in ("", left)
    ]
    spanned = [(own, below) for own, below in spanned if own or below]
    if not spanned or not all(own for own, _ in spanned):
        return False
    are_years = all(_YEAR.fullmatch(own) and not _YEAR.fullmatch(below) for own, below in spanned)
    return are_years or gaps > 1 or (gaps == 1 and not row[0].strip())
