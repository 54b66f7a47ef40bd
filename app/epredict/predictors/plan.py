"""What was decided about a predictor: its spec with every default settled."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pydantic import ConfigDict

from epredict.arrays import Floats
from epredict.conformal import ScoreName, Weighting
from epredict.learners import (
    LEARNERS,
    BagLearner,
    Learner,
    LinearLearner,
    Method,
    Params,
    TaskName,
    rows_for_own_knee,
)
from epredict.predictors.spec import Group, Outputs, grouped_columns
from epredict.validation import StrictModel

# For models that the library's caller holds, whose outputs arrive with the rows: one that is
# trained on each fold's training rows, and one that was trained on other rows before.
TRAINED_BY_CALLER, TRAINED_BEFORE = "trained_by_caller", "trained_before"
_BY_CALLER = Learner(params=Params, keeps="Nothing of the model, which stays with you.")
_BEFORE = replace(_BY_CALLER, methods=("split",), needs_training_rows=False)
_LEARNERS = {
    "classification": LEARNERS["classification"]
    | {TRAINED_BY_CALLER: _BY_CALLER, TRAINED_BEFORE: _BEFORE},
    "regression": LEARNERS["regression"]
    | {
        TRAINED_BY_CALLER: _BY_CALLER,
        TRAINED_BEFORE: replace(_BEFORE, rows_set_aside=rows_for_own_knee),
    },
}


def learners_of(task: TaskName) -> dict[str, Learner[Any]]:
    return _LEARNERS[task]


class Plan(StrictModel):
    """A setting that the method and learner do not have is None."""

    model_config = ConfigDict(frozen=True)

    label_column: str
    # Empty for regression.
    labels: list[str]
    features: list[str]
    method: Method
    learner: str
    learner_params: dict[str, Any]
    # In the library, also a function from smoothed probabilities to scores, both rows × labels.
    score: ScoreName | Callable[[Floats], Floats] | None
    smoothing: float | None
    folds: int | None
    fold_weights: Weighting | None
    calibration_fraction: float | None
    holdout_fraction: float
    group_by: list[str]
    groups: list[Group]
    seed: int
    # Format 1 had none of these.
    entity_column: str | None = None
    time_column: str | None = None
    in_time_order: bool = False
    task: TaskName = "classification"
    prediction_column: str | None = None
    scale_column: str | None = None
    knee: float | None = None
    probability_columns: dict[str, str] | None = None
    outputs: Outputs | None = None
    entity_prefix: str | None = None
    duplicates_as_one: bool = False
    learn_from_holdout: bool = False
    calibration_column: str | None = None
    label_shares: dict[str, float] | None = None
    from_reviews: bool = False
    encoder: str | None = None

    @property
    def traits(self) -> Learner[Any]:
        return _LEARNERS[self.task][self.learner]

    @property
    def has_bag(self) -> bool:
        return isinstance(self.traits, BagLearner)

    @property
    def is_gaussian(self) -> bool:
        return isinstance(self.traits, LinearLearner)

    @property
    def given_outputs(self) -> dict[str, Any]:
        """What the settings say of a model that was trained elsewhere, as its learner stores it."""
        if not (columns := self.probability_columns):
            return {"knee": self.knee} if self.knee else {}
        lone = self.labels.index(next(iter(columns))) if len(columns) == 1 else None
        return {"logits": self.outputs == "logits", "lone_label": lone}

    def rows_set_aside(self, row_count: int) -> int:
        return 0 if self.knee else self.traits.rows_set_aside(row_count)

    @property
    def fold_count(self) -> int:
        return self.folds or 1

    @property
    def held_out_share(self) -> float:
        """Of the fit that is served."""
        return 0 if self.learn_from_holdout else self.holdout_fraction

    @property
    def is_grouped(self) -> bool:
        return bool(self.group_by or self.groups)

    @property
    def has_fuzzy_groups(self) -> bool:
        return any(group.weight_column is not None for group in self.groups)

    @property
    def has_entities(self) -> bool:
        return self.entity_column is not None or self.duplicates_as_one

    @property
    def has_time_order(self) -> bool:
        return self.time_column is not None or self.in_time_order

    @property
    def columns(self) -> list[str]:
        """What a row must hold: the features, then the columns that only groups use."""
        used = dict.fromkeys(self.features + grouped_columns(self.group_by, self.groups))
        return [name for name in used if name != self.label_column]
