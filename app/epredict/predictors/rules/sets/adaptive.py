"""The rule `bb`, with a threshold that a session moves after each label."""

from dataclasses import dataclass

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import adaptive_bar, adaptive_set
from epredict.predictors.evidence import Assessment, Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.rows.batch import NONE_OF_THESE
from epredict.predictors.rules.sets.bb import BB


@dataclass(frozen=True)
class Adaptive(BB):
    threshold: float

    has_ceiling = False

    @property
    def bar(self) -> float:
        return adaptive_bar(self.threshold)

    def sets(self, assessed: Assessment, evidence: Evidence) -> tuple[Bools, Floats]:
        sets = adaptive_set(assessed.e_values, self.threshold)
        return sets, np.full(len(sets), self.threshold)

    def guarantee(self, scope: Scope) -> str:
        left_out = f"Steps labelled {NONE_OF_THESE!r}"
        if scope.words.has_list_of_labels:
            left_out = "Labels that the predictor lacks"
        left_out += ", and an entity's repeats," * scope.entities + " are left out of that share. "
        # The session's other figures rest on the usual assumptions.
        alarm = " The drift alarm needs exchangeable entities." * scope.entities
        return (
            f"On any sequence of rows, the share of labelled steps whose {scope.words.answer}s "
            f"missed is at most error_bound, which tends to {self.epsilon:g} if the number of "
            f"steps that wait for labels stays bounded. {left_out}Nothing is promised about any "
            f"one row or group.{alarm}{scope.alarm_caveats}"
        )
