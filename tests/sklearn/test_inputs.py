"""The forms in which X and y may come, and in which answers may go."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from epredict import ConformalEClassifier, ConformalERegressor
from tests.support import data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RNG = np.random.default_rng(0)
SIGNAL = RNG.normal(size=300)
AMOUNTS = SIGNAL + RNG.normal(0, 0.3, 300)
Y, CHANCES = np.where(AMOUNTS > 0, "yes", "no"), 1 / (1 + np.exp(-5 * SIGNAL))
TICKETS = pd.DataFrame(data.ticket_rows(300))


def e_values(X, y=Y, estimator=None):
    return ConformalEClassifier(estimator, method="split").fit(X, y).predict_e(X).tolist()


@pytest.mark.parametrize(
    "form", [pd.Series, pl.Series, lambda own: pd.Series(own, dtype="category")]
)
def test_a_series_of_texts_is_as_a_list(form):
    pipeline, texts = make_pipeline(TfidfVectorizer(), LogisticRegression()), [*TICKETS["message"]]
    expected = e_values(texts, TICKETS["label"], pipeline)
    assert e_values(form(texts), TICKETS["label"], pipeline) == expected


@pytest.mark.parametrize("form", [np.asarray, list, pd.Series, pl.Series])
def test_a_flat_array_of_outputs_is_one_column(form):
    assert e_values(form(CHANCES), Y, "probabilities") == e_values(
        CHANCES[:, None], Y, "probabilities"
    )
    flat, column = (
        ConformalERegressor("predictions").fit(X, AMOUNTS).predict_interval(X)
        for X in (form(SIGNAL), SIGNAL[:, None])
    )
    assert np.isfinite(flat).all() and np.array_equal(flat, column)


def test_true_and_false_are_probabilities():
    votes = pd.DataFrame({"no": SIGNAL < 0, "yes": SIGNAL > 0})
    assert e_values(votes, Y, "probabilities") == e_values(votes * 1.0, Y, "probabilities")


@pytest.mark.parametrize(
    "form", [np.asarray, pd.DataFrame, lambda X: pd.DataFrame(X, dtype=object)]
)
def test_an_infinity_is_missing_with_a_warning(form):
    far = np.abs(SIGNAL) > 2
    X, gaps = (form(np.where(far, own, SIGNAL)[:, None]) for own in (SIGNAL * np.inf, np.nan))
    with pytest.warns(UserWarning, match=f"'0' is infinite in {far.sum()} rows"):
        model = ConformalEClassifier(method="split").fit(X, Y)
    with pytest.warns(UserWarning, match="infinite in 1 row"):
        alone = model.predict_e(X[far][:1])
    assert model.predict_e(X).tolist() == e_values(gaps)
    assert np.array_equal(alone, model.predict_e(gaps[far][:1]))


@pytest.mark.parametrize("kind", ["timedelta64[s]", "timedelta64[ns]", object, "polars"])
def test_a_length_of_time_is_its_seconds(kind):
    seconds = pd.DataFrame({"wait": np.where(SIGNAL > 2, np.nan, (1000 * SIGNAL).round())})
    waits = pd.to_timedelta(seconds["wait"], unit="s")
    if kind == "polars":
        X = pl.DataFrame({"wait": waits.to_numpy("timedelta64[ms]")})
    else:
        X = waits.astype(kind).to_frame()
    model = ConformalEClassifier(method="split").fit(X, Y)
    assert model.predict_e(X).tolist() == model.predict_e(seconds).tolist() == e_values(seconds)


def test_an_older_pickle_still_reads_nanoseconds(tmp_path):
    nanoseconds = pd.DataFrame({"wait": (1e9 * SIGNAL).astype(np.int64)})
    model = ConformalEClassifier(method="split").fit(nanoseconds, Y)
    state, older = model.__getstate__(), ConformalEClassifier()
    state["_models"] = state.pop("_fold_models")
    older.__setstate__(state)
    waits = nanoseconds.astype("timedelta64[ns]")
    assert pickle.loads(pickle.dumps(older)).predict_e(waits).tolist() == e_values(nanoseconds)
    with pytest.warns(UserWarning, match="reads them in seconds"):
        older.save(tmp_path / "file")


@pytest.mark.parametrize("estimator", [None, "text"])
def test_prose_is_free_text_whatever_its_dtype(estimator):
    X, y = TICKETS[["message"]], TICKETS["label"]
    assert e_values(X.astype("category"), y, estimator) == e_values(X, y, estimator)


@pytest.mark.parametrize("blank", ["NA", "n/a", "", None, np.nan])
def test_evaluate_leaves_out_rows_with_no_label(blank):
    for model, X, y in [
        (ConformalEClassifier("probabilities"), CHANCES, Y),
        (ConformalERegressor("predictions"), SIGNAL, AMOUNTS),
    ]:
        expected = model.fit(X[:200], y[:200]).evaluate(X[202:], y[202:])
        with pytest.warns(UserWarning, match="no label: 2 rows"):
            report = model.evaluate(X[200:], [blank, blank, *y[202:]])
        assert report | {"warnings": []} == expected
        with pytest.raises(ValueError, match="No row has a label"):
            model.evaluate(X[:2], [blank, blank])


def test_a_class_that_is_spelt_na_is_a_label():
    y = np.where(Y == "no", "NA", Y)
    model = ConformalEClassifier("probabilities").fit(CHANCES[:200], y[:200])
    report = model.evaluate(CHANCES[200:], y[200:])
    assert report["row_count"] == 100 and report["accuracy"] > 0.8


def test_answers_as_dataframes_keep_the_index():
    X = pd.DataFrame({"x": SIGNAL}, index=[f"case {at // 2}" for at in range(300)])
    # The predictor sorts these as numbers, and scikit-learn as texts.
    y = np.where(Y == "no", "10", "2")
    classifier = ConformalEClassifier(method="split").fit(X, y)
    regressor = ConformalERegressor("gaussian").fit(X, AMOUNTS)
    for ask, names in [
        (classifier.predict_e, ["10", "2"]),
        (classifier.predict_p, ["10", "2"]),
        (classifier.predict_set, ["10", "2"]),
        (lambda X, **form: classifier.predict_set(X, [0.1, 0.2], **form)[0.2], ["10", "2"]),
        (regressor.predict_interval, ["low", "high"]),
        (lambda X, **form: regressor.predict_e(X, [3, 0], **form), [3.0, 0.0]),
    ]:
        expected = pd.DataFrame(ask(X), X.index, names)
        assert ask(X, as_frame=True).to_dict("split") == expected.to_dict("split")
        assert ask(X.to_numpy(), as_frame=True).index.tolist() == list(range(300))
        in_polars = ask(pl.DataFrame({"x": SIGNAL}), as_frame=True)
        assert in_polars.equals(pl.DataFrame(ask(X), list(map(str, names)), orient="row"))


def test_select_gives_its_confidences_and_threshold():
    X = pd.Series(CHANCES, index=np.arange(300)[::-1])
    model = ConformalEClassifier("probabilities").fit(X, Y)
    labels, accepted = verdicts = pickle.loads(pickle.dumps(model.select(X, 0.1, standing=True)))
    np.testing.assert_allclose(verdicts.confidences, np.maximum(CHANCES, 1 - CHANCES))
    assert np.array_equal(accepted, verdicts.confidences >= verdicts.threshold)
    assert 0 < accepted.sum() < 300
    columns = {"label": labels, "accepted": accepted, "confidence": verdicts.confidences}
    expected = pd.DataFrame(columns | {"threshold": verdicts.threshold}, X.index)
    pd.testing.assert_frame_equal(model.select(X, 0.1, standing=True, as_frame=True), expected)
    assert model.select(X, 0.001, standing=True).threshold is None
    in_polars = model.select(pl.Series(CHANCES), 0.1, as_frame=True)
    assert in_polars["label"].to_list() == labels.tolist()
    assert in_polars["confidence"].to_list() == verdicts.confidences.tolist()
