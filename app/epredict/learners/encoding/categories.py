"""Category codes. A key's code is its position among the sorted keys that a model kept."""

import math
from collections.abc import Sequence

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import inner_kernel
from epredict.learners.checks import checked_array, require
from epredict.learners.kernels.evaluator import count_below, starts_of

Codebook = list[Floats | None]
"""The kept keys of each column; None for a column of numbers."""


def learn_codebook(values: Floats, categorical: Bools, limit: int, min_count: int = 2) -> Codebook:
    """Keep each column's most frequent keys. The order of the rows has no effect."""
    return [
        _frequent_keys(values[:, column], limit, min_count) if is_category else None
        for column, is_category in enumerate(categorical)
    ]


def check_codebook(codebook: Codebook, categorical: Bools) -> None:
    kinds = [keys is not None for keys in codebook]
    require(
        isinstance(codebook, list) and kinds == categorical.tolist(),
        "the codebook is for other columns",
    )
    for column in np.flatnonzero(categorical).tolist():
        keys = checked_array(codebook, column, np.float64, (None,))
        require((keys[:-1] < keys[1:]).all(), "a column's keys are not sorted")


def apply_codebook(codebook: Codebook, values: Floats) -> Floats:
    """Replace keys by their codes, in place. A key that was not kept becomes missing."""
    for column, keys in enumerate(codebook):
        if keys is not None:
            values[:, column] = encode_column(keys, values[:, column])
    return values


def encode_column(keys: Floats, column: Floats) -> Floats:
    codes = np.searchsorted(keys, column)
    return np.where(np.append(keys, np.nan)[codes] == column, codes, np.nan)


def pack_codebooks(codebooks: Sequence[Codebook]) -> tuple[Floats, Ints]:
    """All keys end to end, then a NaN; and folds x columns x (start, stop), with -1 for numbers."""
    columns = [keys for codebook in codebooks for keys in codebook]
    parts = [np.empty(0) if keys is None else keys for keys in columns]
    starts = starts_of([len(part) for part in parts])
    spans = np.column_stack([starts[:-1], starts[1:]])
    spans[np.array([keys is None for keys in columns], np.bool_)] = -1
    return np.concatenate([*parts, [np.nan]]), spans.reshape(len(codebooks), -1, 2)


@inner_kernel
def code_of(keys: Floats, start: int, stop: int, cell: float) -> float:
    """`encode_column` for one cell, given its column's span among the packed keys."""
    # With no early exit, Numba drops its atomic counting of references to `keys`.
    code = count_below(keys, start, stop, cell)
    known = (start + code < stop) & (keys[start + code] == cell)
    return cell if start < 0 else float(code) if known else math.nan


def _frequent_keys(column: Floats, limit: int, min_count: int) -> Floats:
    keys, counts = np.unique(column[~np.isnan(column)] + 0.0, return_counts=True)
    frequent = np.argsort(-counts, kind="stable")[:limit]
    return np.sort(keys[frequent[counts[frequent] >= min_count]])
