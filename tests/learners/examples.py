"""Generated tables with every awkward kind of column, and quick settings for each learner."""

from typing import NamedTuple

import numpy as np

from epredict.learners import LEARNERS, TrainingRows, fit_model

_SMALL = {
    "gradient_boosting": {"max_iter": 12},
    "random_forest": {"n_estimators": 11},
    "logistic_regression": {"max_iter": 30},
    "neural_network": {"max_iter": 6, "hidden_layer_sizes": [9, 5]},
}
QUICK = {
    name: _SMALL.get(name, {})
    for name, learner in LEARNERS["classification"].items()
    if "cross" in learner.methods and learner.needs_training_rows and not learner.needs_text
}
LABEL_COUNT = 5
UNSEEN_KEY = 7.0


class Table(NamedTuple):
    matrix: np.ndarray
    categorical: np.ndarray
    labels: np.ndarray


def awkward_table(seed, rows, classes=(0, 2, 3)):
    rng = np.random.default_rng(seed)
    keys = np.random.default_rng(0).integers(2**52, size=3000).astype(float)
    kind = rng.integers(len(classes), size=rows)
    noisy = kind + rng.normal(size=rows)
    columns = [
        (noisy, False),
        (keys[2 * kind + rng.integers(5, size=rows)], True),
        (np.round(kind + rng.normal(size=rows)), False),
        (rng.choice([-1e308, -1.0, 1e-300, 1e308, 1.7e308], rows), False),
        (keys[rng.integers(400, size=rows) + 50 * kind], True),
        (np.where(noisy > 1, keys[0], np.nan), True),
        (np.where(rng.random(rows) < 0.2 + 0.2 * kind, np.nan, 1.0), False),
        (np.full(rows, np.nan), False),
        (np.full(rows, np.nan), True),
        (np.full(rows, 3.0), False),
    ]
    matrix = np.column_stack([values for values, _ in columns])
    matrix[:, :2][rng.random((rows, 2)) < 0.1] = np.nan
    return Table(matrix, np.array([flag for _, flag in columns]), np.array(classes)[kind])


def hostile_rows(table, seed, count=60):
    """Fresh rows, with gaps, extremes and unseen keys in every column."""
    rng = np.random.default_rng(seed)
    matrix = awkward_table(seed + 1, count).matrix
    odd = rng.choice([np.nan, 1.79e308, -1.79e308, 0.0, -0.0, UNSEEN_KEY], matrix.shape)
    return np.vstack([np.where(rng.random(matrix.shape) < 0.2, odd, matrix), table.matrix[:count]])


def training_rows(table, rows=None, label_count=LABEL_COUNT, seed=0):
    rows = np.arange(len(table[0])) if rows is None else rows
    validating = np.random.default_rng(seed).permutation(len(rows)) < len(rows) / 10
    return TrainingRows(*table, rows, validating, label_count, seed)


def quick_model(learner, table, rows=None, seed=0, **params):
    return fit_model(learner, QUICK[learner] | params, training_rows(table, rows, seed=seed))


def flattened(value):
    """A model as nested built-in values that compare exactly. Fails on all but plain data."""
    if type(value) is dict:
        return {key: flattened(part) for key, part in value.items()}
    if type(value) is list:
        return [flattened(part) for part in value]
    if type(value) is np.ndarray:
        assert value.dtype.kind in "biuf"
        return value.dtype.str, value.shape, value.tobytes()
    assert value is None or type(value) in (str, int, float, bool)
    return value
