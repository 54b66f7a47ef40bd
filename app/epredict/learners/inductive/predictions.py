"""No learning but a knee: each row already holds a prediction, and perhaps its scale."""

import math
from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.regression.knees import learn_own_knee, own_outputs, rows_for_own_knee
from epredict.learners.training_rows import NO_TEXTS, Texts, TrainingRows


class PredictionsParams(Params):
    """`predictions` has no settings."""


def train(params: PredictionsParams, training: TrainingRows) -> Trained:
    """Its training rows are those set aside. There are none if the user gives the knee."""
    if not len(training.rows):
        return Trained({})
    return Trained({"knee": learn_own_knee(training.targets, *_columns(training.copy_matrix()))})


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    [model], columns = models, shape.categorical
    checked_array([np.array(model["knee"])], 0, np.float64, (), math.ulp(0))
    require(len(columns) in (1, 2) and not columns.any(), "the columns are not predictions")


class GivenOutputs:
    nbytes = 0

    def __init__(self, models: Sequence[StoredModel]) -> None:
        self._knee = models[0]["knee"]

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        return own_outputs(*_columns(matrix), self._knee)[None]


def _columns(matrix: Floats) -> tuple[Floats, Floats]:
    return matrix[:, 0], matrix[:, 1] if matrix.shape[1] > 1 else np.ones(len(matrix))


REGRESSOR = FoldLearner(
    params=PredictionsParams,
    train=train,
    load=GivenOutputs,
    check=check,
    keeps="Nothing of the model, which stays with you.",
    methods=("split",),
    needs_training_rows=False,
    reads_outputs=True,
    uses_scikit_learn=False,
    rows_set_aside=rows_for_own_knee,
)
