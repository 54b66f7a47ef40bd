"""The thin wrapper around a kernel that evaluates every fold, and the steps that kernels share."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.kernels.intrinsics import pick
from epredict.learners.training_rows import NO_TEXTS, Texts


class CompiledEvaluator:
    """Calls `evaluate(matrix, out, *layout)`. Numba unpacks flat arguments faster than tuples."""

    def __init__(
        self,
        evaluate: Callable[..., None],
        layout: Sequence[Any],
        *,
        folds: int,
        columns: int,
        labels: int,
    ) -> None:
        self._evaluate, self._layout = evaluate, tuple(layout)
        self._folds, self._columns, self._labels = folds, columns, labels
        self.nbytes = sum(np.asarray(part).nbytes for part in layout)

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        # Always read-only, or Numba would compile a second kernel for memory maps.
        matrix = np.ascontiguousarray(matrix, np.float64).view()
        matrix.setflags(write=False)
        rows, columns = matrix.shape
        if columns != self._columns:  # Kernels check no bounds.
            raise ValueError(f"The model takes {self._columns} columns, not {columns}.")
        out = np.empty((self._folds, rows, self._labels))
        self._evaluate(matrix, out, *self._layout)
        return out


def starts_of(sizes: Sequence[int] | NDArray[Any]) -> Ints:
    """Where parts of these sizes start when laid end to end, and then where the last one ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


@inner_kernel
def count_below(ordered: Floats, start: int, stop: int, value: float) -> int:
    """How many of `ordered[start:stop]` are less than the value, by a branch-free search."""
    low, size = start, stop - start
    while size > 1:
        half = size >> 1
        low = pick(ordered[np.uint64(low + half - 1)] < value, low + half, low)
        size -= half
    return int(low - start + ((size > 0) & (ordered[low] < value)))


@kernel
def to_probabilities(out: Floats, from_logits: bool | np.bool_) -> None:
    """Turn folds x rows x labels of logits, or of non-negative weights, into probabilities.

    A lone output is a regression's number, and stays as it is.
    """
    folds, rows, labels = out.shape
    for fold in range(folds if labels > 1 else 0):
        for row in range(rows):
            if from_logits:
                top = -math.inf
                for label in range(labels):
                    top = max(top, out[fold, row, label])
                for label in range(labels):
                    out[fold, row, label] = math.exp(out[fold, row, label] - top)
            total = 0.0
            for label in range(labels):
                total += out[fold, row, label]
            usable = 0.0 < total < math.inf
            for label in range(labels):
                out[fold, row, label] = out[fold, row, label] / total if usable else 1.0 / labels
