"""Checking rows that hold another model's output."""

from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.errors import InvalidInput, Notice
from epredict.learners import GREATEST_NUMBER
from epredict.message_format import listed

# The slack lets a sum of exactly 0.99 or 1.01 through, whichever way it was rounded.
SUM_TOLERANCE = 0.01 + 1e-12
_LOGITS = "If these are logits or log-probabilities, set `outputs` to 'logits'."
OWN_ANSWERS = (
    "If the model gives an answer with a confidence or a score, as an LLM or a judge does, use "
    "another learner on a column that says whether it was right, and put 'wrong' in "
    '`never_labels`: see "Check another model\'s answers" in docs/recipes.md.'
)


def check_probabilities(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    """Refuse the first of the chosen rows that is not a distribution over `columns`.

    A single column is one label's of two.
    """
    values = matrix[rows, : len(columns)]
    with np.errstate(over="ignore"):
        sums = values.sum(axis=1)
    is_whole = sums <= 1 if len(columns) == 1 else np.abs(sums - 1) <= SUM_TOLERANCE
    valid = (values >= 0).all(axis=1) & is_whole
    if valid.all():
        return
    first = int(valid.argmin())
    row = np.arange(len(matrix))[rows][first] + 1
    for name, value in zip(columns, values[first].tolist(), strict=True):
        if not value >= 0 or len(columns) == 1:
            problem = (
                "is missing."
                if np.isnan(value)
                else f"{value:g} is not from 0 to 1. {_LOGITS} {OWN_ANSWERS}"
            )
            raise InvalidInput(
                "invalid_probabilities", f"Row {row}, column {name!r}: the probability {problem}"
            )
    raise InvalidInput(
        "invalid_probabilities",
        f"Row {row}: the probabilities in {listed(columns)} sum to {sums[first]:g}. They must sum "
        f"to 1, within 0.01. {_LOGITS} {OWN_ANSWERS}",
    )


def check_logits(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    if not (valid := np.isfinite(matrix[rows, : len(columns)])).all():
        row, column = _first_fault(valid, matrix, rows)
        raise InvalidInput(
            "invalid_probabilities",
            f"Row {row + 1}, column {columns[column]!r}: the logit is missing or infinite. For "
            "the logarithm of 0, write -1000.",
        )


def logit_notices(values: Floats) -> list[Notice]:
    """For logits that would pass for probabilities."""
    sums, is_lone = values.sum(axis=1), values.shape[1] == 1
    is_whole = sums <= 1 if is_lone else np.abs(sums - 1) <= SUM_TOLERANCE
    if len(values) < 10 or (values < 0).any() or not is_whole.all():
        return []
    detail = (
        "`outputs` is 'logits', but all values lie from 0 "
        f"to 1{'' if is_lone else ' and the rows sum to 1'}, as probabilities do. Read as logits "
        "they say very little, so sets will be large. Leave `outputs` out."
    )
    return [Notice(code="logits_look_like_probabilities", detail=detail)]


def check_predictions(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    """`columns` name the prediction, and then any scale."""
    values = matrix[rows, : len(columns)]
    valid = np.abs(values) <= GREATEST_NUMBER
    valid[:, 1:] &= values[:, 1:] > 0
    if valid.all():
        return
    row, column = _first_fault(valid, matrix, rows)
    value = matrix[row, column]
    wanted = "a scale must be a positive number" if column else "a prediction must be a number"
    raise InvalidInput(
        "invalid_scale" if column else "invalid_prediction",
        f"Row {row + 1}, column {columns[column]!r}: {wanted} of at most {GREATEST_NUMBER:g} in "
        f"size, and this is {'missing' if np.isnan(value) else format(value, 'g')}.",
    )


def _first_fault(valid: Bools, matrix: Floats, rows: Any) -> tuple[int, int]:
    """Its place in the whole matrix, where `valid` is of the chosen rows."""
    first, column = np.argwhere(~valid)[0].tolist()
    return int(np.arange(len(matrix))[rows][first]), column
