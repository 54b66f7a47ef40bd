"""The batch rule of a full predictor, which has no probabilities and so goes by e-confidence."""

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import select_by_e_values, summarise
from epredict.errors import InvalidInput
from epredict.predictors.evidence import Evidence
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rules.selection.batch import Batched
from epredict.predictors.tasks.proposals import Proposals


class BatchedByEValues(Batched):
    _for_single_rows = ""

    @staticmethod
    def check(policy: Policy, plan: Plan) -> None:
        for name in [*policy.label_fields, *["tolerance"] * bool(policy.tolerance)]:
            raise InvalidInput(
                "no_policy_for_full",
                f"A full predictor has no calibration rows to test `{name}` on. Use a split or a "
                "cross one.",
            )
        Batched.check(policy, plan)

    def propose(self, evidence: Evidence) -> Proposals:
        e_values = evidence.assess(self.task.every_label).e_values
        labels, confidences = summarise(e_values, evidence.outputs)[:2]
        return Proposals(labels, confidences, np.zeros(len(labels), np.int64))

    def _accept(self, confidences: Floats, lane: int) -> Bools:
        # When it is wrong, its e-confidence is at most the true label's e-value.
        return select_by_e_values(confidences, self.policy.rate)

    def _why_nothing(self, confidences: Floats, lane: int) -> str:
        if cause := self._too_few(self.first_fold.size, lane):
            return cause
        bar = 1 / self.policy.rate
        if self.power.ceiling.e_values(bar)[0] < bar:
            return f"this predictor's e-values cannot reach {bar:g}. Use the method 'cross'."
        return (
            f"{self._too_unsure(lane)} Raise `false_discovery_rate`, send a larger batch, or fit "
            "on better data."
        )
