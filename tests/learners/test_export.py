"""Exported models give the trained ones' probabilities."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.ensemble import HistGradientBoostingClassifier
from threadpoolctl import threadpool_limits

from epredict.errors import EpredictError
from epredict.learners import LEARNERS, fit_model, load_evaluator
from epredict.learners.encoding import scaling
from tests.learners.examples import (
    LABEL_COUNT,
    QUICK,
    awkward_table,
    hostile_rows,
    quick_model,
    training_rows,
)

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    with threadpool_limits(1):
        yield


def rows_on_thresholds(model, table):
    """Rows with one number on a split's threshold, or just beside it in float64 or float32."""
    if "nodes" not in model:
        return table.matrix[:0]
    columns, thresholds = model["nodes"]["columns"], model["nodes"]["thresholds"]
    numeric = np.flatnonzero((columns >= 0) & ~table.categorical[columns])[:300]
    on, single = thresholds[numeric], thresholds[numeric].astype(np.float32)
    beside = [np.nextafter(value, way) for value in (on, single) for way in (-np.inf, np.inf)]
    values = np.nan_to_num(np.concatenate([on, single, *beside]))
    rows = np.resize(table.matrix, (len(values), table.matrix.shape[1]))
    rows[np.arange(len(values)), np.resize(columns[numeric], len(values))] = values
    return rows


def assert_export_matches(name, params, table, seed):
    learner = LEARNERS["classification"][name]
    training = training_rows(table, seed=seed)
    model, predict_proba = learner.train(learner.params(**QUICK[name] | params), training)
    rows = np.vstack([hostile_rows(table, seed), rows_on_thresholds(model, table)])
    expected = np.zeros((len(rows), LABEL_COUNT))
    expected[:, training.classes] = predict_proba(rows)
    evaluate = learner.load([model])
    np.testing.assert_allclose(evaluate(rows)[0], expected, rtol=0, atol=1e-9)
    np.testing.assert_allclose(evaluate(rows[:1])[0], expected[:1], rtol=0, atol=1e-9)


# `auto` has no one estimator to equal. It checks each member's export as it fits.
@pytest.mark.parametrize("name", [name for name in QUICK if name != "auto"])
@settings(max_examples=10)
@given(
    seed=st.integers(0, 2**32 - 1),
    rows=st.sampled_from([30, 150, 900]),
    classes=st.sampled_from([(1, 4), (0, 2, 3), (0, 1, 2, 3, 4)]),
)
def test_export_equals_predict_proba(name, seed, rows, classes):
    assert_export_matches(name, {}, awkward_table(seed, rows, classes), seed)


@pytest.mark.parametrize("leaves", [2, 32, 33, 100])
def test_boosted_trees_of_any_size(leaves):
    params = {"max_leaf_nodes": leaves, "min_samples_leaf": 2, "max_iter": 5}
    assert_export_matches("gradient_boosting", params, awkward_table(1, 1500), seed=1)


@pytest.mark.parametrize("gap_label", [0, 1])
def test_a_set_may_hold_missing_values_alone(gap_label):
    matrix, labels = np.tile([[1.0], [2.0], [np.nan]], (40, 1)), np.tile([0, 0, 1], 40) ^ gap_label
    rows = training_rows((matrix, np.array([True]), labels), label_count=2)
    chances = load_evaluator([fit_model("gradient_boosting", {}, rows)])(matrix)[0]
    assert (chances.argmax(axis=1) == labels).all()


def test_forests_with_mixed_leaves():
    assert_export_matches("random_forest", {"max_depth": 3}, awkward_table(2, 300), seed=2)


@pytest.mark.parametrize("name", ["logistic_regression", "neural_network"])
def test_sparse_inputs(name, monkeypatch):
    monkeypatch.setattr(scaling, "MAX_DENSE_CELLS", 0)
    assert_export_matches(name, {}, awkward_table(3, 300), seed=3)


@pytest.mark.parametrize("decimals", [1, 9])
def test_boosting_equals_the_unmodified_estimator(decimals):
    table = awkward_table(4, 600)
    matrix, categorical = table.matrix[:, [1, 0, 2]].copy(), np.array([True, False, False])
    matrix[:, 1] = matrix[:, 1].round(decimals)
    params = {"max_iter": 10, "max_features": 0.6, "l2_regularization": 1.0}
    model = fit_model(
        "gradient_boosting", params, training_rows((matrix, categorical, table.labels), None, 4, 9)
    )
    plain = HistGradientBoostingClassifier(
        **params, categorical_features=categorical, random_state=9
    ).fit(matrix, table.labels)
    rows = hostile_rows(table, 4)[:, [1, 0, 2]]
    np.testing.assert_allclose(
        load_evaluator([model])(rows)[0][:, plain.classes_], plain.predict_proba(rows), atol=1e-9
    )


def test_a_wrong_export_fails_the_fit(monkeypatch):
    learner = LEARNERS["classification"]["gradient_boosting"]

    def train(params, training):
        trained = learner.train(params, training)
        trained.model["baseline"][0] += 1e-6
        return trained

    monkeypatch.setitem(
        LEARNERS["classification"], "gradient_boosting", replace(learner, train=train)
    )
    with pytest.raises(EpredictError) as caught:
        quick_model("gradient_boosting", awkward_table(0, 100))
    assert caught.value.code == "export_mismatch"
