"""A linear fit that grows a row at a time, and forecasts with Student's distribution.

It keeps R, the triangle of the QR factorisation of the design with the target as a last column.
X'X is never formed: it squares the condition number, which a column of epoch seconds makes fatal.
"""

import copy
import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import kernel
from epredict.learners.interface import StoredModel

# Each step of a session factorises a square of this side, so a fit may start with only half of it.
MAX_TERMS = 1000
# Relative sizes under which a singular value is 0, and a row lies within the others' span.
_RANK_TOLERANCE, _SPAN_TOLERANCE = 1e-10, 1e-8
# Keeps every square finite, however far out a value is.
_FURTHEST = 1e100
# A term's key, where it is no category's: the number itself, or a flag that the cell is missing.
NUMBER, MISSING = -1.0, -2.0
_UNKNOWN = -1


class Forecast(NamedTuple):
    """(y − centre)/spread has Student's distribution. Outside the span, the spread is infinite."""

    centres: Floats
    spreads: Floats
    freedom: int


class _Solution(NamedTuple):
    # Its product with a row gives the centre, then the parts of the leverage, then what is left
    # outside the span.
    projection: Floats
    norms: Floats
    rank: int
    deviation: float


class LeastSquares:
    """Term 0 is the intercept. `offsets` and `units` standardise each feature, then the target."""

    def __init__(self, model: StoredModel) -> None:
        self.count, self._categorical = model["count"], model["categorical"]
        self._offsets, self._units = model["offsets"], model["units"]
        self._triangle = np.array(model["triangle"])
        terms = zip(model["term_columns"].tolist(), model["term_keys"].tolist(), strict=True)
        self._places = {term: place for place, term in enumerate(terms, 1)}

    @classmethod
    def empty(cls, matrix: Floats, categorical: Bools, values: Floats) -> Self:
        """With units that suit these rows, which `add` must still be given."""
        columns = [*matrix.T, values]
        offsets, units = np.array([_offset_and_unit(column) for column in columns]).T.copy()
        no_terms = {"term_columns": np.empty(0, np.int64), "term_keys": np.empty(0)}
        standard = {"offsets": offsets, "units": units, "categorical": np.array(categorical)}
        return cls({"count": 0, "triangle": np.zeros((2, 2))} | no_terms | standard)

    def model(self) -> StoredModel:
        return {
            "count": self.count,
            "categorical": self._categorical,
            "offsets": self._offsets,
            "units": self._units,
            "triangle": self._triangle,
            "term_columns": np.array([column for column, _ in self._places], np.int64),
            "term_keys": np.array([key for _, key in self._places], np.float64),
        }

    def copy(self) -> Self:
        """Growing replaces the arrays and never changes them, so the two may share."""
        return copy.copy(self)

    @property
    def nbytes(self) -> int:
        return 2 * int(self._triangle.nbytes)

    @property
    def freedom(self) -> int:
        return int(self.count - self._solution.rank)

    @property
    def deviation(self) -> float:
        """The noise's estimated standard deviation."""
        return self._solution.deviation * float(self._units[-1])

    def terms_of(self, matrix: Floats) -> set[tuple[int, float]]:
        return {term for row in self._cells(matrix)[0].tolist() for term in enumerate(row)}

    def forecast(self, matrix: Floats) -> Forecast:
        (projection, norms, rank, _), (keys, entries) = self._solution, self._cells(matrix)
        places = self._places_of(keys.tolist())
        centres, leverages = _project(places, entries, projection, norms, rank)
        with np.errstate(over="ignore"):
            centres = self._offsets[-1] + self._units[-1] * centres
            spreads = self.deviation * np.sqrt(1 + leverages)
        return Forecast(centres, spreads, self.freedom)

    def add(self, matrix: Floats, values: Floats) -> None:
        """Rows give the same bits however they are batched."""
        (keys, entries), self._places = self._cells(matrix), dict(self._places)
        fits = np.array([self._make_terms(row) for row in keys.tolist()], np.bool_)
        width, old = len(self._places) + 2, len(self._triangle) - 1
        kept = np.append(np.arange(old), width - 1)
        triangle = np.zeros((width, width))
        triangle[np.ix_(kept, kept)] = self._triangle
        targets = _standardised(values[fits], self._offsets[-1], self._units[-1])
        _rotate_in(triangle, self._places_of(keys[fits].tolist()), entries[fits], targets)
        self._triangle, self.count = triangle, self.count + int(fits.sum())
        vars(self).pop("_solution", None)

    def _make_terms(self, keys: list[float]) -> bool:
        """False if there is no room. A row with a new term teaches nothing about the others."""
        new = [term for term in enumerate(keys) if term not in self._places]
        if len(self._places) + len(new) >= MAX_TERMS:
            return False
        self._places |= {term: place for place, term in enumerate(new, len(self._places) + 1)}
        return True

    def _cells(self, matrix: Floats) -> tuple[Floats, Floats]:
        """Each cell sets one term of its column: which one, and to what."""
        missing = np.isnan(matrix)
        keys = np.where(missing, MISSING, np.where(self._categorical, matrix, NUMBER))
        numbers = _standardised(matrix, self._offsets[:-1], self._units[:-1])
        return keys, np.where(missing | self._categorical, 1.0, numbers)

    def _places_of(self, keys: Iterable[list[float]]) -> Ints:
        places = [[self._places.get(term, _UNKNOWN) for term in enumerate(row)] for row in keys]
        return np.array(places, np.int64).reshape(len(places), len(self._categorical))

    @cached_property
    def _solution(self) -> _Solution:
        """All from one singular value decomposition, of the design with columns of length 1."""
        design, target = self._triangle[:-1, :-1], self._triangle[:-1, -1]
        norms = np.linalg.norm(design, axis=0)
        norms[norms == 0] = 1.0
        left, singular, right = np.linalg.svd(design / norms)
        rank, rotated = int((singular > _RANK_TOLERANCE * singular[0]).sum()), left.T @ target
        inverse = right[:rank].T / singular[:rank]
        projection = np.column_stack([inverse @ rotated[:rank], inverse, right[rank:].T])
        residual = math.hypot(self._triangle[-1, -1], *rotated[rank:])
        deviation = residual / math.sqrt(max(1, self.count - rank))
        return _Solution(np.ascontiguousarray(projection), norms, rank, deviation)


