import doctest
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import parametrize_with_checks

from epredict import ConformalERegressor
from epredict.sklearn import regressor
from tests.support import data
from tests.support.data import REGRESSION, fit_rows, number_rows, own_model_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def frame(rows):
    table = pd.DataFrame(rows)
    return table.drop(columns="label"), table["label"]


@parametrize_with_checks(
    [ConformalERegressor(method="split"), ConformalERegressor(Ridge(), folds=2)]
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_docstring_runs_and_names_every_parameter():
    result = doctest.testmod(regressor)
    assert result.attempted and not result.failed
    assert all(
        f"\n    {name} : " in ConformalERegressor.__doc__
        for name in ConformalERegressor().get_params()
    )


@pytest.mark.parametrize(
    ("settings", "spec"),
    [
        ({"folds": 2, "group_by": "colour"}, {"folds": 2, "group_by": ["colour"]}),
        ({"estimator": "gaussian"}, {"learner": "gaussian"}),
        ({"estimator": "gaussian", "features": []}, {"learner": "gaussian", "features": []}),
        (
            {"estimator": "predictions", "scale_column": -1},
            {"learner": "predictions", "scale_column": "spread"},
        ),
    ],
)
def test_it_gives_the_services_numbers(settings, spec):
    train, new = own_model_rows(200), own_model_rows(9, seed=1)
    model, X = ConformalERegressor(**settings).fit(*frame(train)), frame(new)[0]
    model = pickle.loads(pickle.dumps(model))
    predictor = fit_rows(train, **REGRESSION, **spec)
    made = data.predict(predictor, new, 0.1, "conformal_randomized", candidates=(3.0, 30.0))
    assert model.predict(X).tolist() == made.values.tolist()
    assert model.predict_e(X, [3, 30]).tolist() == made.e_values.tolist()
    assert (
        model.predict_interval(X, [0.1, 0.2], "conformal_randomized")[0.1].tolist()
        == made.ends.tolist()
    )
    assert model.evaluate(*frame(new)) == data.evaluate(predictor, new)


def test_around_a_pipeline_intervals_follow_the_noise():
    encode = make_column_transformer((OneHotEncoder(), ["colour"]), ("passthrough", ["x"]))
    model = ConformalERegressor(make_pipeline(encode, LinearRegression()), folds=3)
    model = pickle.loads(pickle.dumps(model.fit(*frame(number_rows(1500)))))
    X, y = frame(number_rows(1500, seed=1))
    low, high = model.predict_interval(X, 0.1, "conformal_randomized").T
    assert ((low <= y) & (y <= high)).mean() == pytest.approx(0.9, abs=0.035)
    assert np.median((high - low)[X["x"] > 0.8]) > 2.5 * np.median((high - low)[X["x"] < 0.2])


def test_text_and_sparse_rows_work():
    counts = np.random.default_rng(0).integers(1, 9, 120)
    y = counts + np.random.default_rng(1).normal(size=120)
    for estimator, X in (
        (make_pipeline(CountVectorizer(), Ridge()), ["word " * count for count in counts]),
        (Ridge(), sparse.csr_array(counts[:, None])),
    ):
        low, high = ConformalERegressor(estimator, folds=2).fit(X, y).predict_interval(X, 0.2).T
        assert ((low <= y) & (y <= high)).mean() > 0.8 and np.median(high - low) < 6


def test_a_fitted_model_is_calibrated_as_its_predictions_would_be():
    X, y = frame(number_rows(300))
    X = X[["x"]]
    fitted = LinearRegression().fit(X[:100], y[:100])
    around = ConformalERegressor(fitted, prefit=True, knee=5).fit(X[100:], y[100:])
    given = ConformalERegressor("predictions", knee=5).fit(
        fitted.predict(X[100:])[:, None], y[100:]
    )
    expected = given.predict_interval(fitted.predict(X[:5])[:, None])
    fitted.fit(X, -y)
    assert around.predict_interval(X[:5]) == pytest.approx(expected)
    learned = ConformalERegressor(fitted, prefit=True).fit(X[100:], y[100:])
    assert learned._predictor.engine.sizes.tolist() == [180]


def test_entities_and_a_holdout_reach_the_report():
    X, y = frame(number_rows(400))
    model = ConformalERegressor(Ridge(), folds=2, in_time_order=True)
    model.fit(X[["x"]], y, groups=np.arange(400) // 2)
    assert (model.evaluation_["row_count"], model.evaluation_["entity_count"]) == (80, 40)
    assert model._predictor.engine.sizes.tolist() == [80, 80]


@pytest.mark.parametrize(
    ("settings", "y", "phrase"),
    [
        ({}, ["a", "b"] * 15, "ConformalEClassifier"),
        ({}, [1.0] * 30, "always 1"),
        ({}, [1.0, np.inf] * 15, "infinity"),
        ({"knee": 2}, range(30), "knee is for"),
        ({"scale_column": 0}, range(30), "estimator='predictions'"),
        ({"estimator": "probabilities"}, range(30), "must be a regressor"),
        ({"estimator": Ridge(), "prefit": True}, range(30), "fitted already"),
        ({"group_by": "y"}, range(30), "cannot depend"),
    ],
)
def test_mistakes_are_named(settings, y, phrase):
    with pytest.raises(ValueError, match=phrase):
        ConformalERegressor(**settings).fit(np.random.default_rng(0).random((30, 2)), list(y))
