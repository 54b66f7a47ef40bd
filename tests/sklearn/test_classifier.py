import doctest
import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from joblib import parallel_config
from scipy.sparse import csr_array
from sklearn.compose import make_column_transformer
from sklearn.dummy import DummyClassifier
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.svm import LinearSVC
from sklearn.utils.estimator_checks import parametrize_with_checks

import epredict
from epredict import ConformalEClassifier
from epredict.sklearn import classifier
from epredict.sklearn.row_keys import row_keys
from tests.support import data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS, FRESH = data.make_rows(120), data.make_rows(20, seed=1)
X, Y = pd.DataFrame(ROWS).drop(columns="label"), pd.DataFrame(ROWS)["label"]
NEW = pd.DataFrame(FRESH).drop(columns="label")


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks(
    [ConformalEClassifier(LogisticRegression(), folds=3), ConformalEClassifier(method="split")]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_probabilities_are_the_folds_mean_unless_that_would_contradict_predict():
    model = ConformalEClassifier(folds=3).fit(X, Y)
    fresh = data.make_rows(500, seed=1)
    mean = data.probabilities(data.fit_rows(ROWS, folds=3), fresh).mean(axis=0)
    given, points = (
        ask(pd.DataFrame(fresh)[X.columns]) for ask in (model.predict_proba, model.predict)
    )
    agree = model.classes_[mean.argmax(axis=1)] == points
    assert 0.9 < agree.mean() < 1 and (model.classes_[given.argmax(axis=1)] == points).all()
    np.testing.assert_allclose(given[agree], mean[agree])
    np.testing.assert_allclose(given.sum(axis=1), 1)


def test_a_pipeline_gets_the_dataframe_and_a_rare_class_keeps_its_column():
    columns = make_column_transformer((OneHotEncoder(), ["colour"]), ("passthrough", ["x"]))
    labels = ["ab", *Y[1:]]
    model = ConformalEClassifier(make_pipeline(columns, LogisticRegression())).fit(X, labels)
    assert model.classes_.tolist() == ["a", "ab", "b", "c"]
    assert model.score(NEW, [row["label"] for row in FRESH]) > 0.6
    assert model.predict_e(NEW).mean(axis=0).argmax() == 1
    assert model.predict_set(NEW, 0.2, "conformal").sum() < model.predict_set(NEW, 0.2).sum()


def test_a_text_pipeline_takes_a_list_of_strings():
    pipeline = make_pipeline(CountVectorizer(), LogisticRegression())
    model = ConformalEClassifier(pipeline, group_by=["y"]).fit(
        ["good day", "bad day"] * 20, [1, 0] * 20
    )
    assert model.predict(["bad", "good"]).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"estimator": LinearSVC()}, "no predict_proba"),
        ({"method": "full"}, "'split' or 'cross'"),
        ({"folds": 1}, "^folds: "),
        ({"random_state": -1}, "^random_state: "),
        ({"nonconformity": "hinge"}, "^nonconformity: "),
        ({"group_by": 4}, "group_by names position 4, but X has 4 columns"),
        ({"group_by": [True]}, "names or positions"),
        ({"groups": np.arange(120)}, "groups takes dicts"),
        ({"estimator": "forest"}, "'probabilities' or None"),
        ({"prefit": True}, "needs an estimator"),
        ({"estimator": LogisticRegression(), "prefit": True}, "must be fitted already"),
        ({"estimator": LogisticRegression(), "features": ["x"]}, "for built-in learners"),
        ({"n_jobs": 0}, "^n_jobs"),
        ({"nonconformity": lambda q: -q}, "0 or more"),
        ({"nonconformity": lambda q: q[:, 0]}, "for each row and class"),
        ({"group_by": ["absent"]}, "no column 'absent'"),
        ({"groups": [{"name": "g", "weight_column": "x"}]}, "0 or more"),
    ],
)
def test_mistakes_are_value_errors(params, message):
    with pytest.raises(ValueError, match=message):
        ConformalEClassifier(**params).fit(X, Y)


WEIGHTED = {"name": "w", "weight_column": "weight", "where": {"colour": ["red"], "x": {"min": 0}}}


@pytest.mark.parametrize(
    ("usual", "others"),
    [
        (
            {"group_by": ["colour"]},
            [
                {"group_by": spelling}
                for spelling in (
                    "colour",
                    0,
                    -4,
                    np.int64(0),
                    np.array([0]),
                    ("colour",),
                    {0},
                    range(1),
                    pd.Index(["colour"]),
                    np.array(["colour"]),
                )
            ],
        ),
        (
            {"groups": [WEIGHTED]},
            [
                {"groups": WEIGHTED},
                {"groups": np.array([WEIGHTED])},
                {
                    "groups": [
                        {
                            "name": "w",
                            "weight_column": np.int8(3),
                            "where": {np.int64(0): np.array(["red"]), 1: {"min": np.float32(0)}},
                        }
                    ]
                },
            ],
        ),
        (
            {"folds": 3, "random_state": 5, "smoothing": 0.25},
            [{"folds": np.int32(3), "random_state": np.uint64(5), "smoothing": np.float32(0.25)}],
        ),
        ({"random_state": np.random.RandomState(1)}, [{"random_state": np.random.RandomState(1)}]),
        ({"random_state": np.random.default_rng(1)}, [{"random_state": np.random.default_rng(1)}]),
        ({}, [{"group_by": np.array([]), "groups": ()}]),
    ],
)
def test_each_spelling_of_a_parameter_gives_the_same_fit(usual, others):
    def e_values(params):
        pipeline = make_pipeline(make_column_transformer(("passthrough", ["x"])), GaussianNB())
        columns = ["colour", "x", "z", "weight"]
        return ConformalEClassifier(pipeline, **params).fit(X[columns], Y).predict_e(NEW[columns])

    expected = e_values(usual)
    assert all(np.array_equal(e_values(other), expected) for other in others)
    assert np.array_equal(e_values({}), expected) == (not usual)


