"""Whether one feature alone gives the number."""

import numpy as np

from epredict.arrays import Floats
from epredict.predictors.targets.numbers.labels import NumberLabels

# With fewer rows away from the commonest value, luck can match a column to the labels.
_ENOUGH_OTHERS = 20
_UNEXPLAINED = 0.01


def leaks(labels: NumberLabels, values: Floats, is_ordered: bool) -> bool:
    """Rows that are neighbours by a leaking feature have nearly the same label.

    Labels are compared by rank, so that neither a skew nor one outlier decides it.
    """
    _, codes, counts = np.unique(labels.numbers, return_inverse=True, return_counts=True)
    if len(values) - counts.max() < _ENOUGH_OTHERS:
        return False
    ranks, order = (counts.cumsum() - counts / 2)[codes], np.argsort(values, kind="stable")
    steps = np.diff(ranks[order])
    if not is_ordered:
        steps = steps[np.diff(values[order]) == 0]
    # Between unrelated rows, the mean squared step would be twice the variance.
    is_enough = 2 * len(steps) >= len(values)
    return bool(is_enough and np.square(steps).mean() <= 2 * _UNEXPLAINED * ranks.var())
