"""The problem of `group_solver`, for many groups, of which each cell is in only a few.

That solver's basis fills in the zeros. This one keeps the groups as they are, so a step costs only
the memberships that exist. In return it gives up, with NaN, where rounding could bend its result.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.abandoning import stop_if_abandoned
from epredict.arrays import Floats
from epredict.compiling import kernel

_CONVERGED = 1e-11
_MAX_STEPS = 80
# A divisor that is the sum of terms this much larger has lost six of its sixteen digits.
_MAX_CANCELLATION = 1e6
# Added to the diagonal, as a share of it, so that dependent groups need not be found.
_RIDGE = 1e-13
# While no divisor has moved by more than this share, the last factorisation is as good as new.
_SLIGHT = 1e-3

Places = NDArray[np.uint32]


class SparseCells(NamedTuple):
    """Cell c is in the `groups` from `starts[c]` to `starts[c + 1]`, with those `weights`."""

    starts: Places
    groups: Places
    weights: Floats
    counts: Floats
    sums: Floats

    @classmethod
    def of(cls, patterns: Floats, counts: Floats, sums: Floats) -> "SparseCells":
        # Last group first, so that "everyone" does not fill in the factorisation.
        cells, groups = patterns[:, ::-1].nonzero()
        starts = cells.searchsorted(np.arange(len(patterns) + 1))
        weights = patterns[:, ::-1][cells, groups]
        return cls(starts.astype(np.uint32), groups.astype(np.uint32), weights, counts, sums)


class Solution(NamedTuple):
    divisors: Floats
    # λ, last group first.
    multipliers: Floats


def solve_cells(cells: SparseCells, width: int) -> Solution | None:
    """From a start at which all rows have the same divisor."""
    mean, multipliers = cells.sums.sum() / cells.counts.sum(), np.zeros(width)
    divisors, multipliers[-1] = np.full(len(cells.counts), mean), mean
    if not mean > 0 or not _newton(*cells, cells.counts.copy(), divisors, multipliers):
        return None
    return Solution(divisors, multipliers)


def solve_tests(cells: SparseCells, start: Solution, scores: Floats, tests: Floats) -> Floats:
    """Each test row's e-value, with that row as one more cell, or NaN."""
    width, last = tests.shape[1], len(cells.counts)
    starts = np.pad(cells.starts, (0, 1))
    counts, sums = np.append(cells.counts, 1.0), np.append(cells.sums, 0.0)
    groups, weights = np.pad(cells.groups, (0, width)), np.pad(cells.weights, (0, width))
    is_empty = np.bincount(cells.groups, minlength=width) == 0
    shares, divisors = np.append(cells.sums / start.divisors, 1.0), np.append(start.divisors, 0.0)
    e_values = np.full(len(scores), np.nan)
    for place, test in enumerate(tests[:, ::-1]):
        stop_if_abandoned()
        [own] = test.nonzero()
        if is_empty[own].any():
            # Alone in a group, it has to have that group's mean.
            e_values[place] = 1.0
            continue
        starts[-1], sums[last] = starts[last] + len(own), scores[place]
        groups[starts[last] : starts[-1]], weights[starts[last] : starts[-1]] = own, test[own]
        solved, multipliers = divisors.copy(), start.multipliers.copy()
        if _newton(starts, groups, weights, counts, sums, shares.copy(), solved, multipliers):
            e_values[place] = scores[place] / solved[last]
    return e_values


