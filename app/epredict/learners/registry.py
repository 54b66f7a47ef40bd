"""Every learner of each task, under its public name, which is also its file's.

A file has a `LEARNER` for classification. For regression it has a whole `REGRESSOR`, or only a
`CENTRE`, to which a model of the scale is added here.
"""

from importlib import import_module
from typing import Any

from epredict.learners.interface import Learner
from epredict.learners.regression.centres import with_scale
from epredict.learners.training_rows import TaskName

_FILES = [
    "inductive.gradient_boosting",
    "inductive.random_forest",
    "inductive.logistic_regression",
    "inductive.neural_network",
    "inductive.probabilities",
    "full.svm",
    "full.nearest_neighbors",
    "inductive.linear_regression",
    "inductive.predictions",
    "full.gaussian",
    "inductive.text",
    "inductive.auto",
]


def _declared(attribute: str) -> dict[str, Any]:
    modules = {f.rpartition(".")[2]: import_module(f"epredict.learners.{f}") for f in _FILES}
    return {name: vars(own)[attribute] for name, own in modules.items() if attribute in vars(own)}


LEARNERS: dict[TaskName, dict[str, Learner[Any]]] = {
    "classification": _declared("LEARNER"),
    "regression": {name: with_scale(centre) for name, centre in _declared("CENTRE").items()}
    | _declared("REGRESSOR"),
}
