"""Standardised numbers and category codes, for learners that add cells up or measure distances."""

import math
from typing import Any, TypedDict

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.checks import checked_array
from epredict.learners.encoding.categories import (
    Codebook,
    apply_codebook,
    check_codebook,
    learn_codebook,
)
from epredict.learners.kernels.evaluator import starts_of

# Stored models rely on this limit, which keeps every sum finite whatever a row holds.
MAX_DEVIATIONS = 10.0
MAX_DENSE_CELLS = 5_000_000


class Scaling(TypedDict):
    codebook: Codebook
    centers: Floats
    scales: Floats
    has_missing: Bools


def learn_scaling(cells: Floats, categorical: Bools, key_limit: int, min_count: int) -> Scaling:
    """The order of the rows has no effect, to the last bit."""
    codebook = learn_codebook(cells, categorical, key_limit, min_count)
    width = len(codebook)
    centers, scales, has_missing = np.zeros(width), np.ones(width), np.zeros(width, np.bool_)
    for index, keys in enumerate(codebook):
        column = np.ascontiguousarray(cells[:, index])
        present = ~np.isnan(column) if keys is None else np.isin(column, keys)
        has_missing[index] = not present.all()
        if keys is None and present.any():
            centers[index], scales[index] = center_and_scale(np.sort(column[present]))
    return Scaling(codebook=codebook, centers=centers, scales=scales, has_missing=has_missing)


def check_scaling(scaling: Scaling, categorical: Bools) -> None:
    check_codebook(scaling["codebook"], categorical)
    checked_array(scaling, "centers", np.float64, categorical.shape)
    checked_array(scaling, "scales", np.float64, categorical.shape, low=math.ulp(0))
    checked_array(scaling, "has_missing", np.bool_, categorical.shape)


def standardize(scaling: Scaling, cells: Floats) -> Floats:
    """In place, turn numbers into bounded deviations and keys into codes. NaN stays NaN."""
    limits = np.array([MAX_DEVIATIONS if keys is None else np.inf for keys in scaling["codebook"]])
    with np.errstate(over="ignore", under="ignore"):
        cells -= scaling["centers"]
        cells /= scaling["scales"]
    np.clip(cells, -limits, limits, out=cells)
    return apply_codebook(scaling["codebook"], cells)


def input_starts(scaling: Scaling) -> Ints:
    """Where each column's inputs start: its number or its codes, then a flag if it had gaps."""
    sizes = np.array([1 if keys is None else len(keys) for keys in scaling["codebook"]])
    return starts_of(sizes + scaling["has_missing"])


def one_hot(scaling: Scaling, cells: Floats) -> Any:
    """The inputs of `input_starts`, as a sparse matrix if large. Uses up `cells`.

    A cell sets at most one input, so the cells themselves serve as the sparse matrix's values.
    """
    standardize(scaling, cells)
    starts = input_starts(scaling)
    if all(keys is None for keys in scaling["codebook"]) and not scaling["has_missing"].any():
        cells[np.isnan(cells)] = 0.0
        return cells
    inputs = np.empty(cells.shape, np.int32)
    for index, keys in enumerate(scaling["codebook"]):
        column, missing = cells[:, index], np.isnan(cells[:, index])
        offsets, values = (0, column) if keys is None else (column, 1.0)
        inputs[:, index] = np.where(missing, starts[index + 1] - 1, starts[index] + offsets)
        cells[:, index] = np.where(missing, scaling["has_missing"][index], values)
    return _scatter(cells, inputs, int(starts[-1]))


def _scatter(values: Floats, inputs: Any, width: int) -> Any:
    if len(values) * width <= MAX_DENSE_CELLS:
        dense = np.zeros((len(values), width))
        np.put_along_axis(dense, inputs, values, axis=1)
        return dense
    from scipy.sparse import csr_matrix

    row_starts = np.arange(len(values) + 1) * values.shape[1]
    return csr_matrix((values.ravel(), inputs.ravel(), row_starts), shape=(len(values), width))


def center_and_scale(ordered: Floats) -> tuple[float, float]:
    # Pulling in the outer hundredths stops one wild value from flattening the rest.
    tail = len(ordered) // 100
    if ordered[tail] < ordered[-1 - tail]:
        ordered = np.clip(ordered, ordered[tail], ordered[-1 - tail])
    size = float(max(abs(ordered[0]), abs(ordered[-1]))) or 1.0
    shrunk = ordered / size  # Squares of the raw values could overflow or vanish.
    return float(shrunk.mean()) * size, float(shrunk.std()) * size or size
