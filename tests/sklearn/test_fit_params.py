"""Fit parameters reach the user's own model, for the rows that it learns from."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import BaseEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from epredict import ConformalEClassifier, ConformalERegressor

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.random.default_rng(0).random((120, 2))
Y = (X[:, 1] > 0.5).astype(int)


class Spy(BaseEstimator):
    """Each row's weight must be its first column. It refuses to score a row that it has met."""

    def fit(self, X, y, sample_weight, note=None, eval_set=None):
        assert np.array_equal(sample_weight, X[:, 0])
        self.classes_, self.met_, self.note_ = np.unique(y), set(X[:, 0]), note
        return self

    def predict(self, X):
        assert self.met_.isdisjoint(X[:, 0])
        return X[:, 1]

    def predict_proba(self, X):
        return np.column_stack([1 - self.predict(X), self.predict(X)])


def piped(last):
    return make_pipeline(FunctionTransformer(), last)


@pytest.mark.parametrize("kind", [ConformalEClassifier, ConformalERegressor])
@pytest.mark.parametrize(
    ("estimator", "prefix", "weights"),
    [
        (Spy(), "", X[:, 0].tolist()),
        (piped(Spy()), "", pd.Series(X[:, 0], index=np.arange(120)[::-1])),
        (piped(Spy()), "spy__", X[:, 0]),
        (piped(piped(Spy())), "", X[:, 0]),
    ],
)
def test_they_are_cut_to_each_folds_training_rows(kind, estimator, prefix, weights):
    params = {f"{prefix}sample_weight": weights, f"{prefix}note": [1, 2]}
    model = kind(estimator, folds=2, holdout_fraction=0.2).fit(X, Y, **params)
    for spy in (fold.fitted for fold in model._fold_models):
        while hasattr(spy, "steps"):
            spy = spy[-1]
        assert (len(spy.met_), spy.note_) == (48, [1, 2])


def test_weights_do_not_reach_the_calibration():
    class Unweighted(LogisticRegression):
        def fit(self, X, y, sample_weight=None):
            return super().fit(X, y)

    def e_values(estimator, **params):
        return ConformalEClassifier(estimator).fit(X, Y, **params).predict_e(X).tolist()

    plain = e_values(LogisticRegression())
    assert e_values(Unweighted(), sample_weight=1 + 9 * Y) == plain
    assert e_values(LogisticRegression(), sample_weight=1 + 9 * Y) != plain


@pytest.mark.parametrize("routing", [False, True])
def test_cross_validation_passes_them_on(routing):
    with sklearn.config_context(enable_metadata_routing=routing):
        spy = Spy().set_fit_request(sample_weight=True) if routing else Spy()
        model = ConformalEClassifier(piped(spy), folds=2)
        if routing:
            model.set_fit_request(sample_weight=True).set_score_request(sample_weight=False)
        scores = cross_validate(
            model, X, Y, cv=2, params={"sample_weight": X[:, 0]}, error_score="raise"
        )
    assert scores["test_score"].min() > 0.9


@pytest.mark.parametrize(
    ("model", "count", "reason"),
    [
        (ConformalEClassifier(), 120, "built-in learners take none"),
        (ConformalERegressor("gaussian"), 120, "built-in learners take none"),
        (ConformalEClassifier("probabilities"), 120, "trained already"),
        (ConformalEClassifier(LogisticRegression().fit(X, Y), prefit=True), 120, "trained already"),
        # As many as a fold trains on, so that the model itself would not notice.
        (ConformalEClassifier(LogisticRegression()), 96, r"shape \(96,\), and X has 120"),
    ],
)
def test_those_that_nothing_can_take_are_refused(model, count, reason):
    with pytest.raises(ValueError, match=reason):
        model.fit(X[:, :1], Y, sample_weight=np.ones(count))
    assert model.set_params(prefit=False).fit(X[:, :1], Y, sample_weight=None).n_features_in_ == 1


def test_an_eval_set_from_x_gets_a_warning(recwarn):
    model = ConformalEClassifier(Spy())
    model.fit(X, Y, sample_weight=X[:, 0], eval_set=[(X[:30] + 1, Y[:30])])
    assert not [each for each in recwarn if "eval_set" in str(each.message)]
    with pytest.warns(UserWarning, match="eval_set holds rows of X"):
        model.fit(X, Y, sample_weight=X[:, 0], eval_set=[(X[:30], Y[:30])])
