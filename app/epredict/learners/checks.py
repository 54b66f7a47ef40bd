"""Checking a model from outside, since compiled kernels would read past its arrays unawares."""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools

LARGEST = sys.float_info.max


class ModelShape(NamedTuple):
    """What a model must fit: which features are categories, the labels, and a bag's rows."""

    categorical: Bools
    label_count: int
    row_count: int


def require(holds: object, problem: str) -> None:
    if not holds:
        raise ValueError(problem)


def checked_array(
    holder: Any,
    name: str | int,
    dtype: type[np.generic],
    shape: tuple[int | None, ...],
    low: float = -LARGEST,
    high: float = LARGEST,
) -> NDArray[Any]:
    """`holder[name]`, if it has this type, shape and range. None in `shape` is any length."""
    array = holder[name]
    require(isinstance(array, np.ndarray) and array.dtype == dtype, f"{name} has the wrong type")
    fits = (wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=False))
    require(array.ndim == len(shape) and all(fits), f"{name} has the wrong shape")
    in_range = not array.size or low <= float(array.min()) <= float(array.max()) <= high
    require(in_range, f"{name} has a value out of range")
    return np.asarray(array)
