"""Extremely randomised trees that are used once and never stored, for checks on a table.

scikit-learn's would take longer to import and to set up than many a whole fit takes.
"""

import math

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel

_TREES = 20


def forest_errors(values: Floats, labels: Ints | Floats, learned: int, seed: int) -> Floats:
    """Learn from the first `learned` rows, and return the error on each of the others.

    Whole-number `labels` are classes, and the error is then one less the true one's probability.
    """
    if labels.dtype.kind == "f":
        slots, amounts = np.zeros(len(labels), np.int64), np.array(labels, np.float64)
    else:
        slots, amounts = np.array(labels, np.int64), np.ones(len(labels))
    by_column, sums = np.array(values.T, np.float64, order="C"), np.zeros(len(labels))
    tries = math.ceil(math.sqrt(len(by_column)))
    random = np.random.default_rng(seed)
    for _ in range(_TREES):
        draws = random.random(2**12 - 3)
        rows, totals = np.arange(len(labels)), np.zeros((2, slots.max() + 1))
        nodes = np.empty((learned + 1, 4), np.int64)
        _add_tree(by_column, slots, amounts, learned, tries, draws, rows, totals, nodes, sums)
    return np.asarray(np.abs(amounts - sums / _TREES)[learned:])


@kernel
def _add_tree(
    by_column: Floats,
    slots: Ints,
    amounts: Floats,
    learned: int,
    tries: int,
    draws: Floats,
    rows: Ints,
    totals: Floats,
    nodes: Ints,
    sums: Floats,
) -> None:
    """Each row adds its amount to its slot: 1 to its class's, or its number to the only one.

    The asked rows go down the tree while it grows. So a node is two spans of `rows`, one of
    learned rows and one of asked rows, and a node with none of the latter is left alone.
    """
    nodes[0, 0], nodes[0, 1], nodes[0, 2], nodes[0, 3] = 0, learned, learned, len(rows)
    waiting, used = 1, 0
    while waiting:
        waiting -= 1
        start, stop = nodes[waiting, 0], nodes[waiting, 1]
        first, last = nodes[waiting, 2], nodes[waiting, 3]
        is_mixed = False
        for at in range(start + 1, stop):
            row, other = rows[at], rows[start]
            is_mixed |= (slots[row] != slots[other]) | (amounts[row] != amounts[other])
        best, best_column, best_cut, tried = -1.0, -1, 0.0, 0
        for _ in range(4 * tries if is_mixed and first < last else 0):
            used += 2
            column = int(draws[used % len(draws)] * len(by_column))
            low, high = math.inf, -math.inf
            for at in range(start, stop):
                value = by_column[column, rows[at]]
                low, high = min(low, value), max(high, value)
            cut = low + draws[(used + 1) % len(draws)] * (high - low)
            if not low <= cut < high:
                continue
            gain = _gain(rows[start:stop], by_column[column], cut, slots, amounts, totals)
            if gain > best:
                best, best_column, best_cut = gain, column, cut
            if (tried := tried + 1) == tries:
                break
        if best_column < 0:
            for at in range(start, stop):
                totals[0, slots[rows[at]]] += amounts[rows[at]]
            for at in range(first, last):
                sums[rows[at]] += totals[0, slots[rows[at]]] / (stop - start)
            for at in range(start, stop):
                totals[0, slots[rows[at]]] = 0.0
            continue
        middle = _divide(rows, start, stop, by_column[best_column], best_cut)
        between = _divide(rows, first, last, by_column[best_column], best_cut)
        nodes[waiting, 1], nodes[waiting, 3] = middle, between
        nodes[waiting + 1, 0], nodes[waiting + 1, 1] = middle, stop
        nodes[waiting + 1, 2], nodes[waiting + 1, 3] = between, last
        waiting += 2


@inner_kernel
def _gain(
    rows: Ints, values: Floats, cut: float, slots: Ints, amounts: Floats, totals: Floats
) -> float:
    """The greater, the less squared error or Gini impurity a cut leaves. `totals` stays zero."""
    on_right, left, right = 0, 0.0, 0.0
    for row in rows:
        side = int(values[row] > cut)
        totals[side, slots[row]] += amounts[row]
        on_right += side
    # A slot counts once, as it is cleared. Going by the rows is quicker where they are fewer.
    for at in range(min(len(rows), totals.shape[1])):
        slot = slots[rows[at]] if len(rows) < totals.shape[1] else at
        left, right = left + totals[0, slot] ** 2, right + totals[1, slot] ** 2
        totals[0, slot] = totals[1, slot] = 0.0
    return left / (len(rows) - on_right) + right / on_right


@inner_kernel
def _divide(rows: Ints, start: int, stop: int, values: Floats, cut: float) -> int:
    """Move the rows that are at most `cut` to the front of the span, and return where they end."""
    for at in range(start, stop):
        row = rows[at]
        rows[at], rows[start] = rows[start], row
        start += values[row] <= cut
    return start
