"""What a predictor would settle each row as, if it were allowed to."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from epredict.arrays import Floats
from epredict.predictors.tasks.row_results import RowResults


@dataclass(slots=True)
class Proposals(RowResults):
    # Labels, as `Labels.encoded` has them.
    values: NDArray[Any]
    confidences: Floats
