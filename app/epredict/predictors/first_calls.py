"""Compiling every kernel, or loading it from the cache, before the first request needs it."""

import numpy as np

from epredict import learners
from epredict.conformal import (
    Calibration,
    FoldWeights,
    GroupCells,
    StandingThresholds,
    bb_interval,
    distance_scores,
    row_hashes,
    summarise,
    t_at_p_value,
)


def warm_up() -> None:
    learners.warm_up()
    warm_up_maths()


def warm_up_maths() -> None:
    scores, weights = np.ones((1, 1, 2)), FoldWeights([1], "equal")
    e_values = weights.mean(Calibration.of([np.ones(1)]).e_values(scores))
    summarise(e_values, scores)
    row_hashes(e_values)
    StandingThresholds(np.ones(20), np.ones(20, np.bool_)).at(0.5, 0.5)
    bb_interval(scores, Calibration.of([np.ones(1)], stretch=distance_scores), weights, 1.5)
    t_at_p_value(0.5, 1)
    for groups in (1, 100):
        GroupCells(np.ones((1, groups)), [1.0], [1.0]).e_values(np.ones(1), np.ones((1, groups)))
