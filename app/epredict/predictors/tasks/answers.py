"""The forms that an answer and a report can take: one of each for each task."""

from epredict.predictors.tasks.classes.predictions import Predictions
from epredict.predictors.tasks.classes.report import Evaluation
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.report import RegressionEvaluation

AnyPredictions = Predictions | Intervals
AnyEvaluation = Evaluation | RegressionEvaluation
