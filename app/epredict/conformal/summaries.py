"""A row's e-values summed up as a point prediction and the evidence for it."""

import math
from bisect import bisect_right
from typing import Literal, get_args

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel

Grade = Literal["weak", "substantial", "strong", "very strong", "decisive"]

_GRADES: tuple[Grade, ...] = get_args(Grade)
_GRADE_STARTS = (10**0.5, 10.0, 10**1.5, 100.0)


def jeffreys_grades(e_values: list[float]) -> list[Grade]:
    return [_GRADES[bisect_right(_GRADE_STARTS, e_value)] for e_value in e_values]


def grade_places(e_values: Floats) -> Ints:
    """Each one's grade, as its place among the grades."""
    return np.searchsorted(_GRADE_STARTS, e_values, side="right")


@kernel
def summarise(e_values: Floats, probabilities: Floats) -> tuple[Ints, Floats, Floats]:
    """The point prediction, e-confidence and e-credibility of each row.

    Ties go to the higher mean over the folds of `probabilities`, then to the earlier label.
    """
    rows, labels = e_values.shape
    points, confidence, credibility = np.empty(rows, np.int64), np.empty(rows), np.empty(rows)
    for row in range(rows):
        point, least, runner_up, likeliest = 0, math.inf, math.inf, 0.0
        for label in range(labels):
            e_value, probability = e_values[row, label], 0.0
            for fold in range(len(probabilities)):
                probability += probabilities[fold, row, label]
            if e_value < least or (e_value == least and probability > likeliest):
                point, least, runner_up, likeliest = label, e_value, least, probability
            else:
                runner_up = min(runner_up, e_value)
        points[row], confidence[row], credibility[row] = point, runner_up, least
    return points, confidence, credibility
