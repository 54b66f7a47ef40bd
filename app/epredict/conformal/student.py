"""E-values, p-values and intervals for a statistic t that has Student's distribution."""

import math

import numpy as np

from epredict.arrays import Floats
from epredict.conformal.ranks import TIE

# An e-value stops here, so that any sum of them is finite.
_GREATEST_LOG = 460.0
_LEAST_P_VALUE = 1e-300


def log_moment(power: float, freedom: int) -> float:
    """ln E|t|^power, which needs power < freedom."""
    from scipy.special import betaln

    # As beta functions, since two log-gammas of a large freedom would cancel each other's digits.
    ratio = betaln((power + 1) / 2, (freedom - power) / 2) - betaln(0.5, freedom / 2)
    return float(power / 2 * math.log(freedom) + ratio)


def student_e_values(t: Floats, power: float, freedom: int) -> Floats:
    """|t|^power over its mean. Python's own `exp` gives the same bits in any batch."""
    shift = log_moment(power, freedom)
    e_values = [
        math.exp(min(power * math.log(size) - shift, _GREATEST_LOG)) if size else 0.0
        for size in np.abs(t).ravel().tolist()
    ]
    return np.array(e_values).reshape(t.shape)


def student_p_value(t: float, freedom: int) -> float:
    """Two-sided."""
    from scipy.special import stdtr

    return max(2 * float(stdtr(freedom, -abs(t))), _LEAST_P_VALUE)


def t_at_e_value(bar: float, power: float, freedom: int) -> float:
    """The |t| whose e-value is `bar`, rounded up."""
    log_size = (log_moment(power, freedom) + math.log(bar)) / power
    return math.exp(log_size) * (1 + TIE / 1000) if log_size < _GREATEST_LOG else math.inf


def t_at_p_value(epsilon: float, freedom: int) -> float:
    """The |t| whose two-sided p-value is `epsilon`."""
    from scipy.special import stdtrit

    return -float(stdtrit(freedom, epsilon / 2))
