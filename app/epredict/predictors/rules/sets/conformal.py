"""The classical conformal set, with the folds merged through all-or-nothing e-values."""

from epredict.arrays import Bools, Floats
from epredict.conformal import Ceiling, conformal_set, rows_for_ranks
from epredict.predictors.engines.engine import Forecasts
from epredict.predictors.evidence import Assessment, Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.rules.sets.rule import SetRule


class Conformal(SetRule):
    ranks = True

    def sets(self, assessed: Assessment, evidence: Evidence) -> tuple[Bools, None]:
        assert assessed.ranks is not None
        weights = evidence.weights.exact
        return conformal_set(assessed.ranks, weights, self.epsilon, evidence.draws), None

    def intervals(self, rows: Forecasts, evidence: Evidence) -> tuple[Floats, Floats]:
        return evidence.engine.intervals_at(rows, self.epsilon, evidence.draws)

    def guarantee(self, scope: Scope) -> str:
        return scope.miss_guarantee(self.epsilon, scope.groups(), must_be_fixed=True)

    @property
    def rows_needed(self) -> int:
        return rows_for_ranks(self.epsilon)

    def can_exclude(self, ceiling: Ceiling, cells: Floats | None = None) -> Bools:
        return ceiling.ranks_can_exclude(self.epsilon, self.draws, cells)

    def why_it_cannot(self, ceiling: Ceiling, units: str) -> str:
        return f"too many calibration {units} already have the greatest possible score"


RULE = Conformal
