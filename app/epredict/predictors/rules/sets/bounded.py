"""The rule `bb`, with its threshold lowered for each row until the set is small enough."""

from dataclasses import dataclass

from epredict.arrays import Bools, Floats
from epredict.conformal import bounded_set
from epredict.predictors.evidence import Assessment, Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.rules.sets.bb import BB


@dataclass(frozen=True)
class Bounded(BB):
    max_size: int

    def sets(self, assessed: Assessment, evidence: Evidence) -> tuple[Bools, Floats]:
        return bounded_set(assessed.e_values, self.epsilon, self.max_size)

    def guarantee(self, scope: Scope) -> str:
        return (
            f"{scope.assumption}, then counting a set that misses the true label as its "
            "set_threshold and any other as 0 gives an expected count of at most "
            f"1{scope.groups(can_be_fuzzy=True)}; the error rate {self.epsilon:g} is not "
            f"promised.{scope.caveats}"
        )
