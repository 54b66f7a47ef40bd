"""A saved estimator gives its own answers, in `load` and in the service."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import is_regressor
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression, Ridge

from epredict import ConformalEClassifier, ConformalERegressor, load
from tests.released.wrapped_models import inputs, margin
from tests.support import data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RULE = "conformal_randomized"


def answers(model, X, is_regression):
    if is_regression:
        return model.predict_interval(X, 0.3, RULE).tolist()
    order = np.argsort(model.classes_.astype(str))
    return model.predict_e(X)[:, order].tolist(), model.predict_set(X, 0.3, RULE)[:, order].tolist()


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        (ConformalEClassifier(folds=2, group_by=["colour", "y"], holdout_fraction=0.2), "colours"),
        (ConformalEClassifier(method="split"), "patients"),
        (ConformalEClassifier("text", folds=2), "tickets"),
        (ConformalEClassifier("probabilities"), "chances"),
        (ConformalEClassifier("probabilities", outputs="logits"), "chances array"),
        (ConformalERegressor(method="split", features=[1, 0]), "amounts array"),
        (ConformalERegressor("gaussian", features=[1]), "amounts array"),
        (ConformalERegressor("gaussian"), "amounts with gaps"),
        (ConformalERegressor("predictions", scale_column="spread"), "own amounts"),
    ],
)
def test_the_file_gives_the_same_answers(server, tmp_path, model, kind):
    model.fit(*inputs(kind, 150, seed=0)).save(tmp_path / "file")
    X, of_numbers = inputs(kind, 25, seed=1)[0], is_regressor(model)
    expected = answers(model, X, of_numbers)
    assert answers(load(tmp_path / "file"), X, of_numbers) == expected

    reply = server.client.post("/v1/predictors/import", content=(tmp_path / "file").read_bytes())
    imported = reply.raise_for_status().json()
    assert imported["evaluation"] == model.evaluation_
    frame = pd.DataFrame(X).rename(columns=str).astype(object)
    rows = frame.where(frame.notna(), None).to_dict("records")
    path = f"/v1/predictors/{imported['id']}"
    served = server.post(path + "/predict", rows=rows, epsilon=0.3, set_rule=RULE)["predictions"]
    if of_numbers:
        assert [each["interval"] for each in served] == expected
    else:
        assert [[e for _, e in sorted(each["e_values"].items())] for each in served] == expected[0]
    (tmp_path / "exported").write_bytes(server.client.get(path + "/file").content)
    assert answers(load(tmp_path / "exported"), X, of_numbers) == expected


@pytest.mark.parametrize("names", [("2", "10", "30"), ("no", "yes")])
def test_an_array_of_probabilities_keeps_its_order_and_its_float32s(tmp_path, names):
    """The predictor sorts the first labels as numbers, and scikit-learn as texts."""
    rows = pd.DataFrame(data.probability_rows(100, labels=names))
    X = rows[sorted(names) if len(names) > 2 else "yes"].to_numpy(np.float32)
    model = ConformalEClassifier("probabilities").fit(X, rows["label"])
    model.save(tmp_path / "file")
    assert answers(load(tmp_path / "file"), X, False) == answers(model, X, False)


@pytest.mark.parametrize(
    "series",
    [pd.Series, pl.Series, lambda values: pd.Series(values, dtype="category"), pd.array],
    ids=["pandas", "polars", "category", "extension"],
)
@pytest.mark.parametrize("learner", ["text", "probabilities"])
def test_a_file_takes_the_series_that_its_estimator_took(tmp_path, learner, series):
    chances = np.random.default_rng(0).random(80).tolist()
    texts = [f"my card is {'lost' if p > 0.5 else 'late'} again today, case {p}" for p in chances]
    X = series(texts if learner == "text" else chances)
    model = ConformalEClassifier(learner, folds=2 if learner == "text" else 5)
    model.fit(X, np.array(chances) > 0.5).save(tmp_path / "file")
    assert answers(load(tmp_path / "file"), X, False) == answers(model, X, False)


def test_probabilities_are_fitted_as_the_service_fits_them():
    train, new = data.probability_rows(200), data.probability_rows(50, seed=1)
    X, columns = pd.DataFrame(train), ["a", "b", "c"]
    model = ConformalEClassifier("probabilities").fit(X[columns], X["label"])
    made = data.predict(data.fit_rows(train, learner="probabilities"), new, 0.3, RULE)
    expected = made.e_values.tolist(), made.sets.tolist()
    assert answers(model, pd.DataFrame(new)[columns], False) == expected


@pytest.mark.parametrize(
    ("model", "kind", "reason"),
    [
        (ConformalEClassifier(LogisticRegression()), "plain", "own estimator.*'probabilities'"),
        (ConformalERegressor(Ridge(), folds=2), "amounts", "own estimator.*'predictions'"),
        (ConformalEClassifier("probabilities", nonconformity=margin), "chances", "nonconformity"),
    ],
)
def test_what_a_file_cannot_hold_is_refused_with_the_reason(tmp_path, model, kind, reason):
    with pytest.raises(NotFittedError):
        model.save(tmp_path / "file")
    with pytest.raises(ValueError, match=reason):
        model.fit(*inputs(kind, 60, seed=0)).save(tmp_path / "file")
    assert not (tmp_path / "file").exists()
