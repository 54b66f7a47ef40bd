"""Compiling every kernel, or loading it from the cache, before the first request needs it."""

import numpy as np

from epredict import learners
from epredict.conformal import (
    Calibration,
    FoldWeights,
    GroupCells,
    StandingThresholds,
    row_hashes,
    summarise,
)


def warm_up() -> None:
    learners.warm_up()
    warm_up_maths()


def warm_up_maths() -> None:
    scores = np.ones((1, 1, 2))
    e_values = FoldWeights([1], "equal").mean(Calibration.of([np.ones(1)]).e_values(scores))
    summarise(e_values, scores)
    row_hashes(e_values)
    StandingThresholds(np.ones(20), np.ones(20, np.bool_)).at(0.5, 0.5)
    GroupCells([[1.0]], [1.0], [1.0]).e_values(np.ones(1), np.ones((1, 1)))
