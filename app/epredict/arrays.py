"""Array types, and the one way in which array code is compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL while running, and cache the result across starts."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
