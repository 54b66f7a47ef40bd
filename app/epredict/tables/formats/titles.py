"""Telling titles by how few cells they fill, for tables whose rows show no other pattern."""

from epredict.tables.formats.block import Row, Rows, filled, is_remark, usual_width, without_remarks
from epredict.tables.formats.column_pattern import shape_of
from epredict.tables.formats.first_row import judge_header, stands_out

_MOST_TITLES = 50


def count_titles(rows: Rows) -> int:
    if all(map(is_remark, rows)):
        return 0
    width = usual_width(without_remarks(rows))
    remarks = next((index for index, row in enumerate(rows) if not is_remark(row)), 0)
    if remarks and judge_header(rows[remarks], rows[remarks + 1 :]) == (True, True):
        return remarks + count_titles(rows[remarks:])
    fullest = max(len(filled(row)) for row in rows)
    for index, row in enumerate(rows[:_MOST_TITLES]):
        if not _could_be_title(row, width, fullest):
            return index if index and _ends_titles(rows, index) else _count_comments(rows, width)
    return _count_comments(rows[:-1], width)


def _is_comment(row: Row, width: int) -> bool:
    return is_remark(row) and (len(row) != width or len(filled(row)) == 1 < width)


def _count_comments(rows: Rows, width: int) -> int:
    return next((i for i, row in enumerate(rows) if not _is_comment(row, width)), len(rows))


def _could_be_title(row: Row, width: int, fullest: int) -> bool:
    count = len(filled(row))
    if fullest == 2 and len(row) == 2 and not row[0].strip():
        return False  # An unnamed index beside one column.
    is_thin = count == 1 < fullest or 2 * count <= fullest
    return is_thin or len(row) < width or _is_comment(row, width)


def _ends_titles(rows: Rows, index: int) -> bool:
    """Whether the thin rows above this one are titles, and not a header or sparse data."""
    above, row = rows[:index], rows[index]
    if all(len(title) == 1 for title in above):
        return True
    has_header, sure = judge_header(row, rows[index + 1 :])
    single = all(len(filled(title)) == 1 for title in above)
    if single and len(row) > 3 and all(_is_caption(title[0], rows[index:]) for title in above):
        return True
    return has_header and (single or (sure and stands_out(row, rows[index + 1 :])))


def _is_caption(cell: str, body: Rows) -> bool:
    return shape_of(cell) == "word" and all(cell != row[0] for row in body)
