"""Sharing out how far a function's value at one row lies from its mean over typical rows."""

from collections.abc import Callable
from math import comb

import numpy as np

from epredict.arrays import Bools, Floats, Ints

# Up to here, trying every set of columns costs about what sampling orders does for a dozen.
_MOST_EXACT = 5

# Takes rows × columns, true where a column has the explained row's value, and for each of those
# rows the typical row that gives the others.
Mixed = Callable[[Bools, Ints], Floats]


def shapley_evaluations(column_count: int, typical_count: int) -> int:
    exact = column_count <= _MOST_EXACT
    return typical_count * int(2**column_count if exact else 2 * (column_count + 1))


def shapley_values(value_of: Mixed, column_count: int, typical_count: int, seed: int) -> Floats:
    """Exact for a few columns. Sampled or not, they add up to the whole difference."""
    if column_count <= _MOST_EXACT:
        return _exact(value_of, column_count, typical_count)
    # For each typical row an order and its reverse, which is exact for effects of two columns.
    drawn = np.random.default_rng(seed).random((typical_count, column_count)).argsort(axis=1)
    places = np.concatenate([drawn, column_count - 1 - drawn])
    typical, steps = np.tile(np.arange(typical_count), 2), np.arange(column_count + 1)
    total, at_once = np.zeros(column_count), max(1, 2**20 // len(steps) ** 2)
    for start in range(0, len(places), at_once):
        own = places[start : start + at_once]
        taken = (own[:, None, :] < steps[:, None]).reshape(-1, column_count)
        values = value_of(taken, typical[start : start + at_once].repeat(len(steps)))
        total += np.take_along_axis(np.diff(values.reshape(len(own), -1)), own, 1).sum(axis=0)
    return total / len(places)


def _exact(value_of: Mixed, column_count: int, typical_count: int) -> Floats:
    sets = (np.arange(2**column_count)[:, None] >> np.arange(column_count) & 1).astype(np.bool_)
    typical = np.tile(np.arange(typical_count), len(sets))
    means = value_of(sets.repeat(typical_count, axis=0), typical).reshape(len(sets), -1).mean(1)
    weights = np.array(
        [1 / (column_count * comb(column_count - 1, n)) for n in range(column_count)]
    )
    values = np.zeros(column_count)
    for column in range(column_count):
        without = np.flatnonzero(~sets[:, column])
        gains = means[without + 2**column] - means[without]
        values[column] = (weights[sets[without].sum(axis=1)] * gains).sum()
    return values
