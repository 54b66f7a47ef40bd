"""Every learner of each task, under its public name, which is also its file's.

A file has a `LEARNER` for classification. For regression it has a whole `REGRESSOR`, or only a
`CENTRE`, to which a model of the scale is added here.
"""

from importlib import import_module
from typing import Any

from epredict.learners.interface import Learner
from epredict.learners.regression.centres import with_scale
from epredict.learners.training_rows import TaskName

# Each file, with the learner's name in plain words.
_FILES = {
    "inductive.gradient_boosting": "Gradient boosting",
    "inductive.random_forest": "Random forest",
    "inductive.logistic_regression": "Logistic regression",
    "inductive.neural_network": "Neural network",
    "inductive.probabilities": "Your own model's probabilities",
    "full.svm": "Support vector machine",
    "full.nearest_neighbors": "Nearest neighbours",
    "inductive.linear_regression": "Linear regression",
    "inductive.predictions": "Your own model's predictions",
    "full.gaussian": "Linear with Gaussian noise",
    "inductive.text": "Words of free text",
    "inductive.embedding": "Meaning of free text",
    "inductive.auto": "A blend of learners",
}
LEARNER_TITLES = {file.rpartition(".")[2]: title for file, title in _FILES.items()}


def _declared(attribute: str) -> dict[str, Any]:
    modules = {f.rpartition(".")[2]: import_module(f"epredict.learners.{f}") for f in _FILES}
    return {name: vars(own)[attribute] for name, own in modules.items() if attribute in vars(own)}


LEARNERS: dict[TaskName, dict[str, Learner[Any]]] = {
    "classification": _declared("LEARNER"),
    "regression": {name: with_scale(centre) for name, centre in _declared("CENTRE").items()}
    | _declared("REGRESSOR"),
}
