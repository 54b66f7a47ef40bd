"""Numbers that stand for the rows of whatever a user's own estimator takes."""

from contextlib import suppress
from hashlib import blake2b
from typing import Any

import joblib
import numpy as np
from scipy import sparse
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats


def input_keys(data: Any) -> Floats:
    """A matrix, each row of which depends on that row's values alone. Numbers stay as they are."""
    if sparse.issparse(data):
        rows = sparse.csr_array(data).sorted_indices()
        spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
        indices = rows.indices.astype(np.int64)
        return np.array([[_key(indices[at].tobytes() + rows.data[at].tobytes())] for at in spans])
    if hasattr(data, "columns"):
        columns = (np.asarray(_safe_indexing(data, at, axis=1)) for at in range(data.shape[1]))
        return np.hstack(list(map(input_keys, columns)))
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
