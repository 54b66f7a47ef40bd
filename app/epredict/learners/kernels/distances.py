"""The kernels of `nearest_neighbors`.

`columns` is features x rows, so that loops over rows vectorise and each distance is summed in
one fixed order. `nearest` is rows x (same label, other labels) x k squared distances, ascending,
with infinity where there are too few neighbours.
"""

import math

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import inner_kernel, kernel

TILE_ROWS = 512


@kernel
def link_rows(
    columns: Floats, gaps: Floats, labels: Ints, nearest: Floats, start: int, stop: int
) -> Bools:
    """Introduce rows `start` to `stop` to all rows before them. Says whose distances changed."""
    changed = np.zeros(stop, np.bool_)
    point, squares = np.empty(len(columns)), np.empty(TILE_ROWS)
    last = nearest.shape[2] - 1
    for first in range(0, stop, TILE_ROWS):  # A tile stays in cache while the rows pass by.
        for row in range(max(start, first), stop):
            for column in range(len(columns)):
                point[column] = columns[column, row]
            count = min(TILE_ROWS, row - first)
            _squared_distances(columns, gaps, point, first, count, squares)
            changed[row] = True
            for offset in range(count):
                other, square = first + offset, squares[offset]
                side = int(labels[other] != labels[row])
                if square < nearest[row, side, last]:
                    _insert(nearest, row, side, square)
                if square < nearest[other, side, last]:
                    _insert(nearest, other, side, square)
                    changed[other] = True
    return changed


@kernel
def score_rows(nearest: Floats, rows: Ints, power: float, limit: float, scores: Floats) -> None:
    for row in rows:
        scores[row] = _score(nearest, row, power, limit)


@kernel
def rescore_with_row(
    columns: Floats,
    gaps: Floats,
    labels: Ints,
    nearest: Floats,
    point: Floats,
    postulated: Ints,
    power: float,
    limit: float,
    out: Floats,
) -> None:
    """Amend the bag's scores in `out` for each postulated label, and add the new row's last."""
    count, k = out.shape[1] - 1, nearest.shape[2]
    squares = np.empty(count)
    _squared_distances(columns, gaps, point, 0, count, squares)
    scratch = np.empty((2, 2, k))
    new, amended = 0, 1
    for index, label in enumerate(postulated):
        scratch.fill(math.inf)
        for row in range(count):
            side, square = int(labels[row] != label), squares[row]
            if square < scratch[new, side, k - 1]:
                _insert(scratch, new, side, square)
            if square < nearest[row, side, k - 1]:
                for rank in range(k):
                    scratch[amended, 0, rank] = nearest[row, 0, rank]
                    scratch[amended, 1, rank] = nearest[row, 1, rank]
                _insert(scratch, amended, side, square)
                out[index, row] = _score(scratch, amended, power, limit)
        out[index, count] = _score(scratch, new, power, limit)


@inner_kernel
def _squared_distances(
    columns: Floats, gaps: Floats, point: Floats, first: int, count: int, squares: Floats
) -> None:
    for offset in range(count):
        squares[offset] = 0.0
    for column in range(len(columns)):
        value, gap = point[column], gaps[column]
        for offset in range(count):
            difference = columns[column, np.uint64(first + offset)] - value
            square = difference * difference
            squares[offset] += square if square < gap else gap


@inner_kernel
def _insert(nearest: Floats, row: int, side: int, square: float) -> None:
    rank = nearest.shape[2] - 1
    while rank > 0 and nearest[row, side, rank - 1] > square:
        nearest[row, side, rank] = nearest[row, side, rank - 1]
        rank -= 1
    nearest[row, side, rank] = square


@inner_kernel
def _score(nearest: Floats, row: int, power: float, limit: float) -> float:
    """Equal distances give 1, also if both are zero or both infinite."""
    same = _mean_distance(nearest, row, 0)
    other = _mean_distance(nearest, row, 1)
    ratio = 1.0 if same == other else same / other
    return min(max(math.pow(ratio, power), 1.0 / limit), limit)


@inner_kernel
def _mean_distance(nearest: Floats, row: int, side: int) -> float:
    """The mean over the neighbours that there are; infinite if there is none."""
    total, count = 0.0, 0
    while count < nearest.shape[2] and nearest[row, side, count] < math.inf:
        total += math.sqrt(nearest[row, side, count])
        count += 1
    return total / count if count else math.inf
