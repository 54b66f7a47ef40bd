"""Normalising scores so that their mean is exactly 1 in every group at once.

Rows with equal membership κ form a cell, with a count n and a score sum s. A cell's divisor is
u = λ·κ, where λ minimises Σ (n·u − s·ln u). Scores can span 24 orders of magnitude, and groups can
be dependent or empty, so λ is never held as such: elimination first turns the groups into an
independent basis in which no small divisor is the difference of two large numbers.
"""

import math

import numpy as np

from epredict.arrays import Floats
from epredict.compiling import inner_kernel, kernel

_CONVERGED = 1e-11
_ACCEPTED = 1e-9
_NEGLIGIBLE = 1e-11
_MAX_STEPS = 40
_MAX_CANCELLATION = 1e4
_MAX_ELIMINATIONS = 12
_LOG_RANGE_PER_STAGE = 3.0


@inner_kernel
def _eliminate(patterns: Floats, divisors: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Column elimination that pivots on the cells with the smallest divisors.

    Returns the columns (all zero for a dependent group), the coordinates of `divisors` in them,
    the multipliers used, and each column's magnitude for telling rounding from signal.
    """
    cells, groups = patterns.shape
    columns, multipliers = np.empty((cells, groups)), np.zeros((groups, groups))
    coordinates, magnitudes, rest = np.zeros(groups), np.zeros(groups), divisors.copy()
    for cell in range(cells):
        for group in range(groups):
            columns[cell, group] = patterns[cell, group]
            magnitudes[group] = max(magnitudes[group], patterns[cell, group])
    # Backwards, so that "everyone" comes last and does not fill in the sparse columns.
    for group in range(groups - 1, -1, -1):
        pivot, heaviest = -1, 0.0
        for cell in range(cells):
            if abs(columns[cell, group]) <= _NEGLIGIBLE * magnitudes[group]:
                columns[cell, group] = 0.0
            elif abs(columns[cell, group]) / math.sqrt(divisors[cell]) > heaviest:
                pivot, heaviest = cell, abs(columns[cell, group]) / math.sqrt(divisors[cell])
        if pivot < 0:
            continue
        coordinates[group] = rest[pivot] / columns[pivot, group]
        for cell in range(cells):
            rest[cell] -= coordinates[group] * columns[cell, group]
        for other in range(group):
            multiplier = columns[pivot, other] / columns[pivot, group]
            if abs(columns[pivot, other]) > _NEGLIGIBLE * magnitudes[other]:
                multipliers[group, other] = multiplier
                magnitudes[other] = max(magnitudes[other], abs(multiplier) * magnitudes[group])
                for cell in range(cells):
                    columns[cell, other] -= multiplier * columns[cell, group]
    return columns, coordinates, multipliers, magnitudes


@inner_kernel
def _solve_in_place(matrix: Floats, vector: Floats) -> None:
    """Solve a positive semi-definite system given by its upper triangle, skipping empty rows."""
    size = len(vector)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if matrix[pivot, row] != 0.0:
                multiplier = matrix[pivot, row] / matrix[pivot, pivot]
                vector[row] -= multiplier * vector[pivot]
                for column in range(row, size):
                    matrix[row, column] -= multiplier * matrix[pivot, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            vector[row] -= matrix[row, column] * vector[column]
        vector[row] = vector[row] / matrix[row, row] if matrix[row, row] > 0.0 else 0.0


@inner_kernel
def _dot(rows: Floats, row: int, vector: Floats) -> float:
    total = 0.0
    for column in range(len(vector)):
        total += rows[row, column] * vector[column]
    return total


@inner_kernel
def _newton(
    columns: Floats, counts: Floats, sums: Floats, start: Floats, shares: Floats, divisors: Floats
) -> bool:
    """Primal-dual Newton from the coordinates `start`, writing `divisors`. True if it converged.

    `shares` estimates each cell's sum of e-values, s/u. Carrying it apart from u lets one step
    absorb a huge score, where the primal method could only double u at each step.
    """
    cells, groups = len(counts), len(start)
    coordinates, step, scale = start.copy(), np.empty(groups), np.empty(groups)
    hessian, changes = np.empty((groups, groups)), np.empty(cells)
    for steps_taken in range(_MAX_STEPS):
        step[:], scale[:], hessian[:] = 0.0, 0.0, 0.0
        basis_is_stale = False
        for cell in range(cells):
            divisors[cell] = _dot(columns, cell, coordinates)
            if not divisors[cell] > 0.0:
                return False
            excess, weight = (
                sums[cell] / divisors[cell] - counts[cell],
                shares[cell] / divisors[cell],
            )
            for group in range(groups):
                entry = columns[cell, group]
                if entry != 0.0:
                    step[group] += entry * excess
                    scale[group] += abs(entry) * counts[cell]
                    if abs(entry * coordinates[group]) > _MAX_CANCELLATION * divisors[cell]:
                        basis_is_stale = True
                    for other in range(group, groups):
                        hessian[group, other] += weight * entry * columns[cell, other]
        converged = True
        for group in range(groups):
            converged = converged and abs(step[group]) <= _CONVERGED * scale[group]
        if converged or (basis_is_stale and steps_taken):
            return converged
        _solve_in_place(hessian, step)
        length = 1.0
        for cell in range(cells):
            changes[cell] = _dot(columns, cell, step) / divisors[cell]
            if changes[cell] < 0.0:
                length = min(length, -0.99 / changes[cell])
        for group in range(groups):
            coordinates[group] += length * step[group]
        for cell in range(cells):
            share, actual = shares[cell], sums[cell] / divisors[cell]
            linear = share + length * (actual - share - share * changes[cell])
            reached = actual / (1.0 + length * changes[cell])
            shares[cell] = min(max(linear, 0.1 * min(share, reached)), 10.0 * max(share, reached))
    return False


@inner_kernel
def _is_exact(patterns: Floats, counts: Floats, sums: Floats, divisors: Floats) -> bool:
    """The promise itself, checked on the groups as given."""
    for group in range(patterns.shape[1]):
        achieved = wanted = 0.0
        for cell in range(len(counts)):
            achieved += patterns[cell, group] * sums[cell] / divisors[cell]
            wanted += patterns[cell, group] * counts[cell]
        if not abs(achieved - wanted) <= _ACCEPTED * wanted:
            return False
    return True


@kernel
def cold_divisors(patterns: Floats, counts: Floats, sums: Floats) -> Floats:
    """Each cell's divisor, or NaN. Moves in stages from equal scores, where u = 1, to the real."""
    cells = len(counts)
    logs, staged, divisors = np.empty(cells), np.empty(cells), np.empty(cells)
    least, greatest = math.inf, -math.inf
    for cell in range(cells):
        logs[cell] = math.log(sums[cell] / counts[cell])
        least, greatest = min(least, logs[cell]), max(greatest, logs[cell])
    for patience in (1, 8):
        stages = patience * (1 + int((greatest - least) / _LOG_RANGE_PER_STAGE))
        shares, converged = counts.copy(), True
        divisors[:] = math.exp(least)
        for stage in range(1, stages + 1):
            for cell in range(cells):
                staged[cell] = sums[cell] * math.exp((least - logs[cell]) * (1 - stage / stages))
            for _attempt in range(_MAX_ELIMINATIONS):
                columns, start, _, _ = _eliminate(patterns, divisors)
                converged = _newton(columns, counts, staged, start, shares, divisors)
                if converged:
                    break
            if not converged:
                break
        if converged and _is_exact(patterns, counts, sums, divisors):
            return divisors
    divisors[:] = math.nan
    return divisors


@inner_kernel
def _find_cell(patterns: Floats, cells: int, pattern: Floats) -> int:
    for cell in range(cells):
        group = len(pattern) - 1
        while group >= 0 and patterns[cell, group] == pattern[group]:
            group -= 1
        if group < 0:
            return cell
    return cells


@inner_kernel
def _with_spare_row(rows: Floats) -> Floats:
    grown = np.zeros((rows.shape[0] + 1, rows.shape[1]))
    for row in range(rows.shape[0]):
        for column in range(rows.shape[1]):
            grown[row, column] = rows[row, column]
    return grown


@kernel
def solve_each(
    patterns: Floats, counts: Floats, sums: Floats, base: Floats, scores: Floats, tests: Floats
) -> Floats:
    """Each test row's e-value (NaN if unconverged), solved with that row among the cells.

    `base` holds the cells' own divisors, from which every solve starts.
    """
    cells, groups = patterns.shape
    columns, start, multipliers, magnitudes = _eliminate(patterns, base)
    spanned = np.zeros(groups)
    for cell in range(cells):
        for group in range(groups):
            spanned[group] += abs(columns[cell, group])
    patterns, columns = _with_spare_row(patterns), _with_spare_row(columns)
    n, s, shares, u = (
        np.empty(cells + 1),
        np.empty(cells + 1),
        np.empty(cells + 1),
        np.empty(cells + 1),
    )
    e_values = np.empty(len(scores))
    for test in range(len(scores)):
        home = _find_cell(patterns, cells, tests[test])
        if home == cells and _place(
            tests[test], multipliers, magnitudes, spanned, patterns[cells], columns[cells]
        ):
            e_values[test] = 1.0
            continue
        for cell in range(cells):
            n[cell], s[cell], shares[cell] = counts[cell], sums[cell], sums[cell] / base[cell]
        n[cells] = s[cells] = shares[cells] = 0.0
        n[home], s[home], shares[home] = n[home] + 1.0, s[home] + scores[test], shares[home] + 1.0
        used = max(cells, home + 1)
        warm = _newton(columns, n[:used], s[:used], start, shares, u)
        if warm and _is_exact(patterns, n[:used], s[:used], u):
            e_values[test] = scores[test] / u[home]
        else:
            e_values[test] = scores[test] / cold_divisors(patterns[:used], n[:used], s[:used])[home]
    return e_values


@inner_kernel
def _place(
    test: Floats,
    multipliers: Floats,
    magnitudes: Floats,
    spanned: Floats,
    pattern: Floats,
    column_row: Floats,
) -> bool:
    """Write a new pattern into the spare rows. True if it is no combination of the cells' patterns:
    then some combination of groups holds the test row alone, and forces its e-value to 1."""
    groups = len(test)
    for group in range(groups):
        pattern[group] = column_row[group] = test[group]
    for group in range(groups - 1, -1, -1):
        if abs(column_row[group]) <= _NEGLIGIBLE * max(magnitudes[group], test[group]):
            column_row[group] = 0.0
        elif spanned[group] == 0.0:
            return True
        for other in range(group):
            column_row[other] -= multipliers[group, other] * column_row[group]
    return False