@pytest.mark.parametrize(
    "form", [np.asarray, np.ndarray.tolist, pd.DataFrame, csr_array, lambda a: a.astype(object)]
)
def test_around_any_estimator_the_rows_order_changes_nothing(form):
    matrix, order = X[["x", "weight"]].to_numpy(), np.argsort(Y.to_numpy())
    one, other = (
        ConformalEClassifier(LogisticRegression()).fit(form(matrix[rows]), Y[rows].to_numpy())
        for rows in (np.arange(120), order)
    )
    assert np.array_equal(one.predict_e(form(matrix)), other.predict_e(form(matrix)))


@pytest.mark.parametrize(
    "rows",
    [
        pd.DataFrame({"a": pd.array([True, None], "boolean"), "b": pd.array([3, None], "Int64")}),
        pl.DataFrame({"a": [True, None], "b": [3, None]}),
        [[1, 2.5], [None, "text"]],
        [[1, 2], [1, 2, 3]],
    ],
)
def test_a_row_has_the_same_key_whatever_rows_come_with_it(rows):
    first, second = row_keys(rows)
    assert row_keys(rows[:1]).tolist() == [first] != [second]


@pytest.mark.parametrize(
    ("params", "X", "y"),
    [
        ({}, pl.DataFrame({"x": X["x"].tolist(), "pair": [{"a": 1, "b": 2}] * 120}), Y),
        ({}, X.assign(colour=pd.Series(["\udcff", "b"] * 60, dtype=object)), Y),
        ({"group_by": "y"}, X, Y.replace("c", "")),
        ({"estimator": DummyClassifier()}, [np.ones((2, 1 + n % 3)) for n in range(120)], Y),
        ({"estimator": DummyClassifier()}, X[[]], Y),
    ],
    ids=["struct", "half a surrogate pair", "a blank class", "ragged", "no columns"],
)
def test_unusual_inputs_fit(params, X, y):
    e_values = ConformalEClassifier(method="split", **params).fit(X, y).predict_e(X)
    assert e_values.shape == (120, 3) and (e_values > 0).all()


def test_classes_that_groups_would_merge_are_refused():
    with pytest.raises(ValueError, match="differ only in case"):
        ConformalEClassifier(group_by=["y"]).fit(X, Y.replace("c", "A"))


def test_classes_that_the_service_would_merge_stay_apart():
    names = {"a": "a", "b": "A", "c": ""}
    model = ConformalEClassifier(folds=2).fit(X, Y.map(names))
    truth = [names[row["label"]] for row in FRESH]
    assert model.classes_.tolist() == ["", "A", "a"]
    assert model.evaluate(NEW, truth, 0.5)["accuracy"] == model.score(NEW, truth) > 0.6


@pytest.mark.parametrize("estimator", [None, make_pipeline(SimpleImputer(), LogisticRegression())])
def test_more_jobs_give_the_same_numbers(estimator):
    numbers = ["x", "z"]
    with parallel_config("threading"):
        one, two = (
            ConformalEClassifier(estimator, folds=2, n_jobs=n).fit(X[numbers], Y) for n in (None, 2)
        )
    assert np.array_equal(one.predict_e(NEW[numbers]), two.predict_e(NEW[numbers]))


def test_features_brings_back_a_column_that_looks_like_an_id():
    counted, labels = np.column_stack([np.arange(100), X["weight"][:100]]), np.arange(100) >= 50
    with pytest.warns(UserWarning, match="Left out of the features"):
        ConformalEClassifier(folds=2).fit(counted, labels)
    model = ConformalEClassifier(folds=2, features=[0]).fit(counted, labels)
    assert model.predict([[3, 0.5], [97, 0.5]]).tolist() == [False, True]


def test_each_parameter_is_documented():
    for name in ConformalEClassifier().get_params():
        assert f"\n{name} : " in inspect.getdoc(ConformalEClassifier)


def test_too_few_rows_warn_and_give_full_sets():
    with pytest.warns(UserWarning, match="needs at least 20"):
        assert ConformalEClassifier().fit(X[:30], Y[:30]).predict_set(NEW).all()


def test_the_docstring_example_runs():
    assert tuple(doctest.testmod(classifier)) == (0, 11)


def test_the_public_surface_is_small_with_no_web_or_database_code():
    script = "from epredict import ConformalEClassifier; import sys; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"fastapi", "starlette", "uvicorn", "sqlalchemy", "dbos"} & set(modules)
    assert epredict.__all__ == ["ConformalEClassifier", "ConformalERegressor", "load"]
