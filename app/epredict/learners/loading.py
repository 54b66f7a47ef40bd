"""Turn stored models into something that can answer."""

from collections.abc import Sequence

import numpy as np

from epredict.learners.interface import Bag, Evaluator, Model
from epredict.learners.registry import BAG_LEARNERS, FOLD_LEARNERS
from epredict.learners.training import Training


def load_evaluator(models: Sequence[Model]) -> Evaluator:
    """One evaluator for the folds of a predictor, which share a learner."""
    return FOLD_LEARNERS[models[0]["learner"]].load(models)


def load_bag(model: Model) -> Bag:
    """A bag that can grow without changing the model or any other bag."""
    return BAG_LEARNERS[model["learner"]].load(model)


def warm_up() -> None:
    """Compile every serving kernel, or load it from the cache.

    Each learner runs on a single row: one class needs no scikit-learn.
    """
    matrix, categorical, zero = np.ones((1, 1)), np.zeros(1, np.bool_), np.zeros(1, np.int64)
    training = Training(matrix, categorical, labels=zero, rows=zero, label_count=1, seed=0)
    for learner in FOLD_LEARNERS.values():
        learner.load([learner.train(learner.params(), training).model])(matrix)
    for full in BAG_LEARNERS.values():
        bag = full.load(full.fit(full.params(), matrix, categorical, zero, matrix))
        bag.rescore(matrix[0], zero)
        bag.add(matrix[0], 0)
