"""A row's probabilities depend on nothing but the row and its fold's model."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from epredict.learners import fit_model, load_evaluator
from epredict.learners.kernels.trees.masks import load_masks
from epredict.learners.kernels.trees.walk import load_walk
from tests.learners.examples import (
    QUICK,
    UNSEEN_KEY,
    awkward_table,
    hostile_rows,
    quick_model,
    training_rows,
)

TABLE = awkward_table(0, 900)
ROWS = hostile_rows(TABLE, 0, count=600)


def unlike_folds(name):
    """Folds with three classes, one, two, and too few rows to keep most keys."""
    subsets = [np.arange(900), *map(np.flatnonzero, [TABLE.labels == 2, TABLE.labels > 0])]
    return [quick_model(name, TABLE, rows) for rows in [*subsets, np.arange(40)]]


@pytest.fixture(scope="module", params=QUICK)
def models(request):
    return unlike_folds(request.param)


def test_alone_equals_in_a_batch(models):
    evaluate = load_evaluator(models)
    batch = evaluate(ROWS)
    assert batch.shape == (4, 1200, 5) and batch.flags.c_contiguous and np.isfinite(batch).all()
    assert_array_equal(np.hstack([evaluate(row[None]) for row in ROWS]), batch)
    assert_array_equal(evaluate(ROWS[::-1]), batch[:, ::-1])
    assert evaluate(ROWS[:0]).shape == (4, 0, 5)


def test_a_fold_alone_equals_it_among_others(models):
    alone = [load_evaluator([model])(ROWS)[0] for model in models]
    assert_array_equal(alone, load_evaluator(models)(ROWS))


def test_threads_share_an_evaluator(models):
    evaluate = load_evaluator(models)
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(np.hstack(list(pool.map(evaluate, np.split(ROWS, 12)))), evaluate(ROWS))


def test_an_unseen_key_is_missing(models):
    evaluate = load_evaluator(models)
    unseen, missing = (np.where(TABLE.categorical, cell, ROWS) for cell in (UNSEEN_KEY, np.nan))
    assert_array_equal(evaluate(unseen), evaluate(missing))


def test_rows_of_another_width_are_refused(models):
    with pytest.raises(ValueError, match="10 columns, not 3"):
        load_evaluator(models)(ROWS[:, :3])


def test_mask_tables_equal_the_walk():
    models = unlike_folds("gradient_boosting")
    assert models[0]["nodes"]["by_set"].any()
    assert_array_equal(load_masks(models)(ROWS), load_walk(models)(ROWS))


def test_probabilities_are_renormalised():
    matrix, nothing = np.array([[0.5, 0.25, 0.26], [1, 0, 0]]), np.empty(0, np.int64)
    model = fit_model(
        "probabilities", {}, training_rows((matrix, np.zeros(3, bool), nothing), nothing, 3)
    )
    np.testing.assert_allclose(load_evaluator([model])(matrix), [matrix / [[1.01], [1]]])


SERVE = """
import gc, sys, joblib, numba
from epredict.learners import load_evaluator
from epredict.predictors import warm_up

def compiled():
    kernels = [k for k in gc.get_objects() if isinstance(k, numba.core.registry.CPUDispatcher)]
    return sum(len(k.signatures) for k in kernels if k.__module__.startswith("epredict"))

warm_up()
before = compiled()
for models, rows, expected in joblib.load(sys.argv[1], mmap_mode="r"):
    assert (load_evaluator(models)(rows) == expected).all()
print(compiled() - before, "sklearn" in sys.modules)
"""


def test_a_warm_process_serves_with_no_compiling_and_no_scikit_learn(tmp_path):
    stored = [unlike_folds(name) for name in QUICK]
    stored.append([quick_model("gradient_boosting", TABLE, max_leaf_nodes=64, min_samples_leaf=1)])
    joblib.dump([(each, ROWS, load_evaluator(each)(ROWS)) for each in stored], tmp_path / "models")
    command = [sys.executable, "-c", SERVE, tmp_path / "models"]
    assert subprocess.check_output(command, text=True) == "0 False\n"
