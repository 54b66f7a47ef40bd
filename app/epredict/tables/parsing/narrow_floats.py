"""Floats of 32 or 16 bits, as the decimals that they stand for.

A plain cast makes a float32 of 0.1 into 0.10000000149, which equals nobody's 0.1. This uses no
polars, since a loaded predictor must work in a forked process.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from epredict.arrays import Floats

NARROW_FLOATS = (np.float32, np.float16)

# A float64 holds these exactly, so one product or quotient with them is rounded correctly.
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])
_LEAST, _GREATEST = 1e-13, 1e22
# Nine digits tell all float32s apart, and any decimal of up to six comes back from one.
_DIGITS = (9, 8, 7, 6)
_FEW, _BLOCK = 32, 2**14


def as_decimal(value: np.floating[Any]) -> float:
    """The shortest decimal that rounds to it."""
    return float(np.format_float_scientific(value))


def as_decimals(values: NDArray[Any]) -> Floats:
    """`as_decimal` for a flat array of narrow floats."""
    if len(values) <= _FEW:
        return np.array(list(map(as_decimal, values)), np.float64)
    decimals = np.full(len(values), np.nan)
    if values.dtype == np.float32:
        for start in range(0, len(values), _BLOCK):
            _round_shortest(values[start : start + _BLOCK], decimals[start : start + _BLOCK])
    rest = np.isnan(decimals) & ~np.isnan(values)
    distinct, places = np.unique(values[rest], return_inverse=True)
    decimals[rest] = np.array(list(map(as_decimal, distinct)))[places]
    return decimals


def undo_widening(numbers: Floats, dtype: DTypeLike = np.float32) -> Floats:
    """Numbers that are exactly a narrow float become its decimal. The others stay."""
    with np.errstate(over="ignore"):
        narrow = numbers.astype(dtype)
    result, is_exact = numbers.copy(), narrow == numbers
    result[is_exact] = as_decimals(narrow[is_exact])
    return result


def has_plain_decimals(values: Iterable[str | float | None]) -> bool:
    """Whether any is a number that no float32 holds."""
    for value in filter(None, values):
        with suppress(ValueError), np.errstate(over="ignore"):
            if abs(float(np.float32(float(value))) - float(value)) > 0:
                return True
    return False


def _round_shortest(values: NDArray[np.float32], decimals: Floats) -> None:
    """Far quicker than going through text. Leaves out the very small and the very large."""
    wide = np.ascontiguousarray(values, np.float64)
    sizes = np.abs(wide)
    is_in_range = (sizes >= _LEAST) & (sizes <= _GREATEST)
    exponents = np.floor(np.log10(np.where(is_in_range, sizes, 1.0))).astype(np.intp)
    wide[~is_in_range] = 0.0
    for digits in _DIGITS:
        places = digits - 1 - exponents
        up, down = (_POWERS_OF_TEN.take(power, mode="clip") for power in (places, -places))
        rounded = np.rint(wide * up / down) * down / up
        np.copyto(decimals, rounded, where=rounded.astype(np.float32) == values)
