"""How good a predictor's e-values are on labelled rows."""

import numpy as np

from epredict.arrays import Floats, Ints


def log_criteria(e_values: Floats, labels: Ints) -> tuple[Floats, Floats]:
    """Each row's term of the observed and of the prior log criterion; -inf where an e-value is 0.

    A label past the last column is one that the predictor lacks, so all its labels are false.
    """
    with np.errstate(divide="ignore"):
        logs = np.log(e_values)
    is_false = np.arange(e_values.shape[1]) != labels[:, None]
    return logs.sum(axis=1, where=is_false), logs.sum(axis=1)


def error_curve(true_e_values: Floats, weights: Floats, points: int) -> list[tuple[float, float]]:
    """Pairs (α, share of rows whose true label has e ≥ α), from α = 0 to the largest e-value.

    Every step of the curve is given when there are at most 2 × `points`. Otherwise half of them are
    evenly spaced in ln α, and half are the largest e-values, which carry most of the area.
    """
    if not len(weights):
        return []
    order = np.argsort(true_e_values)
    ordered, tails = true_e_values[order], weights[order][::-1].cumsum()[::-1]
    levels = np.unique(ordered[ordered > 0])
    if len(levels) > 2 * points:
        grid = np.geomspace(max(levels[0], levels[-1] * 1e-6), levels[-1], points)
        levels = np.union1d(levels[levels.searchsorted(grid[:-1])], levels[-points:])
    shares = tails[ordered.searchsorted(levels)] / tails[0]
    return [(0.0, 1.0), *zip(levels.tolist(), shares.tolist(), strict=True)]
