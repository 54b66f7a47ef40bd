"""Scoring a number by its distance from a centre.

A distance is measured in knees. The power makes intervals tight, and the straight line beyond the
knee stops one outlier from flattening every e-value.
"""

import sys

import numpy as np

from epredict.arrays import Floats
from epredict.compiling import inner_kernel, kernel

# A value so many knees away stands for one that is infinitely far.
FAR = 1e12
# Groups can be balanced only between positive scores, within 24 orders of magnitude.
_LEAST_SCORE, _GREATEST_SCORE = 1e-6, 1e18


def distances(outputs: Floats, values: Floats) -> Floats:
    """Folds × rows × values, from each fold's centre and knee for each row."""
    with np.errstate(over="ignore", under="ignore"):
        knees = np.abs(values - outputs[..., :1]) / outputs[..., 1:]
    return np.ascontiguousarray(np.minimum(knees, sys.float_info.max))


def distance_scores(knees: Floats) -> Floats:
    return _each_score(np.array(knees, np.float64).ravel()).reshape(knees.shape)


@inner_kernel
def distance_score(knees: float) -> float:
    cube = knees * knees * knees
    return _LEAST_SCORE + (cube * cube if knees <= 1.0 else min(knees, _GREATEST_SCORE))


@kernel
def _each_score(values: Floats) -> Floats:
    for index in range(len(values)):
        values[index] = distance_score(values[index])
    return values
