"""Keep every label whose e-value is under 1/ε."""

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import Ceiling, bb_set, rows_for_bb
from epredict.predictors.engines.engine import Forecasts
from epredict.predictors.evidence import Assessment, Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.rules.sets.rule import SetRule


class BB(SetRule):
    @property
    def bar(self) -> float:
        return 1 / self.epsilon

    def sets(self, assessed: Assessment, evidence: Evidence) -> tuple[Bools, Floats | None]:
        return bb_set(assessed.e_values, self.epsilon), None

    def intervals(self, rows: Forecasts, evidence: Evidence) -> tuple[Floats, Floats]:
        return evidence.engine.intervals_under(rows, self.bar)

    def guarantee(self, scope: Scope) -> str:
        return scope.miss_guarantee(self.epsilon, scope.groups(can_be_fuzzy=True))

    @property
    def rows_needed(self) -> int:
        return rows_for_bb(self.epsilon)

    def can_exclude(self, ceiling: Ceiling, cells: Floats | None = None) -> Bools:
        return np.asarray(ceiling.e_values(self.bar)[:1] >= self.bar)

    def why_it_cannot(self, ceiling: Ceiling, units: str) -> str:
        highest = ceiling.e_values(self.bar)[0]
        return f"this predictor's e-values reach only about {highest:.3g}, short of {self.bar:g}"


RULE = BB
