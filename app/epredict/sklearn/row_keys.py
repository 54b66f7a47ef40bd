"""Numbers that stand for the rows of whatever a user's own estimator takes."""

from contextlib import suppress
from hashlib import blake2b
from itertools import groupby
from typing import Any

import joblib
import numpy as np
from scipy import sparse
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats
from epredict.conformal import row_hashes


def row_keys(data: Any) -> Floats:
    """One float for each row, which depends on that row's values alone, and not on their dtype."""
    hashes = np.concatenate(list(map(row_hashes, _matrices(data))))
    return np.asarray(hashes >> 12, np.float64)


def _matrices(data: Any) -> list[Floats]:
    """The rows as numbers. Each run of rows of one length makes a matrix."""
    if sparse.issparse(data):
        rows = sparse.csr_array(data, dtype=np.float64).sorted_indices()
        spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
        indices = rows.indices.astype(np.int64)
        return [np.array([[_key(indices[at].tobytes() + rows.data[at].tobytes())] for at in spans])]
    if hasattr(data, "columns"):
        columns = (np.asarray(_safe_indexing(data, at, axis=1)) for at in range(data.shape[1]))
        return [np.column_stack([np.empty((len(data), 0)), *map(column_numbers, columns)])]
    if not isinstance(next(iter(data)), str | bytes):
        # Rows of different lengths make no array.
        with suppress(ValueError):
            if (array := np.asarray(data)).dtype.kind in "biuf":
                return [array.reshape(len(array), -1).astype(np.float64, copy=False)]
    return [np.array(list(run)) for _, run in groupby(map(_row_numbers, data), len)]


def column_numbers(values: Any) -> Floats:
    # NumPy counts a length of time as an integer, but cannot make a float of it.
    values = values.astype(np.int64) if values.dtype.kind == "m" else values
    is_numeric = values.dtype.kind in "biuf"
    return np.array(values if is_numeric else list(map(_number, values)), np.float64)


def _row_numbers(row: Any) -> list[float]:
    if isinstance(row, np.ndarray | list | tuple):
        return [number for part in row for number in _row_numbers(part)]
    return [_number(row)]


def _number(value: Any) -> float:
    is_missing = type(value).__name__ in ("NoneType", "NAType", "NaTType")
    if is_missing or isinstance(value, int | float | np.integer | np.floating | np.bool_):
        return np.nan if is_missing else float(value)
    # The text of any other object may be cut short, or hold its address.
    text = str(value) if isinstance(value, str | np.generic) else joblib.hash(value)
    return _key(text.encode(errors="surrogatepass"))


def _key(content: bytes) -> float:
    return float(int.from_bytes(blake2b(content, digest_size=6).digest()))
