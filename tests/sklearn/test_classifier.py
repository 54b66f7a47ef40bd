import doctest
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.svm import LinearSVC
from sklearn.utils.estimator_checks import parametrize_with_checks

import epredict
from epredict import ConformalEClassifier
from epredict.sklearn import classifier
from tests.support import data

ROWS, FRESH = data.make_rows(120), data.make_rows(20, seed=1)
X, Y = pd.DataFrame(ROWS).drop(columns="label"), pd.DataFrame(ROWS)["label"]
NEW = pd.DataFrame(FRESH).drop(columns="label")


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks(
    [ConformalEClassifier(LogisticRegression(), folds=3), ConformalEClassifier(method="split")]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"folds": 2, "random_state": 3}, {"folds": 2, "seed": 3}),
        (
            {
                "method": "split",
                "group_by": [2, "y"],
                "groups": [{"name": "w", "weight_column": "weight"}],
            },
            {
                "method": "split",
                "group_by": ["colour", "label"],
                "groups": [{"name": "w", "weight_column": "weight"}],
            },
        ),
    ],
)
def test_it_gives_the_numbers_of_the_service(ours, theirs):
    model = pickle.loads(pickle.dumps(ConformalEClassifier(**ours).fit(X, Y)))
    expected = data.predict(data.fit_rows(ROWS, **theirs), FRESH, 0.2)
    np.testing.assert_allclose(model.predict_e(NEW), expected.e_values, rtol=1e-9)
    assert np.array_equal(model.predict_set(NEW, 0.2), expected.sets)
    assert np.array_equal(model.predict(NEW), model.classes_[expected.points])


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


def test_classes_that_groups_would_merge_are_refused():
    with pytest.raises(ValueError, match="differ only in case"):
        ConformalEClassifier(group_by=["y"]).fit(X, Y.replace("c", "A"))


def test_too_few_rows_warn_and_give_full_sets():
    with pytest.warns(UserWarning, match="needs at least 20"):
        assert ConformalEClassifier().fit(X[:30], Y[:30]).predict_set(NEW).all()


def test_the_docstring_example_runs():
    assert tuple(doctest.testmod(classifier)) == (0, 5)


def test_the_public_surface_is_one_class_with_no_web_or_database_code():
    script = "from epredict import ConformalEClassifier; import sys; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"fastapi", "starlette", "uvicorn", "sqlalchemy", "dbos"} & set(modules)
    assert epredict.__all__ == ["ConformalEClassifier"]
