"""What was decided about a predictor: its spec with every default settled."""

from typing import Any

from pydantic import ConfigDict

from epredict.conformal import ScoreName, Weighting
from epredict.learners import LEARNERS, Learner, Method, Params
from epredict.predictors.spec import Group, StrictModel, grouped_columns

# Models that the library's caller holds. Their outputs arrive with the rows.
TRAINED_BY_CALLER = "trained_by_caller"
_LEARNERS = LEARNERS | {TRAINED_BY_CALLER: Learner(params=Params)}


def learner_named(name: str) -> Learner[Any]:
    return _LEARNERS[name]


class Plan(StrictModel):
    """A setting that the method and learner do not have is None."""

    model_config = ConfigDict(frozen=True)

    label_column: str
    labels: list[str]
    features: list[str]
    method: Method
    learner: str
    learner_params: dict[str, Any]
    score: ScoreName | None
    smoothing: float | None
    folds: int | None
    fold_weights: Weighting | None
    calibration_fraction: float | None
    holdout_fraction: float
    group_by: list[str]
    groups: list[Group]
    seed: int

    @property
    def traits(self) -> Learner[Any]:
        return learner_named(self.learner)

    @property
    def fold_count(self) -> int:
        return self.folds or 1

    @property
    def is_grouped(self) -> bool:
        return bool(self.group_by or self.groups)

    @property
    def columns(self) -> list[str]:
        """What a row must hold: the features, then the columns that only groups use."""
        used = dict.fromkeys(self.features + grouped_columns(self.group_by, self.groups))
        return [name for name in used if name != self.label_column]
