"""Calibration rows collapsed by their membership of groups."""

from functools import cached_property
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.cancellation import stop_if_abandoned
from epredict.conformal.group_solver import cold_divisors, solve_each
from epredict.conformal.sparse_solver import SparseCells, solve_cells, solve_tests
from epredict.errors import InvalidInput

# With so few, the dense solver is quick enough, and it takes scores of any range.
_FEW_GROUPS = 20
# A solve takes about so long for each membership that it reads.
_MICROSECONDS_EACH = 0.04
# So many take about a tenth of a second. Each part costs about one solve more.
_MEMBERSHIPS_AT_ONCE, _FEWEST_AT_ONCE = 2**21, 16


class GroupCells:
    """One count and one score sum for each distinct membership pattern.

    A pattern holds κ for every group, "everyone" first. Groups may be appended later: the rows
    already here are outside them.
    """

    def __init__(self, patterns: Any = ((),), counts: Any = (), sums: Any = ()) -> None:
        self.counts: Floats = np.array(counts, dtype=np.float64)
        self.sums: Floats = np.array(sums, dtype=np.float64)
        self.patterns: Floats = np.array(patterns, dtype=np.float64)[: len(self.counts)]
        self._index = {_key(pattern): cell for cell, pattern in enumerate(self.patterns)}
        self._solver: _Solver | None = None

    def state(self) -> dict[str, Floats]:
        return {"patterns": self.patterns, "counts": self.counts, "sums": self.sums}

    @property
    def solve_microseconds(self) -> float:
        """About how long one e-value takes."""
        is_dense = self.patterns.shape[1] <= _FEW_GROUPS
        read = self.patterns.size if is_dense else int(np.count_nonzero(self.patterns))
        return _MICROSECONDS_EACH * read

    def add(self, membership: Floats, scores: Floats, of_row: Ints | None = None) -> Ints:
        """Add rows, and return the cell of each. With `of_row`, rows share their memberships."""
        index = self._index
        cells = np.array([index.setdefault(_key(row), len(index)) for row in membership], np.int64)
        self.patterns = padded(self.patterns, (len(index), membership.shape[1]))
        self.counts = padded(self.counts, (len(index),))
        self.sums = padded(self.sums, (len(index),))
        self.patterns[cells, : membership.shape[1]] = membership
        cells = cells if of_row is None else cells[of_row]
        np.add.at(self.counts, cells, 1.0)
        np.add.at(self.sums, cells, scores)
        self._solver = None
        return cells

    def find(self, membership: Floats) -> Ints:
        """The cell of each row, or -1 where no calibration row has its memberships."""
        return np.array([self._index.get(_key(row), -1) for row in membership], np.int64)

    def limits(self, membership: Floats) -> Floats:
        """What no test row's e-value can pass: it would then be the whole sum of one group."""
        width = membership.shape[-1]
        sizes = padded(self.counts @ self.patterns, (width,))[:width]
        others = np.full(membership.shape, np.inf)
        np.divide(sizes, membership, out=others, where=membership > 0)
        return np.asarray(1 + others.min(axis=-1))

    def e_values(self, scores: Floats, membership: Floats, sums: Floats | None = None) -> Floats:
        """Each test row's e-value. A full predictor, which rescores its bag, gives the `sums`."""
        solver = self._solver
        if sums is not None or solver is None or solver.width < membership.shape[1]:
            patterns = padded(self.patterns, (len(self.counts), membership.shape[1]))
            solver = _Solver(patterns, self.counts, self.sums if sums is None else sums)
            self._solver = solver if sums is None else self._solver
        return solver.e_values(scores, padded(membership, (len(scores), solver.width)))

    def e_values_in_turn(
        self, scores: Floats, membership: Floats, joining: Floats, joining_membership: Floats
    ) -> Floats:
        """Rows × labels, as if each row came after those before it had joined the cells."""
        grown = GroupCells(**self.state())
        cell_of_row = grown.add(joining_membership, joining).tolist()
        counts, sums = (padded(own, grown.counts.shape).copy() for own in (self.counts, self.sums))
        tests = padded(membership, (*scores.shape, grown.patterns.shape[1]))
        e_values, used = np.empty(scores.shape), len(self.counts)
        for row, cell in enumerate(cell_of_row):
            stop_if_abandoned()
            solver = _Solver(grown.patterns[:used], counts[:used], sums[:used])
            e_values[row] = solver.e_values(scores[row], tests[row])
            counts[cell] += 1.0
            sums[cell] += joining[row]
            used = max(used, cell + 1)
        return e_values


class _Solver:
    """The cells' own solution, from which that with each test row starts."""

    def __init__(self, patterns: Floats, counts: Floats, sums: Floats) -> None:
        self._dense, self.width = (patterns, counts, sums), patterns.shape[1]
        self._start = None
        # Empty groups do not count, or how far the patterns were padded could change a result.
        if np.count_nonzero(patterns.any(axis=0)) > _FEW_GROUPS:
            self._sparse = SparseCells.of(*self._dense)
            self._start = solve_cells(self._sparse, self.width)

    def e_values(self, scores: Floats, tests: Floats) -> Floats:
        if self._start is None:
            return self._solve_densely(scores, tests)
        e_values = solve_tests(self._sparse, self._start, scores, tests)
        if (unsolved := np.isnan(e_values)).any():
            e_values[unsolved] = self._solve_densely(scores[unsolved], tests[unsolved])
        return e_values

    def _solve_densely(self, scores: Floats, tests: Floats) -> Floats:
        """In parts, since compiled code cannot be stopped. No test row affects another."""
        e_values = np.empty(len(scores))
        size = max(_FEWEST_AT_ONCE, _MEMBERSHIPS_AT_ONCE // max(1, self._dense[0].size))
        for start in range(0, len(scores), size):
            stop_if_abandoned()
            part = slice(start, start + size)
            e_values[part] = solve_each(*self._dense, self._divisors, scores[part], tests[part])
        return _converged(e_values)

    @cached_property
    def _divisors(self) -> Floats:
        return self._start.divisors if self._start else _converged(cold_divisors(*self._dense))


def _key(pattern: Floats) -> bytes:
    return pattern.tobytes().rstrip(b"\0")


def padded(values: Floats, shape: tuple[int, ...]) -> Floats:
    """The values with zeros appended, so that no axis is shorter than in `shape`."""
    wanted = tuple(map(max, values.shape, shape))
    if wanted == values.shape:
        return values
    padded = np.zeros(wanted)
    padded[tuple(map(slice, values.shape))] = values
    return padded


def _converged(values: Floats) -> Floats:
    if np.isnan(values).any():
        raise InvalidInput(
            "groups_not_converged",
            "The e-values could not be made exact in every group, so none are given. Use fewer "
            "groups, weights of more similar size, or more smoothing.",
        )
    return values