def _offset_and_unit(column: Floats) -> tuple[float, float]:
    """The middle value itself, so that a constant column becomes exactly 0."""
    present = np.sort(column[~np.isnan(column)]) if not np.isnan(column).all() else np.zeros(1)
    middle = float(present[len(present) // 2])
    return middle, float(present[-1] / 2 - present[0] / 2) or abs(middle) or 1.0


def _standardised(values: Floats, offsets: Floats, units: Floats) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        return np.asarray(np.clip((values - offsets) / units, -_FURTHEST, _FURTHEST))


@kernel
def _rotate_in(triangle: Floats, places: Ints, entries: Floats, targets: Floats) -> None:
    """Givens rotations fold each row into the triangle."""
    width = len(triangle)
    for index in range(len(targets)):
        row = np.zeros(width)
        row[0], row[-1] = 1.0, targets[index]
        for column in range(places.shape[1]):
            row[places[index, column]] = entries[index, column]
        for pivot in range(width):
            if row[pivot] != 0.0:
                length = math.hypot(triangle[pivot, pivot], row[pivot])
                cosine, sine = triangle[pivot, pivot] / length, row[pivot] / length
                for term in range(pivot, width):
                    above, own = triangle[pivot, term], row[term]
                    triangle[pivot, term] = cosine * above + sine * own
                    row[term] = cosine * own - sine * above


@kernel
def _project(
    places: Ints, entries: Floats, projection: Floats, norms: Floats, rank: int
) -> tuple[Floats, Floats]:
    """Each row's centre and leverage. BLAS would round a row differently alone and in a batch."""
    centres, leverages = np.empty(len(places)), np.empty(len(places))
    sums = np.empty(projection.shape[1])
    for row in range(len(places)):
        sums[:] = 0.0
        length = leverage = outside = 0.0
        for column in range(-1, places.shape[1]):
            place, entry = (0, 1.0) if column < 0 else (places[row, column], entries[row, column])
            if place == _UNKNOWN:
                outside = math.inf
                continue
            entry /= norms[place]
            length += entry * entry
            for part in range(len(sums)):
                sums[part] += entry * projection[place, part]
        for part in range(1, len(sums)):
            if part <= rank:
                leverage += sums[part] * sums[part]
            else:
                outside += sums[part] * sums[part]
        is_within = outside <= _SPAN_TOLERANCE**2 * length and outside < math.inf
        centres[row], leverages[row] = sums[0], leverage if is_within else math.inf
    return centres, leverages
