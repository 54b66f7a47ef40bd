"""One name for each column, from a header of several rows."""

from collections import Counter
from functools import reduce
from itertools import pairwise

from epredict.tables.formats.block import Row, Rows, filled


def joined_names(rows: Rows) -> list[str]:
    """The top row's, but a heading over several columns takes on the words beneath it.

    >>> joined_names([["Plot", "Spring", "", "Result"], ["", "depth", "stones", "Response"]])
    ['Plot', 'Spring depth', 'Spring stones', 'Result']
    """
    return list(reduce(_joined, rows))


def names_every_column(row: Row) -> bool:
    return len(filled(row)) == len(row) and all(a != b for a, b in pairwise(filled(row)))


def _joined(upper: Row, lower: Row) -> Row:
    tops = [cell.strip() for cell in upper]
    subs = [cell.strip() for cell in [*lower, *[""] * len(tops)][: len(tops)]]
    owners: list[int] = []
    for place, (top, sub) in enumerate(zip(tops, subs, strict=True)):
        goes_on = place and (top == tops[owners[-1]] if top else sub and subs[place - 1])
        owners.append(owners[-1] if goes_on else place)
    spans = Counter(owners)
    return [
        " ".join(dict.fromkeys(filter(None, [tops[owner], sub])))
        if spans[owner] > 1
        else top or sub
        for top, sub, owner in zip(tops, subs, owners, strict=True)
    ]
