"""Uniform draws that depend only on their inputs, so that a question always gets one answer."""

from hashlib import blake2b

import numpy as np

from epredict.arrays import Floats


def uniform(salt: bytes, message: bytes) -> float:
    """A draw from (0, 1]."""
    digest = blake2b(message, key=salt, digest_size=8).digest()
    return ((int.from_bytes(digest, "little") >> 11) + 1) / 2**53


def canonical(values: Floats) -> Floats:
    """The same values with one bit pattern for NaN and one for zero."""
    return np.ascontiguousarray(np.where(np.isnan(values), np.nan, values + 0.0), dtype="<f8")


def row_draws(salt: bytes, matrix: Floats) -> Floats:
    return np.array([uniform(salt, row.tobytes()) for row in canonical(matrix)])
