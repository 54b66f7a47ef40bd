"""Every learner, under its public name."""

from typing import Any

from pydantic import BaseModel

from epredict.learners import (
    gradient_boosting,
    logistic_regression,
    nearest_neighbors,
    neural_network,
    probabilities,
    random_forest,
    svm,
)
from epredict.learners.interface import BagLearner, FoldLearner

FOLD_LEARNERS: dict[str, FoldLearner[Any]] = {
    "gradient_boosting": gradient_boosting.LEARNER,
    "random_forest": random_forest.LEARNER,
    "logistic_regression": logistic_regression.LEARNER,
    "neural_network": neural_network.LEARNER,
    "probabilities": probabilities.LEARNER,
}

BAG_LEARNERS: dict[str, BagLearner[Any]] = {
    "svm": svm.LEARNER,
    "nearest_neighbors": nearest_neighbors.LEARNER,
}

PARAMS: dict[str, type[BaseModel]] = {
    **{name: learner.params for name, learner in FOLD_LEARNERS.items()},
    **{name: learner.params for name, learner in BAG_LEARNERS.items()},
}

BAG_LIMITS: dict[str, int] = {name: learner.row_limit for name, learner in BAG_LEARNERS.items()}
