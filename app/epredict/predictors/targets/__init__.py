"""The kinds of label that a predictor can have: one for each task."""

from collections.abc import Sequence
from typing import Any

from epredict.predictors.plan import Plan
from epredict.predictors.stored import FittedFold
from epredict.predictors.targets.classes.label_space import plan_classes
from epredict.predictors.targets.classes.predictions import Predictions
from epredict.predictors.targets.classes.report import Evaluation
from epredict.predictors.targets.classes.target import Classes
from epredict.predictors.targets.numbers.intervals import Intervals
from epredict.predictors.targets.numbers.label_checks import plan_numbers
from epredict.predictors.targets.numbers.report import RegressionEvaluation
from epredict.predictors.targets.numbers.target import Numbers
from epredict.predictors.targets.target import Target
from epredict.tables import ColumnType

AnyPredictions = Predictions | Intervals
AnyEvaluation = Evaluation | RegressionEvaluation
AnyTarget = Target[Any, Any, AnyEvaluation]

LABEL_PLANNERS = {"classification": plan_classes, "regression": plan_numbers}


def target_of(plan: Plan, label: ColumnType, folds: Sequence[FittedFold] = ()) -> AnyTarget:
    """Without `folds` it can read labels and calibrate, but not yet score."""
    return Numbers(plan, label) if plan.task == "regression" else Classes(plan, label, folds)
