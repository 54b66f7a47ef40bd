"""What a predictor knows of one block of rows. Tasks and rules make their answers from this."""

from collections.abc import Callable
from typing import NamedTuple

from epredict.arrays import Floats
from epredict.conformal import FoldWeights, Ranks
from epredict.predictors.engines.engine import Cases, Engine
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.grouping import Grouping


class Assessment(NamedTuple):
    """E-values, rows × labels, merged over the folds; and each fold's ranks, if asked for."""

    e_values: Floats
    ranks: Ranks | None


class Evidence(NamedTuple):
    matrix: Floats
    # The frozen models', as folds × rows × outputs. A full predictor has no such folds.
    outputs: Floats
    score: Callable[[Floats, Labels], Floats]
    engine: Engine
    weights: FoldWeights
    grouping: Grouping | None
    # A uniform number for each row, if the rule draws one.
    draws: Floats | None

    def assess(self, labels: Labels, ranked: bool = False) -> Assessment:
        e_values, ranks = self.engine.assess(self.cases(labels), ranked)
        return Assessment(self.weights.mean(e_values), ranks)

    def cases(self, labels: Labels) -> Cases:
        return Cases(self.matrix, labels, self.score(self.outputs, labels), self.membership(labels))

    def membership(self, labels: Labels) -> Floats | None:
        return self.grouping.membership(self.matrix, labels) if self.grouping else None
