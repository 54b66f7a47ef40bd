"""Score a row by its distance to rows of its own label, over its distance to the others.

Every row keeps its nearest distances, so one more row costs a single pass over the bag.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoding.scaling import Scaling, check_scaling, learn_scaling, standardize
from epredict.learners.interface import BagLearner, Params, StoredModel
from epredict.learners.kernels.distances import link_rows, rescore_with_row, score_rows

KEY_LIMIT = 100_000
# Two different categories are as far apart, squared, as their one-hot vectors.
CATEGORY_GAP = 2.0
MISSING_CODE = -1.0


class NearestNeighborsParams(Params):
    """Settings of `nearest_neighbors`."""

    n_neighbors: int = Field(3, ge=1, le=50, description="How many nearest distances to average.")
    power: float = Field(
        6.0, gt=0, le=50, description="The power of the distance ratio. More spreads the e-values."
    )


class NeighborBag:
    def __init__(self, model: StoredModel) -> None:
        self._scaling: Scaling = model["scaling"]
        self.greatest_score = float(model["score_limit"])
        self._rule = float(model["power"]), self.greatest_score
        self._gaps = _greatest_gaps(self._scaling)
        self._count = len(model["labels"])
        self._columns = np.array(model["points"].T, order="C")
        self._labels, self._nearest = np.array(model["labels"]), np.array(model["nearest"])
        self._scores = np.empty(self._count)
        score_rows(self._nearest, np.arange(self._count), *self._rule, self._scores)
        self.nbytes = self._measure()

    def scores(self) -> Floats:
        return self._scores[: self._count].copy()

    def rescore(self, row: Floats, labels: Ints) -> Floats:
        out = np.empty((len(labels), self._count + 1))
        out[:, :-1] = self._scores[: self._count]
        point, postulated = self._point(row), np.array(labels, np.int64)
        bag = self._columns, self._gaps, self._labels, self._nearest
        rescore_with_row(*bag, point, postulated, *self._rule, out)
        return out

    def add(self, row: Floats, label: int) -> None:
        point, new = self._point(row), self._count
        if new == len(self._labels):
            self._make_room(max(16, new // 4))
        self._columns[:, new], self._labels[new], self._nearest[new] = point, label, np.inf
        changed = link_rows(self._columns, self._gaps, self._labels, self._nearest, new, new + 1)
        score_rows(self._nearest, np.flatnonzero(changed), *self._rule, self._scores)
        self._count += 1

    def _point(self, row: Floats) -> Floats:
        return _points(self._scaling, np.reshape(row, (1, len(self._gaps)))).ravel()

    def _make_room(self, rows: int) -> None:
        self._columns = np.pad(self._columns, ((0, 0), (0, rows)))
        self._nearest = np.pad(self._nearest, ((0, rows), (0, 0), (0, 0)))
        self._labels, self._scores = (
            np.pad(self._labels, (0, rows)),
            np.pad(self._scores, (0, rows)),
        )
        self.nbytes = self._measure()

    def _measure(self) -> int:
        arrays: list[NDArray[Any]] = [self._columns, self._labels, self._nearest, self._scores]
        return sum(array.nbytes for array in arrays)


def fit(
    params: NearestNeighborsParams, matrix: Floats, categorical: Bools, labels: Ints, aside: Floats
) -> StoredModel:
    scaling = learn_scaling(aside, categorical, KEY_LIMIT, min_count=1)
    points, labels = _points(scaling, matrix), np.array(labels, np.int64)
    nearest = np.full((len(points), 2, params.n_neighbors), np.inf)
    columns = np.array(points.T, order="C")
    link_rows(columns, _greatest_gaps(scaling), labels, nearest, 0, len(points))
    return {
        "scaling": scaling,
        "points": points,
        "labels": labels,
        "nearest": nearest,
        "power": params.power,
        "score_limit": max(len(points), 1),
    }


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    [model], (categorical, label_count, row_count) = models, shape
    check_scaling(model["scaling"], categorical)
    checked_array(model, "points", np.float64, (row_count, len(categorical)))
    checked_array(model, "labels", np.int64, (row_count,), 0, label_count - 1)
    nearest = checked_array(model, "nearest", np.float64, (row_count, 2, None), 0, np.inf)
    NearestNeighborsParams(n_neighbors=nearest.shape[2], power=model["power"])
    require(model["score_limit"] == row_count, "score_limit is not the bag's size")


def _points(scaling: Scaling, matrix: Floats) -> Floats:
    """A missing number is the mean, and a missing category is one more category."""
    values = standardize(scaling, np.array(matrix, np.float64))
    fill = [0.0 if keys is None else MISSING_CODE for keys in scaling["codebook"]]
    # Doubled codes differ by more than the gap at which they are cut off.
    stretch = [1.0 if keys is None else CATEGORY_GAP for keys in scaling["codebook"]]
    points: Floats = np.where(np.isnan(values), fill, values) * stretch
    return points


def _greatest_gaps(scaling: Scaling) -> Floats:
    return np.array([np.inf if keys is None else CATEGORY_GAP for keys in scaling["codebook"]])


def _rows_set_aside(row_count: int) -> int:
    """Scaling from rows outside the bag treats the bag's rows and a test row alike."""
    return max(1, min(row_count // 8, 100), min(row_count // 20, 1000))


def _row_microseconds(shape: ModelShape) -> float:
    categorical, labels, rows = shape
    return 100 + rows * (0.0002 * len(categorical) + 0.003 * labels)


LEARNER = BagLearner(
    params=NearestNeighborsParams,
    fit=fit,
    load=NeighborBag,
    check=check,
    keeps="Nearly every training row: its label and its features, which are only rescaled.",
    row_limit=50_000,
    row_microseconds=_row_microseconds,
    rows_set_aside=_rows_set_aside,
)