@kernel
def _newton(
    starts: Places,
    groups: Places,
    weights: Floats,
    counts: Floats,
    sums: Floats,
    shares: Floats,
    divisors: Floats,
    multipliers: Floats,
) -> bool:
    """Primal-dual Newton as in `group_solver`, writing the last three. True if it converged.

    The last divisor may be given as 0, to start at λ·κ. If that is not positive it starts at the
    cell's score, and the first full step closes the `gap` between the two.
    """
    cells, width = len(counts), len(multipliers)
    hessian, step, sizes = np.empty((width, width)), np.empty(width), np.zeros(width)
    changes, actual, last = np.empty(cells), np.empty(cells), cells - 1
    moved, gap = math.inf, 0.0
    if divisors[last] == 0.0:
        for at in range(starts[last], starts[cells]):
            gap += weights[at] * multipliers[groups[at]]
        divisors[last] = gap if gap > 0.0 else sums[last]
        gap -= divisors[last]
    for cell in range(cells):
        for at in range(starts[cell], starts[cell + 1]):
            sizes[groups[at]] += weights[at] * counts[cell]
    for _ in range(_MAX_STEPS):
        step[:] = 0.0
        for cell in range(cells):
            actual[cell] = sums[cell] / divisors[cell]
        for cell in range(cells):
            excess = actual[cell] - counts[cell]
            for at in range(starts[cell], starts[cell + 1]):
                step[groups[at]] += weights[at] * excess
        converged = gap == 0.0
        for group in range(width):
            converged = converged and abs(step[group]) <= _CONVERGED * sizes[group]
        if converged:
            return _is_precise(starts, groups, weights, divisors, multipliers)
        for at in range(starts[last], starts[cells]):
            step[groups[at]] -= weights[at] * gap * shares[last] / divisors[last]
        if moved > _SLIGHT:
            _factorise(starts, groups, weights, shares, divisors, hessian)
            moved = 0.0
        _substitute(hessian, step)
        least = most = 0.0
        for cell in range(cells):
            change = gap if cell == last else 0.0
            for at in range(starts[cell], starts[cell + 1]):
                change += weights[at] * step[groups[at]]
            changes[cell] = change = change / divisors[cell]
            least, most = min(least, change), max(most, change)
        length = 1.0 if least > -0.99 else -0.99 / least
        moved += length * max(most, -least)
        gap *= 1.0 - length
        for group in range(width):
            multipliers[group] += length * step[group]
        for cell in range(cells):
            share = shares[cell]
            linear = share + length * (actual[cell] - share - share * changes[cell])
            divisors[cell] *= 1.0 + length * changes[cell]
            reached = sums[cell] / divisors[cell]
            shares[cell] = min(max(linear, 0.1 * min(share, reached)), 10.0 * max(share, reached))
    return False


@kernel
def _factorise(
    starts: Places, groups: Places, weights: Floats, shares: Floats, divisors: Floats, upper: Floats
) -> None:
    """Add up the Hessian's upper triangle, and eliminate it in place."""
    width = len(upper)
    upper[:] = 0.0
    for cell in range(len(shares)):
        curvature = shares[cell] / divisors[cell]
        for at in range(starts[cell], starts[cell + 1]):
            term, group = curvature * weights[at], groups[at]
            for other in range(at, starts[cell + 1]):
                upper[group, groups[other]] += term * weights[other]
    for group in range(width):
        upper[group, group] *= 1.0 + _RIDGE
    for pivot in range(width):
        for row in range(pivot + 1, width):
            if upper[pivot, row] != 0.0:
                multiplier = upper[pivot, row] / upper[pivot, pivot]
                source, target = upper[pivot, row:], upper[row, row:]
                for column in range(len(source)):
                    target[column] -= multiplier * source[column]


@kernel
def _substitute(upper: Floats, vector: Floats) -> None:
    width = len(vector)
    for pivot in range(width):
        if upper[pivot, pivot] > 0.0:
            multiplier = vector[pivot] / upper[pivot, pivot]
            source, target = upper[pivot, pivot + 1 :], vector[pivot + 1 :]
            for row in range(len(source)):
                target[row] -= multiplier * source[row]
    for row in range(width - 1, -1, -1):
        rest = vector[row]
        for column in range(row + 1, width):
            rest -= upper[row, column] * vector[column]
        vector[row] = rest / upper[row, row] if upper[row, row] > 0.0 else 0.0


@kernel
def _is_precise(
    starts: Places, groups: Places, weights: Floats, divisors: Floats, multipliers: Floats
) -> bool:
    for cell in range(len(divisors)):
        total = magnitude = 0.0
        for at in range(starts[cell], starts[cell + 1]):
            total += weights[at] * multipliers[groups[at]]
            magnitude += abs(weights[at] * multipliers[groups[at]])
        if not (magnitude <= _MAX_CANCELLATION * total and abs(total / divisors[cell] - 1) <= 1e-9):
            return False
    return True
