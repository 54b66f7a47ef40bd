"""Checking rows that hold another model's output."""

from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.errors import InvalidInput
from epredict.learners import GREATEST_NUMBER
from epredict.phrases import listed

# The slack lets a sum of exactly 0.99 or 1.01 through, whichever way it was rounded.
SUM_TOLERANCE = 0.01 + 1e-12


def check_probabilities(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    """Refuse the first of the chosen rows that is not a distribution over `columns`."""
    values = matrix[rows, : len(columns)]
    with np.errstate(over="ignore"):
        sums = values.sum(axis=1)
    valid = (values >= 0).all(axis=1) & (np.abs(sums - 1) <= SUM_TOLERANCE)
    if valid.all():
        return
    first = int(valid.argmin())
    row = np.arange(len(matrix))[rows][first] + 1
    for name, value in zip(columns, values[first].tolist(), strict=True):
        if not value >= 0:
            problem = "is missing" if np.isnan(value) else f"is negative ({value:g})"
            raise InvalidInput(
                "invalid_probabilities", f"Row {row}, column {name!r}: the probability {problem}."
            )
    raise InvalidInput(
        "invalid_probabilities",
        f"Row {row}: the probabilities in {listed(columns)} sum to {sums[first]:g}. They must sum "
        "to 1, within 0.01.",
    )


def check_predictions(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    """`columns` name the prediction, and then any scale."""
    values = matrix[rows, : len(columns)]
    valid = np.abs(values) <= GREATEST_NUMBER
    valid[:, 1:] &= values[:, 1:] > 0
    if valid.all():
        return
    first, column = np.argwhere(~valid)[0].tolist()
    value, row = values[first, column], np.arange(len(matrix))[rows][first] + 1
    wanted = "a scale must be a positive number" if column else "a prediction must be a number"
    raise InvalidInput(
        "invalid_scale" if column else "invalid_prediction",
        f"Row {row}, column {columns[column]!r}: {wanted} of at most {GREATEST_NUMBER:g} in size, "
        f"and this is {'missing' if np.isnan(value) else format(value, 'g')}.",
    )
