"""The estimators around the real XGBoost, LightGBM and CatBoost, and on pyarrow's tables."""

import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from catboost import CatBoostClassifier, CatBoostError, CatBoostRegressor
from lightgbm import LGBMClassifier, LGBMRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from xgboost import XGBClassifier, XGBRegressor

from epredict import ConformalEClassifier, ConformalERegressor, load

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore:The argument 'eval_set'")

XGB = {"n_estimators": 15, "n_jobs": 1, "enable_categorical": True}
LGBM = {"n_estimators": 30, "n_jobs": 1, "verbose": -1}
CAT = {"iterations": 20, "learning_rate": 0.3, "depth": 3, "thread_count": 1, "verbose": 0}
CAT |= {"allow_writing_files": False, "cat_features": ["site"]}


def sample(count, seed):
    rng = np.random.default_rng(seed)
    site = pd.Categorical(rng.choice(["north", "south"], count))
    X = pd.DataFrame({"x": rng.normal(size=count), "site": site})
    return X, X["x"] + np.where(site == "north", 1, -1) + rng.normal(0, 0.2, count)


(X, AMOUNTS), (NEW, NEW_AMOUNTS), (ASIDE, ASIDE_AMOUNTS) = map(sample, (400, 500, 100), range(3))


def graded(amounts, names):
    return np.array(names)[np.digitize(amounts, [-0.7, 0.7])]


@pytest.mark.parametrize("names", [("low", "mid", "high"), (30, 2, 10), (False, True, True)])
@pytest.mark.parametrize(
    "estimator",
    [
        XGBClassifier(**XGB),
        make_pipeline(FunctionTransformer(), XGBClassifier(**XGB)),
        LGBMClassifier(**LGBM),
        CatBoostClassifier(**CAT),
        make_pipeline(FunctionTransformer(), CatBoostClassifier(**CAT)),
    ],
    ids=["xgboost", "piped xgboost", "lightgbm", "catboost", "piped catboost"],
)
def test_classifiers_take_any_labels_categories_and_weights(estimator, names):
    y, truth = graded(AMOUNTS, names), graded(NEW_AMOUNTS, names)
    model = ConformalEClassifier(estimator, folds=2).fit(X, y, sample_weight=1 + (X["x"] > 0))
    report = pickle.loads(pickle.dumps(model)).evaluate(NEW, truth, 0.1, "conformal")
    assert report["accuracy"] > 0.8 and report["coverage"] > 0.85


@pytest.mark.parametrize(
    ("estimator", "params"),
    [
        (XGBClassifier(**XGB, early_stopping_rounds=2), {"sample_weight_eval_set": [np.ones(100)]}),
        (LGBMClassifier(**LGBM), {"eval_sample_weight": [np.ones(100)]}),
        (CatBoostClassifier(**CAT), {"early_stopping_rounds": 2}),
    ],
    ids=["xgboost", "lightgbm", "catboost"],
)
def test_a_class_that_a_fold_lacks_keeps_its_column_while_stopping_early(estimator, params):
    y, aside = (graded(own, ["a", "c", "d"]) for own in (AMOUNTS, ASIDE_AMOUNTS))
    y[0] = "b"
    model = ConformalEClassifier(estimator, folds=2).fit(X, y, eval_set=[(ASIDE, aside)], **params)
    assert model.classes_.tolist() == ["a", "b", "c", "d"]
    assert model.score(NEW, graded(NEW_AMOUNTS, ["a", "c", "d"])) > 0.8
    assert model.predict_proba(NEW).mean(axis=0).argmin() == 1


@pytest.mark.parametrize("names", [("a", "c", "c"), ("a", "c", "d")], ids=["three", "four"])
@pytest.mark.parametrize(
    "settings",
    [
        {"objective": "multi:softprob"},
        {"objective": "multi:softmax", "num_class": "all"},
        {"eval_metric": ["merror", "mlogloss"]},
    ],
    ids=["objective", "num_class", "eval_metric"],
)
def test_xgboost_that_is_set_up_for_every_class_fits_a_fold_that_lacks_one(settings, names):
    y, aside = (graded(own, names) for own in (AMOUNTS, ASIDE_AMOUNTS))
    y[0] = aside[0] = "b"
    settings = settings | ({"num_class": len(set(y))} if "num_class" in settings else {})
    estimator = make_pipeline(FunctionTransformer(), XGBClassifier(**XGB, **settings))
    params = {"eval_set": [(ASIDE, aside)], "sample_weight_eval_set": [np.ones(100)]}
    model = ConformalEClassifier(estimator, folds=2).fit(X, y, verbose=False, **params)
    assert model.score(NEW, graded(NEW_AMOUNTS, names)) > 0.8
    assert model.predict_proba(NEW).mean(axis=0).argmin() == 1


def test_lightgbm_may_weight_a_class_that_a_fold_lacks_but_not_one_that_y_lacks():
    y = graded(AMOUNTS, ["a", "c", "d"])
    y[0] = "b"
    estimator = LGBMClassifier(**LGBM, class_weight={"a": 2, "b": 5})
    model = ConformalEClassifier(estimator, folds=2).fit(X, y)
    assert model.score(NEW, graded(NEW_AMOUNTS, ["a", "c", "d"])) > 0.8
    assert estimator.class_weight == {"a": 2, "b": 5}
    with pytest.raises(KeyError, match="typo"):
        ConformalEClassifier(LGBMClassifier(**LGBM, class_weight={"typo": 2})).fit(X, y)


@pytest.mark.parametrize(
    "estimator",
    [XGBRegressor(**XGB), LGBMRegressor(**LGBM), CatBoostRegressor(**CAT)],
    ids=["xgboost", "lightgbm", "catboost"],
)
def test_regressors_are_trained_or_taken_as_they_are(estimator):
    trained = ConformalERegressor(estimator, folds=2).fit(X, AMOUNTS, sample_weight=np.ones(400))
    with pytest.raises((ValueError, CatBoostError), match=r"fitted already|no trained model"):
        ConformalERegressor(estimator, prefit=True).fit(X, AMOUNTS)
    prefit = ConformalERegressor(estimator.fit(ASIDE, ASIDE_AMOUNTS), prefit=True).fit(X, AMOUNTS)
    for model in (trained, prefit):
        low, high = model.predict_interval(NEW, 0.1, "conformal").T
        assert ((low <= NEW_AMOUNTS) & (high >= NEW_AMOUNTS)).mean() > 0.85
        assert np.median(high - low) < 2.5


def test_a_pyarrow_table_is_as_a_dataframe(tmp_path):
    frame = X.assign(
        site=X["site"].where(X["x"] < 1),
        code=pd.Categorical(np.where(AMOUNTS > 1, 7, 30)),
        wait=pd.to_timedelta((100 * AMOUNTS).round(), unit="s"),
        day=pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(400) * 7 % 90, unit="D"),
    )
    table, y = pa.table(frame), graded(AMOUNTS, ["a", "b", "c"])
    model = ConformalEClassifier(method="split", group_by="site")
    expected = model.fit(frame, y).predict_e(frame, as_frame=True)
    model.fit(table, pa.array(y)).save(tmp_path / "file")
    for face in (model, load(tmp_path / "file")):
        assert face.predict_e(table, as_frame=True).equals(pa.table(expected))
    around = ConformalEClassifier(LogisticRegression(), group_by="code")
    numbers = frame[["x", "code"]].astype(float)
    one, other = (around.fit(own, y).predict_e(own) for own in (numbers, pa.table(numbers)))
    np.testing.assert_allclose(one, other)
