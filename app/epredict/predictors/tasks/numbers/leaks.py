"""Whether one feature gives the number, or a few do by simple arithmetic."""

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.predictors.rows.batch import Labels
from epredict.predictors.tasks.findings import Suspects

# With fewer rows away from the commonest value, luck can match a column to the labels.
_ENOUGH_OTHERS = 20
_UNEXPLAINED = 0.01
# A formula has at most so many terms, and is right within this share of the label's spread in
# this share of the rows. The slack is for rounding, and for a few mistyped rows.
_MOST_TERMS, _TOLERANCE, _SHARE_RIGHT = 6, 0.005, 0.9
_FORMULA_ROWS, _FORMULA_COLUMNS = 300, 100


def leaks(labels: Labels, suspects: Suspects) -> list[list[int]]:
    _, codes, counts = np.unique(labels.numbers, return_inverse=True, return_counts=True)
    if len(codes) - counts.max() < _ENOUGH_OTHERS:
        return []
    # By rank, so that neither a skew nor one outlier decides it.
    ranks, kinds = (counts.cumsum() - counts / 2)[codes], np.array(suspects.kinds)
    clocks = [*suspects.clocks, *suspects.values.T[kinds == "date"]]
    # In a trending series, neighbours in time have like labels. A leak must do much better.
    by_time = min((_unexplained(ranks, clock, True) for clock in clocks), default=np.inf)
    is_ordered = np.isin(kinds, ("number", "date"))
    found = [
        [place]
        for place, values in enumerate(suspects.values.T)
        if _unexplained(ranks, values, is_ordered[place]) <= min(_UNEXPLAINED, by_time / 4)
    ]
    if found:
        return found
    places = np.flatnonzero(is_ordered)[:_FORMULA_COLUMNS]
    terms = places[
        _formula(labels.numbers[:_FORMULA_ROWS], suspects.values[:_FORMULA_ROWS, places])
    ]
    is_trend = len(terms) == 1 and (
        kinds[terms[0]] == "date"
        or any(np.array_equal(suspects.values[:, terms[0]], c, equal_nan=True) for c in clocks)
    )
    return [terms.tolist()] if len(terms) and not is_trend else []


def _unexplained(ranks: Floats, values: Floats, is_ordered: bool) -> float:
    """The share of the ranks' variance that is left between neighbours by these values."""
    order = np.argsort(values, kind="stable")
    steps = np.diff(ranks[order])
    if not is_ordered:
        steps = steps[np.diff(values[order]) == 0]
    # Between unrelated rows, the mean squared step would be twice the variance.
    is_enough = 2 * len(steps) >= len(values)
    return float(np.square(steps).mean() / 2 / ranks.var()) if is_enough else np.inf


def _formula(numbers: Floats, values: Floats) -> Ints:
    """The columns of which the number is a weighted sum; or else a product or a ratio."""
    # A total usually takes a blank for nothing.
    if len(terms := _terms_of_sum(numbers, np.nan_to_num(values))):
        return terms
    rows = numbers > 0
    positive = np.flatnonzero((values[rows] > 0).all(axis=0))
    return positive[_terms_of_sum(np.log(numbers[rows]), np.log(values[rows][:, positive]))]


def _terms_of_sum(numbers: Floats, values: Floats) -> Ints:
    none = np.empty(0, np.int64)
    if len(np.unique(numbers)) < _ENOUGH_OTHERS / 2 or len(numbers) < 2 * values.shape[1] + 20:
        return none
    design = np.column_stack([values, numbers])
    # Twice, since the squares of very large numbers overflow.
    design /= np.abs(design).max(axis=0) + 1e-300
    design = (design - design.mean(axis=0)) / (design.std(axis=0) + 1e-300)
    target, design[:, -1] = design[:, -1].copy(), 1.0
    # Not the deviation, which one wild value would make so large that anything fits.
    tolerance = _TOLERANCE * np.ptp(np.quantile(target, [0.15, 0.85])) / 2
    kept = np.ones(len(target), np.bool_)
    for _ in range(3):
        weights = np.linalg.lstsq(design[kept], target[kept])[0]
        errors = np.abs(target - design @ weights)
        kept = errors <= (bar := np.quantile(errors, _SHARE_RIGHT))
    terms = np.flatnonzero(np.abs(weights[:-1]) > 2 * tolerance)
    return terms if bar < tolerance and len(terms) <= _MOST_TERMS else none
