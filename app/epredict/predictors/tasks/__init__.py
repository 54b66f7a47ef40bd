"""The kinds of label that a predictor can have: one for each task."""

from collections.abc import Sequence
from typing import Any

from epredict.predictors.plan import Plan
from epredict.predictors.stored import FittedFold
from epredict.predictors.tasks.classes.label_space import plan_classes
from epredict.predictors.tasks.classes.predictions import Predictions
from epredict.predictors.tasks.classes.report import Evaluation
from epredict.predictors.tasks.classes.task import Classes
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.label_checks import plan_numbers
from epredict.predictors.tasks.numbers.report import RegressionEvaluation
from epredict.predictors.tasks.numbers.task import Numbers
from epredict.predictors.tasks.task import Target
from epredict.tables import ColumnType

AnyPredictions = Predictions | Intervals
AnyEvaluation = Evaluation | RegressionEvaluation
Task = Target[Any, Any, AnyEvaluation]

LABEL_PLANNERS = {"classification": plan_classes, "regression": plan_numbers}


def task_of(plan: Plan, label: ColumnType, folds: Sequence[FittedFold] = ()) -> Task:
    """Without `folds` it can read labels and calibrate, but not yet score."""
    return Numbers(plan, label) if plan.task == "regression" else Classes(plan, label, folds)
