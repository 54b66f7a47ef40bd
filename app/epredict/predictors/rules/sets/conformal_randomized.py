"""The rule `conformal`, with its bar lowered by a random draw for each row."""

from epredict.predictors.guarantees import Scope
from epredict.predictors.rules.sets.conformal import Conformal

_OVER_THE_DRAW = (
    ", on average over a random draw that is fixed for each distinct row, so that data with few "
    "distinct rows gets few draws"
)


class ConformalRandomized(Conformal):
    draws = True

    def guarantee(self, scope: Scope) -> str:
        # A Gaussian interval is exact, and ignores the draw.
        extent = scope.groups() + ("" if scope.promise == "gaussian" else _OVER_THE_DRAW)
        return scope.miss_guarantee(self.epsilon, extent, must_be_fixed=True)


RULE = ConformalRandomized
