"""What a predictor would settle each row as, if it were allowed to."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import NONE, Judged, Limits
from epredict.predictors.calibration import FittedFold
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rows.batch import Label
from epredict.predictors.tasks.row_results import RowResults

# The name of a lane that holds every proposal.
ALL = "all"


@dataclass(slots=True)
class Proposals(RowResults):
    # Labels, as `Labels.encoded` has them.
    values: NDArray[Any]
    confidences: Floats
    lanes: Ints


class Proposer(ABC):
    """A policy in one task's terms: what it proposes, in which lanes, and what is wrong.

    It reads the first fold alone. Merging the folds is valid, but often accepts nothing.
    """

    # What a reply calls a proposal.
    noun: str
    # For a session with no policy: one under which the confidence is how sure the model is.
    neutral_policy: ClassVar[Policy]
    limits: Limits
    lane_names: Sequence[str] = (ALL,)
    protected_names: Sequence[str] = ()
    # Sentences for the guarantee, on what is never settled and on what counts as wrong.
    terms: str = ""

    @abstractmethod
    def __init__(self, policy: Policy, plan: Plan) -> None:
        """Refuse a policy that does not suit the task or its labels."""

    @abstractmethod
    def propose(self, outputs: Floats, fold: FittedFold) -> Proposals:
        """From that fold's outputs for new rows."""

    @abstractmethod
    def calibration_proposals(self, fold: FittedFold) -> Proposals:
        """The same for its calibration rows, from what it has kept of them."""

    @abstractmethod
    def is_wrong(self, values: NDArray[Any], truths: NDArray[Any]) -> Bools: ...

    @abstractmethod
    def plain(self, values: NDArray[Any]) -> Sequence[Label]:
        """As replies give them."""

    def protected(self, labels: NDArray[Any]) -> Ints:
        """The place of each among the protected labels."""
        return np.full(len(labels), NONE)

    def judge(self, proposals: Proposals, truths: NDArray[Any]) -> Judged:
        is_wrong = self.is_wrong(proposals.values, truths)
        return Judged(proposals.confidences, proposals.lanes, is_wrong, self.protected(truths))

    def judge_calibration(self, fold: FittedFold) -> Judged:
        proposals = self.calibration_proposals(fold)
        assert fold.truths is not None
        return self.judge(proposals, fold.truths)
