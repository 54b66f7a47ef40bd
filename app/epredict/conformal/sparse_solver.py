"""The problem of `group_solver`, for many groups, of which each cell is in only a few.

That solver's basis fills in the zeros. This one keeps the groups as they are, so a step costs only
the memberships that exist. In return it gives up, with NaN, where rounding could bend its result.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats
from epredict.cancellation import stop_if_abandoned
from epredict.compiling import inner_kernel, kernel

_CONVERGED = 1e-12
_MAX_STEPS = 80
# A divisor that comes from rounded terms this much larger has lost six of its sixteen digits.
_MAX_CANCELLATION = 1e6
# Added to the diagonal, as a share of it, so that dependent groups need not be found.
_RIDGE = 1e-13
# While no divisor has moved by more than this share, the last factorisation is good enough.
_SLIGHT = 0.1
# A test score over `_FAR` times its divisor moves the solution far, and tiny divisors would then
# cut each step short. So its start is moved by the share `_LEVELLING` toward equal divisors.
_FAR, _LEVELLING = 30.0, 0.05

# `_IMPRECISE` has converged, but rounding may have bent its smallest divisors.
_FAILED, _IMPRECISE, _SOLVED = range(3)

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
    # The last Hessian, factorised.
    upper: Floats


def solve_cells(cells: SparseCells, width: int) -> Solution | None:
    """From a start at which all rows have the same divisor, which suits any scores."""
    return _solve(cells, cells.counts.copy(), _level(cells, width))


def solve_tests(cells: SparseCells, start: Solution, scores: Floats, tests: Floats) -> Floats:
    """Each test row's e-value, with that row as one more cell, or NaN."""
    width, end = tests.shape[1], len(cells.groups)
    rows = cells.counts.repeat(np.diff(cells.starts))
    sizes, level = np.bincount(cells.groups, cells.weights * rows, width), _level(cells, width)
    # The test row's place, with room for every group.
    bag = SparseCells(
        np.pad(cells.starts, (0, 1)),
        np.pad(cells.groups, (0, width)),
        np.pad(cells.weights, (0, width)),
        np.append(cells.counts, 1.0),
        np.append(cells.sums, 0.0),
    )
    shares, e_values = np.append(cells.sums / start.divisors, 1.0), np.full(len(scores), np.nan)
    levelled_shares = shares + _LEVELLING * (bag.counts - shares)
    levelled = start.multipliers + _LEVELLING * (level - start.multipliers)
    for place, (score, test) in enumerate(zip(scores.tolist(), tests[:, ::-1], strict=True)):
        stop_if_abandoned()
        [own] = test.nonzero()
        if not sizes[own].all():
            # Alone in a group, it has to have that group's mean.
            e_values[place] = 1.0
            continue
        weights, bag.starts[-1], bag.sums[-1] = test[own], end + len(own), score
        bag.groups[end : bag.starts[-1]], bag.weights[end : bag.starts[-1]] = own, weights
        if score < _FAR * math.fsum(weights * start.multipliers[own]):
            found = _solve(bag, shares.copy(), start.multipliers.copy(), start.upper)
        else:
            # No e-value passes the limit, so its divisor must rise. Its own groups share the rise.
            limit, lifted = 1 + (sizes[own] / weights).min(), levelled.copy()
            lifted[own[:-1]] += score / limit / len(own) / weights[:-1]
            found = _solve(bag, levelled_shares.copy(), lifted)
        if found := found or solve_cells(bag, width):
            e_values[place] = score / found.divisors[-1]
    return e_values


def _level(cells: SparseCells, width: int) -> Floats:
    """The multipliers that make the mean score every row's divisor."""
    multipliers = np.zeros(width)
    multipliers[-1] = cells.sums.sum() / cells.counts.sum()
    return multipliers


