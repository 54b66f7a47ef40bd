"""Models trained elsewhere, scores of one's own, and what a fitted estimator can be asked."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression

from epredict import ConformalEClassifier
from tests.support import data, reference, worked

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Sorted as text these are in another order than as numbers, which is how the service sorts them.
NAMES = ("2", "10", "30")


def sample(count, seed):
    frame = pd.DataFrame(data.make_rows(count, seed, NAMES))
    return frame[["x", "weight"]].to_numpy(), frame["label"].to_numpy(str)


TRAIN, CALIBRATE, TEST = sample(100, 0), sample(79, 1), sample(60, 2)
FITTED = LogisticRegression().fit(*TRAIN)
OWN = np.arange(79), np.searchsorted(FITTED.classes_, CALIBRATE[1])


def margin(q):
    """How far a label is behind the likeliest, plus its place, so that the columns' order shows."""
    return (q.max(axis=1, keepdims=True) - q) * [1, 2, 3]


def literal_scores(score):
    smooth = [(1 - 3 / 316) * FITTED.predict_proba(X) + 1 / 316 for X in (CALIBRATE[0], TEST[0])]
    return score(smooth[0])[OWN], score(smooth[1])


def each(function, tests):
    return np.array([[function(score) for score in row] for row in tests])


@pytest.mark.parametrize("score", ["odds", margin])
@pytest.mark.parametrize("given", ["prefit", "frozen", "probabilities"])
def test_every_answer_matches_the_literal_maths(score, given):
    calibration, tests = literal_scores(score if callable(score) else lambda q: (1 - q) / q)
    shown = FITTED.predict_proba if given == "probabilities" else np.asarray
    model = {
        "prefit": ConformalEClassifier(FITTED, prefit=True),
        "frozen": clone(ConformalEClassifier(FrozenEstimator(FITTED), prefit=True)),
        "probabilities": ConformalEClassifier("probabilities"),
    }[given].set_params(nonconformity=score)
    model, X = (
        pickle.loads(pickle.dumps(model.fit(shown(CALIBRATE[0]), CALIBRATE[1]))),
        shown(TEST[0]),
    )

    e_values = each(lambda own: reference.e_value(calibration, own), tests)
    p_values = each(lambda own: reference.rank(calibration, own) / 80, tests)
    np.testing.assert_allclose(model.predict_e(X), e_values, rtol=1e-9)
    np.testing.assert_allclose(model.predict_proba(X), FITTED.predict_proba(TEST[0]))
    assert np.array_equal(model.predict_p(X), p_values)
    assert np.array_equal(model.predict(X), FITTED.classes_[e_values.argmin(axis=1)])
    for rule, keeps in (("bb", lambda e: e_values < 1 / e), ("conformal", lambda e: p_values > e)):
        sets = model.predict_set(X, np.array([0.1, 0.3]), rule)
        assert list(sets) == [0.1, 0.3] and all(np.array_equal(sets[e], keeps(e)) for e in sets)
    own = np.arange(60), np.searchsorted(FITTED.classes_, TEST[1])
    report = model.evaluate(X, TEST[1], 0.3, "conformal")
    assert report["coverage"] == pytest.approx((p_values[own] > 0.3).mean())
    assert report["mean_e_value"] == pytest.approx(e_values[own].mean())


def test_select_matches_the_literal_rule():
    known = FITTED.predict_proba(CALIBRATE[0])
    errors = known.max(axis=1)[known.argmax(axis=1) != OWN[1]]
    ranks = [reference.rank(errors, top) for top in FITTED.predict_proba(TEST[0]).max(axis=1)]
    labels, accepted = (
        ConformalEClassifier(FITTED, prefit=True).fit(*CALIBRATE).select(TEST[0], 0.15)
    )
    assert accepted.tolist() == reference.selected(ranks, 79, 0.15) and 0 < accepted.sum() < 60
    assert np.array_equal(labels, FITTED.predict(TEST[0]))


def test_a_score_with_zeros_holds_within_groups():
    model = ConformalEClassifier(FITTED, prefit=True, nonconformity=margin, group_by="y")
    calibration, tests = literal_scores(lambda q: margin(q) + 1e-6)
    expected = [
        [reference.e_value(calibration[OWN[1] == label], own) for label, own in enumerate(row)]
        for row in tests
    ]
    np.testing.assert_allclose(model.fit(*CALIBRATE).predict_e(TEST[0]), expected, rtol=1e-7)
    assert not model.predict_set(TEST[0], 0.2).all()


