"""Numbers that stand for the rows of whatever a user's own estimator takes."""

from contextlib import suppress
from hashlib import blake2b
from typing import Any

import joblib
import numpy as np
from scipy import sparse
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats
from epredict.conformal import row_hashes


def row_keys(data: Any) -> Floats:
    """One float for each row, which depends on that row's values alone."""
    return (row_hashes(_as_numbers(data)) >> 12).astype(np.float64)


def _as_numbers(data: Any) -> Floats:
    if sparse.issparse(data):
        rows = sparse.csr_array(data).sorted_indices()
        spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
        indices = rows.indices.astype(np.int64)
        return np.array([[_key(indices[at].tobytes() + rows.data[at].tobytes())] for at in spans])
    if hasattr(data, "columns"):
        columns = (np.asarray(_safe_indexing(data, at, axis=1)) for at in range(data.shape[1]))
        return np.hstack(list(map(_as_numbers, columns)))
    if not isinstance(next(iter(data)), str | bytes):
        # Rows of different lengths make no array.
        with suppress(ValueError):
            if (array := np.asarray(data)).dtype.kind in "biuf":
                return array.reshape(len(array), -1)
    return np.array([[_key(_bytes(row))] for row in data])


def _bytes(value: Any) -> bytes:
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.tolist()
    if isinstance(value, list | tuple):
        return b"[%s]" % b",".join(map(_bytes, value))
    # The repr of any other object may be cut short, or hold its address.
    is_scalar = value is None or isinstance(value, str | int | float | np.generic)
    return ascii(value if is_scalar else joblib.hash(value)).encode()


def _key(content: bytes) -> float:
    return float(int.from_bytes(blake2b(content, digest_size=6).digest()))
