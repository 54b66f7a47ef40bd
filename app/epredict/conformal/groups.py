"""Calibration rows collapsed by their membership of groups."""

from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal.group_solver import cold_divisors, solve_each
from epredict.errors import InvalidInput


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
        self._divisors: Floats | None = None

    def state(self) -> dict[str, Floats]:
        return {"patterns": self.patterns, "counts": self.counts, "sums": self.sums}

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
        self._divisors = None
        return cells

    def find(self, membership: Floats) -> Ints:
        """The cell of each row, or -1 where no calibration row has its memberships."""
        return np.array([self._index.get(_key(row), -1) for row in membership], np.int64)

    def e_values(self, scores: Floats, membership: Floats, sums: Floats | None = None) -> Floats:
        """Each test row's e-value. A full predictor, which rescores its bag, gives the `sums`."""
        patterns = padded(self.patterns, (len(self.counts), membership.shape[1]))
        if sums is None:
            if self._divisors is None:
                self._divisors = _converged(cold_divisors(patterns, self.counts, self.sums))
            sums, divisors = self.sums, self._divisors
        else:
            divisors = _converged(cold_divisors(patterns, self.counts, sums))
        tests = padded(membership, (len(scores), patterns.shape[1]))
        return _converged(solve_each(patterns, self.counts, sums, divisors, scores, tests))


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