def test_a_dataframe_of_probabilities_gives_the_worked_example():
    frame, new = pd.DataFrame(worked.CALIBRATION), pd.DataFrame(worked.ROWS)
    columns = ["sex", "c", "a", "europe", "b"]
    model = ConformalEClassifier("probabilities", smoothing=0.03, **worked.MEN_WOMEN_EUROPEANS)
    e_values = model.fit(frame[columns], frame["label"]).predict_e(new[columns])
    assert model.classes_.tolist() == ["c", "a", "b"]
    np.testing.assert_allclose(e_values[:, [1, 2, 0]], worked.BY_SEX_AND_EUROPE, rtol=1e-9)


def test_a_class_that_no_calibration_row_has_keeps_its_column():
    rows = CALIBRATE[1] != "2"
    X, y, codes = CALIBRATE[0][rows], CALIBRATE[1][rows], OWN[1][rows]
    prefit = ConformalEClassifier(FITTED, prefit=True).fit(X, y)
    named = pd.DataFrame(FITTED.predict_proba(X))
    counted = ConformalEClassifier("probabilities").fit(named, codes)
    assert counted.classes_.tolist() == [0, 1, 2]
    np.testing.assert_allclose(
        counted.predict_e(FITTED.predict_proba(TEST[0])), prefit.predict_e(TEST[0])
    )
    # In an array, nothing says whether the absent class is 0 or 3.
    with pytest.raises(ValueError, match="3 columns of probabilities, and y has 2"):
        ConformalEClassifier("probabilities").fit(FITTED.predict_proba(X), codes)


@pytest.mark.parametrize(
    ("classes", "columns"),
    [
        (sorted(map(str, range(12))), None),
        ([1, 2, 3], None),
        (["cat", "dog", "eel"], ["p_1", "p_2", "p_3"]),
        (["dog", "eel", "cat"], ["Dog", "EEL", "cat"]),
        (["3.10", "3.2", "3.1"], ["3.10", "3.2", "3.1"]),
        ([2.0, 1.0, 0.0], [2, 1, 0]),
        ([2.0, 1.0, 0.0], ["p_2", "p_1", "p_0"]),
        ([True, False], [1, 0]),
    ],
)
def test_each_column_of_probabilities_finds_its_class(classes, columns):
    certain = np.tile(np.eye(len(classes)), (5, 1))
    X = certain if columns is None else pd.DataFrame(certain, columns=columns)
    assert ConformalEClassifier("probabilities").fit(X, classes * 5).score(X, classes * 5) == 1


def test_columns_named_as_only_some_classes_are_refused():
    X = pd.DataFrame(np.eye(3), columns=["dog", "eels", "cat"])
    with pytest.raises(ValueError, match="none for 'eel'"):
        ConformalEClassifier("probabilities").fit(X, ["dog", "eel", "cat"])


def test_fitting_the_users_model_again_changes_nothing():
    own = clone(FITTED).fit(*TRAIN)
    model = ConformalEClassifier(own, prefit=True).fit(*CALIBRATE)
    before = model.predict_e(TEST[0])
    own.fit(*TEST)
    assert np.array_equal(model.predict_e(TEST[0]), before)


def test_what_has_no_guarantee_is_refused_or_warned_of():
    cross = ConformalEClassifier(LogisticRegression()).fit(*TRAIN)
    for ask, message in [
        (lambda: cross.predict_p(TEST[0]), "no valid `p_values`"),
        (lambda: cross.predict_set(TEST[0], [0.1, 1]), "epsilon must be"),
        (lambda: cross.predict_set(TEST[0], set_rule="aps"), "set_rule must be"),
        (lambda: cross.evaluate(TEST[0], TEST[1][1:]), "each of the 60 rows"),
        (lambda: ConformalEClassifier(FITTED, prefit=True).fit(TEST[0], OWN[1][:60]), "does not"),
        (lambda: ConformalEClassifier("probabilities").fit(abs(TEST[0]), TEST[1] == "2"), "sum to"),
    ]:
        with pytest.raises(ValueError, match=message):
            ask()
    with pytest.warns(UserWarning, match="100 of these 100 rows"):
        cross.evaluate(*TRAIN)
    with pytest.warns(UserWarning, match="unknown label counts as a miss"):
        assert cross.evaluate(TEST[0], TEST[1].astype(int))["coverage"] == 0
