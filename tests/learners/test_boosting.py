"""The booster learns what scikit-learn's does, from the same rows, settings and seed."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

from epredict.learners.boosting import Booster, GammaLoss, LogLoss, Settings, SquaredLoss

USUAL = Settings(8, 0.1, 31, None, 20, 1.0, 0.6)
# scikit-learn moves categories to the front, so with them there both see the same columns.
CODE_COUNTS = [4, 30, 0, 0, 0, 0]
KINDS = ["squared_error", "gamma", 2, 4]


def example(kind, count, seed):
    """Values and targets, for a named loss or a number of classes."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(count, len(CODE_COUNTS)))
    values[:, :2] = rng.permuted(np.arange(count)[:, None] % CODE_COUNTS[:2], axis=0)
    values[:, 3] = values[:, 3].round(1)
    signal = np.sin(values[:, :2] * 5).sum(axis=1) + values[:, 2] * values[:, 3] + values[:, 4]
    noisy = signal + rng.normal(size=count)
    for column in (0, 3, 4):
        values[rng.random(count) < 0.1 + 0.1 * (noisy > 1), column] = np.nan
    if kind in (2, 4):
        return values, np.argsort(np.argsort(noisy)) * kind // count
    return values, np.exp(noisy / 2)


def both_sums(kind, chosen, values, targets, cut, seed, rows):
    loss = {"squared_error": SquaredLoss, "gamma": GammaLoss}.get(kind, LogLoss)()
    ours = Booster(chosen, loss, values, CODE_COUNTS, targets, cut, seed)
    options = chosen._asdict() | {"categorical_features": [0, 1], "random_state": seed}
    options["early_stopping"] = cut < len(values)
    kept_back = {"X_val": values[cut:], "y_val": targets[cut:]} if cut < len(values) else {}
    with threadpool_limits(1):
        if kind in (2, 4):
            model = HistGradientBoostingClassifier(**options)
            theirs = model.fit(values[:cut], targets[:cut], **kept_back).decision_function(rows)
        else:
            model = HistGradientBoostingRegressor(loss=kind, **options)
            theirs = model.fit(values[:cut], targets[:cut], **kept_back).predict(rows)
    theirs = np.log(theirs) if kind == "gamma" else theirs
    return ours.sums(rows), np.atleast_2d(theirs.T), model.n_iter_


def new_rows(seed):
    """With gaps in every column, also in those that had none in training."""
    values, _ = example(2, 300, seed + 1)
    return np.where(np.random.default_rng(seed).random(values.shape) < 0.1, np.nan, values)


@pytest.mark.parametrize("kind", ["squared_error", "gamma"])
@settings(max_examples=25)
@given(
    seed=st.integers(0, 2**31),
    count=st.sampled_from([150, 600, 2000]),
    chosen=st.builds(
        Settings,
        max_iter=st.integers(1, 6),
        learning_rate=st.sampled_from([0.1, 0.5]),
        max_leaf_nodes=st.sampled_from([2, 7, 31]),
        max_depth=st.sampled_from([None, 1, 3]),
        min_samples_leaf=st.sampled_from([20, 45, 100]),
        l2_regularization=st.sampled_from([0.0, 1.0, 30.0]),
        max_features=st.sampled_from([0.1, 0.6, 1.0]),
    ),
)
def test_any_settings(kind, seed, count, chosen):
    values, targets = example(kind, count, seed)
    ours, theirs, _ = both_sums(kind, chosen, values, targets, count, seed, new_rows(seed))
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


# Fixed cases: rows of one class start alike, so now and then two splits gain exactly the same,
# and rounding picks between them.
@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize("seed", range(3))
def test_classes(classes, seed):
    values, targets = example(classes, 1000, seed)
    ours, theirs, _ = both_sums(classes, USUAL, values, targets, 1000, seed, new_rows(seed))
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_it_stops_at_the_same_round(kind):
    values, targets = example(kind, 900, 1)
    chosen = USUAL._replace(max_iter=200, learning_rate=0.3, max_leaf_nodes=8)
    ours, theirs, rounds = both_sums(kind, chosen, values, targets, 700, 1, new_rows(1))
    assert 12 < rounds < 200
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


def test_bins_from_a_sample_of_many_rows():
    values, targets = example("squared_error", 210_000, 2)
    chosen = USUAL._replace(max_iter=2)
    ours, theirs, _ = both_sums("squared_error", chosen, values, targets, 210_000, 2, new_rows(2))
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


@pytest.mark.parametrize("width", [1, 2, 5])
def test_every_column_counts_though_they_are_added_up_in_pairs(width):
    values = np.random.default_rng(3).normal(size=(5000, width))
    targets = values.sum(axis=1)
    ours = Booster(USUAL, SquaredLoss(), values, [0] * width, targets, 5000, 3)
    with threadpool_limits(1):
        theirs = HistGradientBoostingRegressor(**USUAL._asdict(), random_state=3).fit(
            values, targets
        )
    np.testing.assert_allclose(ours.sums(values)[0], theirs.predict(values), atol=1e-6)


@pytest.mark.parametrize("count", [2, 3, 255, 256])
def test_a_leaf_for_every_row_fills_the_room_set_aside(count):
    values = np.arange(float(count))[:, None] % 255
    chosen = Settings(1, 1.0, 256, None, 1, 0.0, 1.0)
    booster = Booster(chosen, SquaredLoss(), values, [0], values[:, 0], count, 0)
    np.testing.assert_allclose(booster.sums(values)[0], values[:, 0], atol=1e-4)


def test_a_table_with_no_column_never_reaches_the_kernels():
    with pytest.raises(ValueError, match="one column"):
        Booster(USUAL, SquaredLoss(), np.empty((5, 0)), [], np.arange(5.0), 5, 0)


def test_a_default_fit_needs_no_scikit_learn_and_a_warm_one_no_compiling():
    run = subprocess.run([sys.executable, "-c", WARM_FIT], capture_output=True, text=True)
    assert run.stdout.split() == ["0", "False"], run.stderr


WARM_FIT = """
import sys
from epredict.learners import first_boosting
from epredict.learners.boosting import growing
from tests.learners.examples import awkward_table, quick_model

def compiled():
    return sum(len(getattr(value, "signatures", ())) for value in vars(growing).values())

first_boosting()
before = compiled()
quick_model("gradient_boosting", awkward_table(0, 12_000), max_depth=3, l2_regularization=2)
print(compiled() - before, "sklearn" in sys.modules)
"""
