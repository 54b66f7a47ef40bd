"""The kinds of label that a predictor can have."""

from collections.abc import Sequence
from typing import Any

from epredict.predictors.plan import Plan
from epredict.predictors.stored import FittedFold
from epredict.predictors.targets.classes.label_space import plan_labels
from epredict.predictors.targets.classes.predictions import Predictions
from epredict.predictors.targets.classes.report import Evaluation
from epredict.predictors.targets.classes.target import Classes
from epredict.predictors.targets.target import Target
from epredict.tables import ColumnType

AnyTarget = Target[Any, Predictions, Evaluation]


def target_of(plan: Plan, label: ColumnType, folds: Sequence[FittedFold] = ()) -> AnyTarget:
    """Without `folds` it can read labels and calibrate, but not yet score."""
    return Classes(plan, label, folds)
