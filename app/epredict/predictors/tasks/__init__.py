"""The kinds of label that a predictor can have: one for each task."""

from collections.abc import Sequence

from epredict.learners import TaskName
from epredict.predictors.calibration import FittedFold
from epredict.predictors.plan import Plan
from epredict.predictors.tasks.answers import AnyEvaluation, AnyPredictions
from epredict.predictors.tasks.classes.task import Classes
from epredict.predictors.tasks.numbers.task import Numbers
from epredict.predictors.tasks.task import Task
from epredict.tables import ColumnType

TASKS: dict[TaskName, type[Task]] = {"classification": Classes, "regression": Numbers}


def task_of(plan: Plan, label: ColumnType, folds: Sequence[FittedFold] = ()) -> Task:
    return TASKS[plan.task](plan, label, folds)
