"""A row's proposal: the centre, which is surer the smaller its scale is beside the tolerance."""

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import Limits
from epredict.errors import InvalidInput
from epredict.predictors.calibration import FittedFold
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.tasks.proposals import Proposals, Proposer


class ValueProposer(Proposer):
    noun, neutral_policy = "value", Policy(tolerance=(1, 0))

    def __init__(self, policy: Policy, plan: Plan) -> None:
        for name in policy.label_fields:
            raise only_for_classes(f"`{name}`", "Its policy takes a `tolerance`.")
        if policy.tolerance is None:
            raise only_for_classes(
                "A policy with no `tolerance`",
                'Say how close a settled value must be, as in {"relative": 0.15}. A narrow '
                "interval carries no promise of its own, so do not go by those.",
            )
        self.limits = Limits((policy.rate,))
        self._absolute, self._relative = policy.tolerance
        bounds = [f"{self._absolute:g}"] * bool(self._absolute)
        bounds += [f"{100 * self._relative:g}% of the true value"] * bool(self._relative)
        self.terms = (
            f" A value is wrong if it is off by more than {' and more than '.join(bounds)}."
        )

    def propose(self, outputs: Floats, fold: FittedFold) -> Proposals:
        fold.require("all", "a `tolerance`")
        assert fold.knee is not None
        centres, allowed = outputs[:, 0], self._allowed(outputs[:, 0])
        with np.errstate(all="ignore"):
            # fmax turns the NaN of 0/0 into 0.
            confidences = np.fmax(allowed / (allowed + outputs[:, 1] / fold.knee), 0.0)
        return Proposals(centres, confidences, np.zeros(len(centres), np.int64))

    def calibration_proposals(self, fold: FittedFold) -> Proposals:
        fold.require("all", "a `tolerance`")
        assert fold.outputs is not None
        return self.propose(fold.outputs, fold)

    def is_wrong(self, values: Floats, truths: Floats) -> Bools:
        # "None of these" is infinitely far, but a relative tolerance of it is infinite too.
        is_none = np.isinf(truths)
        return np.asarray(
            is_none | (np.abs(truths - values) > self._allowed(np.where(is_none, 0, truths)))
        )

    def plain(self, values: Floats) -> list[float]:
        return list(values.tolist())

    def _allowed(self, values: Floats) -> Floats:
        return np.asarray(np.maximum(self._absolute, self._relative * np.abs(values)))


def only_for_classes(what: str, remedy: str) -> InvalidInput:
    detail = f"{what} is for classification, and this predictor's `task` is 'regression'."
    return InvalidInput("only_for_classification", f"{detail} {remedy}")
