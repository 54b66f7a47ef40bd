"""Compiling every kernel, or loading it from the cache, before the first request needs it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from epredict import learners
from epredict.compiling import compile_together
from epredict.conformal import (
    Calibration,
    FoldWeights,
    GroupCells,
    SessionTotals,
    bb_interval,
    binned_p_values,
    distance_scores,
    passed_thresholds,
    row_hashes,
    score_histogram,
    summarise,
    t_at_p_value,
)

_OF_DEFAULTS = "fitting", "classification-gradient_boosting", "answering"


def warm_up(*, for_fitting: bool = False, only_defaults: bool = False) -> None:
    """`only_defaults` leaves out groups, regression and the other learners, which take longer."""
    # The longest come first, so that no process is left with one at the end.
    jobs: dict[str, Callable[[], object]] = {
        **({"fitting": learners.first_boosting} if for_fitting else {}),
        "few-groups": partial(_solve, 1),
        **learners.first_calls(),
        "many-groups": partial(_solve, 100),
        "answering": _answer,
    }
    compile_together(
        {name: jobs[name] for name in jobs if name in _OF_DEFAULTS or not only_defaults}
    )


def _solve(groups: int) -> None:
    GroupCells(np.ones((1, groups)), [1.0], [1.0]).e_values(np.ones(1), np.ones((1, groups)))


def _answer() -> None:
    scores, weights = np.ones((1, 1, 2)), FoldWeights([1], "equal")
    e_values = weights.mean(Calibration.of([np.ones(1)]).e_values(scores))
    summarise(e_values, scores)
    row_hashes(e_values)
    passed_thresholds(np.ones(20), np.ones(20, np.bool_), 0.5, 0.5)
    bb_interval(scores, Calibration.of([np.ones(1)], score_transform=distance_scores), weights, 1.5)
    t_at_p_value(0.5, 1)
    binned_p_values(score_histogram(np.ones(1)), np.ones(2), np.ones(2))
    SessionTotals(cap=2, delta=0.5).record_drift(0.5)
