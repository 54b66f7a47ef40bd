import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from sklearn.datasets import load_wine
from sklearn.svm import SVC

from epredict.learners import fit_bag, load_bag
from epredict.learners.full import svm
from tests.learners.examples import Table, awkward_table, flattened

seeds = st.integers(0, 2**32 - 1)
kernels = st.sampled_from(["rbf", "linear", "poly", "sigmoid"])


def fitted(table, rows, **params):
    matrix, categorical, labels = table
    return fit_bag("svm", params, matrix[rows], categorical, labels[rows], matrix[:0])


def table_with_duplicates(seed):
    """Some rows repeat, a few of them under another label."""
    rng = np.random.default_rng(seed)
    table, picks = awkward_table(seed, 14), rng.integers(14, size=18)
    labels = np.where(rng.random(18) < 0.1, 1, table.labels[picks])
    return Table(table.matrix[picks], table.categorical, labels)


@settings(max_examples=12)
@given(seeds, kernels)
def test_leave_one_out_e_values_average_one(seed, kernel):
    table = table_with_duplicates(seed)
    e_values = []
    for row, label in enumerate(table.labels):
        bag = load_bag(fitted(table, np.arange(18) != row, kernel=kernel))
        (scores,) = bag.rescore(table.matrix[row], np.array([label]))
        e_values.append(scores[-1] / scores.mean())
    assert np.mean(e_values) == pytest.approx(1.0, abs=1e-12)


@given(seeds, kernels)
def test_scores_follow_their_rows_in_any_order(seed, kernel):
    table, order = table_with_duplicates(seed), np.random.default_rng(seed).permutation(18)
    bag = load_bag(fitted(table, np.arange(17), kernel=kernel))
    shuffled = load_bag(fitted(table, order[:16], kernel=kernel))
    shuffled.add(table.matrix[order[16]], table.labels[order[16]])
    postulated = np.array([0, 1, 2, 3, 99])
    expected = bag.rescore(table.matrix[17], postulated)[table.labels[17]]
    scores = shuffled.rescore(table.matrix[order[17]], postulated)[table.labels[order[17]]]
    assert_array_equal(scores, expected[order])


def test_scores_mark_the_support_vectors_of_svc():
    matrix, labels = (part[::2] for part in load_wine(return_X_y=True))
    model = fitted(Table(matrix, np.zeros(13, bool), labels), slice(-1), C=3.0)
    (scores,) = load_bag(model).rescore(matrix[-1], labels[-1:])
    machine = SVC(C=3.0).fit((matrix - matrix.mean(0)) / matrix.std(0), labels)
    assert_array_equal(scores, np.isin(np.arange(len(labels)), machine.support_))
    assert load_bag(model).scores().mean() == pytest.approx(scores.mean(), rel=0.1)


def test_identical_rows_share_one_support_vector():
    table = Table(
        np.array([[0.0], [0.0], [-0.0], [1.0]]), np.zeros(1, bool), np.array([0, 0, 0, 1])
    )
    (scores,) = load_bag(fitted(table, slice(4), C=1e4)).rescore(np.zeros(1), np.array([0]))
    assert_array_equal(scores, [0.25, 0.25, 0.25, 1, 0.25])


def test_one_class_has_no_support_vectors():
    table = awkward_table(0, 6, classes=(2,))
    same, other = load_bag(fitted(table, slice(5))).rescore(table.matrix[5], np.array([2, 7]))
    assert not same.any() and other[-1] == 1


def test_running_out_of_steps_is_quiet(monkeypatch, recwarn, capfd):
    monkeypatch.setattr(svm, "MAX_SOLVER_STEPS", 2)
    assert load_bag(fitted(awkward_table(0, 60), slice(60))).scores().mean() <= 1 / 5
    assert not recwarn and capfd.readouterr() == ("", "")


def test_growing_a_bag_leaves_its_plain_model_alone():
    table = awkward_table(0, 10)
    model = fitted(table, slice(9))
    before = flattened(model)
    load_bag(model).add(table.matrix[9], 0)
    assert flattened(model) == before
