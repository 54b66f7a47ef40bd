"""A fitted fold: its model, and one record for each of its calibration rows."""

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, model_validator

from epredict.arrays import Floats, Ints
from epredict.errors import InvalidInput
from epredict.learners import StoredModel
from epredict.validation import FailFastModel

# What the records tell, in rising order. Format 1 kept how sure the wrong rows were. Format 2 kept
# how sure every row was, and whether it was wrong. Neither kept any of that for a number.
Kept = Literal["scores", "errors", "confidences", "all"]
# Wider than any smoothing allows. Beyond it, the solver for groups could take very long.
LEAST_SCORE, GREATEST_SCORE = 1e-14, 1e18


class PlainData(FailFastModel):
    """`model_dump` gives only dicts, lists, strings, numbers and arrays."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, allow_inf_nan=False)


class FittedFold(PlainData):
    """Each array has `size` rows, in shuffled order. A full predictor has one fold, for its bag."""

    model: StoredModel | None
    size: int
    smoothing: float | None = None
    # The fields of `GroupCells`, if there are groups.
    cells: dict[str, Floats] | None = None
    # For regression these are distances in knees. A bag is scored anew each time, so it has none.
    scores: Floats | None = None
    # With groups, unless one is fuzzy and there are `scores`.
    cell_of_row: Ints | None = None
    # Only the first fold decides what is settled, so only it has these. The outputs are a centre
    # and a knee, or the greatest few probabilities, whose labels are in `output_labels`.
    truths: NDArray[Any] | None = None
    outputs: Floats | None = None
    output_labels: NDArray[np.int32] | None = None
    # For a number: the knee in scales. Each row's output has it in the label's units.
    knee: float | None = None
    kept: Kept = "scores"
    # Only in the first fold of a model that sees columns: what reasons compare a row with.
    typical_rows: Floats | None = None

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values() if isinstance(array, np.ndarray))

    def has(self, kept: Kept) -> bool:
        return get_args(Kept).index(self.kept) >= get_args(Kept).index(kept)

    def require(self, kept: Kept, feature: str) -> None:
        if not self.has(kept):
            raise fit_again(feature)

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Older folds never knew the labels. Here each row proposes label 0, and 1 is any other."""
        if (errors := data.get("error_confidences")) is None:
            return data
        confidences, is_wrong, kept = data.get("confidences"), data.get("is_wrong"), "confidences"
        if confidences is None or is_wrong is None:
            confidences = np.concatenate([errors, np.zeros(len(data["scores"]) - len(errors))])
            is_wrong, kept = np.arange(len(confidences)) < len(errors), "errors"
        return data | {
            "truths": is_wrong.astype(np.int64),
            "outputs": confidences[:, None],
            "output_labels": np.zeros((len(confidences), 1), np.int32),
            "kept": kept,
        }


def fit_again(feature: str) -> InvalidInput:
    return InvalidInput(
        "fit_again", f"An earlier version did not keep what {feature} needs. Fit it again."
    )
