"""The batch rule of a full predictor, which has no probabilities and so goes by e-confidence."""

from epredict.arrays import Bools
from epredict.conformal import select_by_e_values, summarise
from epredict.predictors.evidence import Evidence
from epredict.predictors.rules.selection.batch import Batched
from epredict.predictors.tasks.proposals import Proposals


class BatchedByEValues(Batched):
    _for_single_rows = ""

    def propose(self, evidence: Evidence) -> Proposals:
        e_values = evidence.assess(self.task.every_label).e_values
        return Proposals(*summarise(e_values, evidence.outputs)[:2])

    def _accept(self, proposals: Proposals) -> Bools:
        # When it is wrong, its e-confidence is at most the true label's e-value.
        return select_by_e_values(proposals.confidences, self.policy.rate)

    def _why_too_unsure(self) -> str:
        bar = 1 / self.policy.rate
        if self.power.ceiling.e_values(bar)[0] < bar:
            return f"this predictor's e-values cannot reach {bar:g}. Use the method 'cross'."
        return super()._why_too_unsure()
