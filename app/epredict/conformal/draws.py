"""Uniform draws that depend only on their inputs, so that a question always gets one answer."""

from collections.abc import Iterable
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel

_BLOCK_CELLS = 2**20


def uniforms(salt: bytes, messages: Iterable[bytes]) -> Floats:
    """A draw from (0, 1] for each message."""
    salted, digests = blake2b(key=salt, digest_size=8), []
    for message in messages:
        (own := salted.copy()).update(message)
        digests.append(own.digest())
    return np.asarray(((np.frombuffer(b"".join(digests), "<u8") >> 11) + 1) / 2**53)


def canonical(values: Floats) -> Floats:
    """The same values with one bit pattern for NaN and one for zero."""
    return np.ascontiguousarray(np.where(np.isnan(values), np.nan, values + 0.0), dtype="<f8")


def row_draws(salt: bytes, matrix: Floats) -> Floats:
    return uniforms(salt, (row.tobytes() for row in canonical(matrix)))


def row_hashes(matrix: Floats, last_column: Floats | None = None) -> Ints:
    """64 bits that stand for each row's values. Predictors store them, so they must not change."""
    hashes = np.zeros(len(matrix), np.uint64)
    step = max(1, _BLOCK_CELLS // max(1, matrix.shape[1]))
    for start in range(0, len(matrix), step):
        block = slice(start, start + step)
        _mix_in(canonical(matrix[block]).view(np.uint64), hashes[block])
    if last_column is not None:
        _mix_in(canonical(last_column[:, None]).view(np.uint64), hashes)
    return hashes.view(np.int64)


@kernel
def _mix_in(words: NDArray[np.uint64], hashes: NDArray[np.uint64]) -> None:
    """One round of SplitMix64 for each word."""
    for row in range(len(words)):
        state = hashes[row]
        for column in range(words.shape[1]):
            state = (state ^ words[row, column]) + np.uint64(0x9E3779B97F4A7C15)
            state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            state ^= state >> np.uint64(31)
        hashes[row] = state
