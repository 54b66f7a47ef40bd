"""Every learner, under its public name, which is also its file's."""

from importlib import import_module
from typing import Any

from epredict.learners.interface import Learner

_FILES = [
    "inductive.gradient_boosting",
    "inductive.random_forest",
    "inductive.logistic_regression",
    "inductive.neural_network",
    "inductive.probabilities",
    "full.svm",
    "full.nearest_neighbors",
]

LEARNERS: dict[str, Learner[Any]] = {
    file.rpartition(".")[2]: import_module(f"epredict.learners.{file}").LEARNER for file in _FILES
}
