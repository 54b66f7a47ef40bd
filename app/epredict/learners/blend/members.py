"""The learners that `auto` tries, and how many rows each can afford."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from epredict.learners.blend import kernel_ridge
from epredict.learners.exporting import train_and_check
from epredict.learners.inductive import (
    gradient_boosting,
    linear_regression,
    logistic_regression,
    neural_network,
    random_forest,
    text,
)
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.kernels.layers import layers_learner
from epredict.learners.kernels.trees import trees_learner
from epredict.learners.training_rows import TaskName, TrainingRows

_MOST_LEAVES = 5000


class Member(NamedTuple):
    """It learns from `rows` rows or a `part` of them, whichever is more, and at most `most_rows`.

    That keeps its cost in step with boosting's. Boosting grows a tree for each label if there are
    more than two, and both allowances then grow with it.
    """

    learner: FoldLearner[Any]
    settings: dict[str, Any] = {}  # noqa: RUF012
    rows: int = 0
    part: float = 1.0
    most_rows: float = math.inf

    def allowance(self, training: TrainingRows) -> int:
        count = len(training.rows)
        affordable = _trees_a_round(training) * max(self.rows, self.part * count)
        return int(min(count, affordable, self.most_rows))

    def fit(self, training: TrainingRows) -> StoredModel:
        # The rows are in random order, so the first of them are a fair sample.
        own = training.part(np.arange(self.allowance(training)))
        return train_and_check(self.learner, self.learner.params(**self.settings), own)


def members_for(training: TrainingRows) -> dict[str, Member]:
    text_count, members = len(training.text_columns), MEMBERS[training.task]
    return {
        name: member
        for name, member in members.items()
        if (text_count if member.learner.reads_text else text_count < len(training.categorical))
    }


def _trees_a_round(training: TrainingRows) -> int:
    return len(training.classes) if len(training.classes) > 2 else 1


def _train_extra_trees(params: Params, training: TrainingRows) -> Trained:
    is_regression = training.task == "regression"
    settings = (random_forest.CENTRE if is_regression else random_forest.LEARNER).params(
        n_estimators=60 if _trees_a_round(training) > 1 else 40,
        min_samples_leaf=(3 if is_regression else 1) + len(training.rows) // _MOST_LEAVES,
    )
    return random_forest.train(settings, training, is_extreme=True)


_SHALLOW = {"max_iter": 60, "learning_rate": 0.12, "max_leaf_nodes": 6, "max_features": 0.3}
_BRIEF = {"max_iter": 25, "learning_rate_init": 0.005}
_EXTRA_TREES = trees_learner(Params, _train_extra_trees)
_KERNEL_RIDGE = layers_learner(Params, kernel_ridge.train)
_SHARED = {
    "gradient_boosting": Member(gradient_boosting.LEARNER),
    "shallow_boosting": Member(gradient_boosting.LEARNER, _SHALLOW, most_rows=100_000),
    "extra_trees": Member(_EXTRA_TREES, rows=2000, part=0.15, most_rows=30_000),
    "neural_network": Member(
        neural_network.LEARNER, _BRIEF, rows=1200, part=0.12, most_rows=200_000
    ),
    "kernel_ridge": Member(_KERNEL_RIDGE, rows=1000, part=0, most_rows=2000),
    "text": Member(text.LEARNER),
}
_linear = partial(Member, rows=5000, part=0.25, most_rows=200_000)
MEMBERS: dict[TaskName, dict[str, Member]] = {
    "classification": _SHARED | {"logistic_regression": _linear(logistic_regression.LEARNER)},
    "regression": _SHARED | {"linear_regression": _linear(linear_regression.CENTRE, {"alpha": 1})},
}