def _solve(
    cells: SparseCells, shares: Floats, multipliers: Floats, upper: Floats | None = None
) -> Solution | None:
    """From this start, which it overwrites. A given `upper` serves for the first step."""
    width = len(multipliers)
    own = np.empty((width, width)) if upper is None else upper.copy()
    solution = Solution(np.empty(len(shares)), multipliers, own)
    outcome = _newton(*cells, shares, *solution, upper is not None)
    if outcome == _IMPRECISE:
        # That rounding came from long steps. A fresh start from here takes only short ones.
        outcome = _newton(*cells, shares, *solution, True)
    return solution if outcome == _SOLVED else None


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
    upper: Floats,
    is_factorised: bool,
) -> int:
    """Primal-dual Newton, writing `shares`, `divisors`, `multipliers` and `upper`.

    As in `group_solver`, `shares` estimates each cell's sum of e-values.
    """
    cells, width = len(counts), len(multipliers)
    step, sizes, travelled = np.empty(width), np.zeros(width), np.zeros(width)
    changes, actual, moved = np.empty(cells), np.empty(cells), 0.0 if is_factorised else math.inf
    for cell in range(cells):
        # What each addition rounds away is kept, since the terms may all but cancel.
        total = lost = 0.0
        for at in range(starts[cell], starts[cell + 1]):
            sizes[groups[at]] += weights[at] * counts[cell]
            term, before = weights[at] * multipliers[groups[at]], total
            total += term
            added = total - before
            lost += (before - (total - added)) + (term - added)
        divisors[cell] = total + lost
        if not divisors[cell] > 0.0:
            return _FAILED
    for _ in range(_MAX_STEPS):
        step[:] = 0.0
        for cell in range(cells):
            actual[cell] = sums[cell] / divisors[cell]
            excess = actual[cell] - counts[cell]
            for at in range(starts[cell], starts[cell + 1]):
                step[groups[at]] += weights[at] * excess
        converged = True
        for group in range(width):
            converged = converged and abs(step[group]) <= _CONVERGED * sizes[group]
        if converged:
            is_precise = _is_precise(starts, groups, weights, divisors, multipliers, travelled)
            return _SOLVED if is_precise else _IMPRECISE
        if moved > _SLIGHT:
            _factorise(starts, groups, weights, shares, divisors, upper)
            moved = 0.0
        _substitute(upper, step)
        # As shares of themselves: the most that a divisor falls or rises, and that a share falls.
        fall = rise = share_fall = 0.0
        for cell in range(cells):
            change = 0.0
            for at in range(starts[cell], starts[cell + 1]):
                change += weights[at] * step[groups[at]]
            changes[cell] = change = change / divisors[cell]
            fall, rise = max(fall, -change), max(rise, change)
            share_fall = max(share_fall, 1.0 + change - actual[cell] / shares[cell])
        length, share_length = min(1.0, 0.99 / fall), min(1.0, 0.99 / share_fall)
        if not length > 0.0:
            return _FAILED
        moved += max(fall, rise, share_fall)
        for group in range(width):
            multipliers[group] += length * step[group]
            travelled[group] += length * abs(step[group])
        for cell in range(cells):
            shares[cell] += share_length * (actual[cell] - shares[cell] * (1.0 + changes[cell]))
            divisors[cell] *= 1.0 + length * changes[cell]
    return _FAILED


@inner_kernel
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
    _eliminate(upper)


@inner_kernel
def _eliminate(upper: Floats) -> None:
    """Take from each row its multiples of the rows above: four at a pass, to write less often."""
    width = len(upper)
    pivots, multipliers = np.zeros(width + 3, np.uint64), np.zeros(width + 3)
    for row in range(width):
        count = 0
        for pivot in range(row):
            if upper[pivot, row] != 0.0:
                pivots[count], multipliers[count] = pivot, upper[pivot, row] / upper[pivot, pivot]
                count += 1
        multipliers[count] = multipliers[count + 1] = multipliers[count + 2] = 0.0
        for at in range(0, count, 4):
            a, b, c, d = pivots[at], pivots[at + 1], pivots[at + 2], pivots[at + 3]
            of_a, of_b = multipliers[at], multipliers[at + 1]
            of_c, of_d = multipliers[at + 2], multipliers[at + 3]
            # Unsigned, so that no index is checked for a minus sign and the loop is vectorised.
            for column in range(np.uint64(row), np.uint64(width)):
                first_two = of_a * upper[a, column] + of_b * upper[b, column]
                last_two = of_c * upper[c, column] + of_d * upper[d, column]
                upper[row, column] -= first_two + last_two


@inner_kernel
def _substitute(upper: Floats, vector: Floats) -> None:
    width = len(vector)
    for pivot in range(width):
        if upper[pivot, pivot] > 0.0:
            multiplier = vector[pivot] / upper[pivot, pivot]
            source, target = upper[pivot, pivot + 1 :], vector[pivot + 1 :]
            for row in range(len(source)):
                target[row] -= multiplier * source[row]
    for row in range(width - 1, -1, -1):
        known = vector[row] / upper[row, row] if upper[row, row] > 0.0 else 0.0
        vector[row] = known
        for above in range(row):
            vector[above] -= upper[above, row] * known


@inner_kernel
def _is_precise(
    starts: Places,
    groups: Places,
    weights: Floats,
    divisors: Floats,
    multipliers: Floats,
    travelled: Floats,
) -> bool:
    """Whether every divisor is large beside the rounding that it can have gathered.

    That came with the steps, whose sizes add up to `travelled` for each multiplier, and at the
    start with any weight that is not 1.
    """
    for cell in range(len(divisors)):
        rounded = 0.0
        for at in range(starts[cell], starts[cell + 1]):
            at_start = 0.0 if weights[at] == 1.0 else abs(multipliers[groups[at]])
            rounded += weights[at] * (travelled[groups[at]] + at_start)
        if not rounded <= _MAX_CANCELLATION * divisors[cell]:
            return False
    return True
