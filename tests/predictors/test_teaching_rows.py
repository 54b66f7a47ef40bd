"""Rows that only teach, and files that were balanced."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier

import epredict
from epredict import ConformalEClassifier
from epredict.errors import InvalidInput
from epredict.predictors import SetOptions, evaluate_policy, fit_fold
from tests.learners.examples import flattened
from tests.support import data
from tests.support.data import codes, fit_rows, kind_id, make_rows, predict, prepare_rows
from tests.support.known_truth import policy_of

MARKED = {"calibration_column": "fair"}
KINDS = [
    kind
    for kind in data.KINDS + data.REGRESSION_KINDS
    if kind["learner"] not in ("svm", "nearest_neighbors", "gaussian")
]


def marked(fair, teaching):
    return [row | {"fair": True} for row in fair] + [row | {"fair": False} for row in teaching]


def rows_for(kind, count, seed):
    return (data.number_rows if "task" in kind else make_rows)(count, seed)


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
def test_teaching_rows_train_every_fold_and_do_nothing_else(kind):
    rows = marked(rows_for(kind, 60, 0), rows_for(kind, 30, 1))
    prepared = prepare_rows(rows, **kind, **MARKED, holdout_fraction=0.25)
    assert len(prepared.holdout) == 15 and prepared.holdout.max() < 60
    assert "fair" not in prepared.plan.features
    for fold in map(prepared.fold, range(prepared.plan.fold_count)):
        assert fold.calibration.max() < 60 and set(range(60, 90)) <= set(fold.training)
        assert sorted([*fold.training, *fold.calibration, *prepared.holdout]) == list(range(90))
    reordered = fit_rows(rows[::-1], **kind, **MARKED, holdout_fraction=0.25)
    one, other = (
        predict(own, rows[:4]).records() for own in (data.fit_prepared(prepared), reordered)
    )
    assert one == other


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
def test_a_model_learns_from_teaching_rows_and_never_from_calibrating_ones(kind):
    prepared = prepare_rows(marked(rows_for(kind, 60, 0), rows_for(kind, 60, 1)), **kind, **MARKED)

    def model_with_noise_in(rows):
        matrix = prepared.matrix.copy()
        matrix[rows, 0] = np.random.default_rng(0).normal(size=len(rows))
        return flattened(fit_fold(prepared.model_copy(update={"matrix": matrix}), 0).model)

    usual = model_with_noise_in([])
    assert model_with_noise_in(prepared.fold(0).calibration) == usual
    assert model_with_noise_in(range(60, 120)) != usual


def test_teaching_rows_are_mixed_in_and_their_entities_stay_whole():
    rows = marked(data.patient_rows(30), data.patient_rows(30, seed=1))
    prepared = prepare_rows(rows, **data.QUICK, **MARKED, entity_column="patient")
    fold = prepared.fold(0)
    patients = [rows[at]["patient"] for at in fold.training]
    assert len(set(zip(patients, fold.training_places, strict=True))) == len(set(patients)) == 50
    assert 0.3 < np.mean([rows[at]["fair"] for at in fold.training[: len(patients) // 2]]) < 0.6
    known = data.fit_prepared(prepared).read(rows[-5:]).warnings
    assert codes(known) == {"known_entities", "training_data"}


def test_a_label_that_only_teaching_rows_have_is_learned():
    extra = [row | {"x": 20 + row["weight"], "label": "d"} for row in make_rows(30, 1)]
    predictor = fit_rows(marked(make_rows(100), extra), **data.QUICK, **MARKED)
    assert predict(predictor, extra[:1]).records()[0]["label"] == "d"


def test_it_warns_of_twins_and_shared_entities_but_not_of_luck():
    rows, visits = make_rows(200), data.patient_rows(40)

    def warnings(fair, teaching, **spec):
        found = codes(prepare_rows(marked(fair, teaching), **MARKED, **spec).warnings)
        return found & {"teaching_twins", "teaching_entities"}

    assert warnings(rows, rows[:20] * 5) == warnings(rows, rows[:1]) == {"teaching_twins"}
    assert warnings(rows * 2, rows[:20], duplicates_as_one=True) == {"teaching_twins"}
    assert warnings(visits[::2], visits[1::2], entity_column="patient") == {"teaching_entities"}
    assert not warnings(rows, make_rows(200, 1)) | warnings(
        rows, make_rows(200, 1), features=["colour"]
    )


@pytest.mark.parametrize(
    ("change", "spec", "words"),
    [
        ({"fair": None}, {}, "Row 1, column 'fair': it must be true or false, and is blank"),
        ({"fair": "maybe"}, {}, "is 'maybe'"),
        ({}, {"features": ["x", "fair"]}, "a feature"),
        ({}, {"learner": "nearest_neighbors"}, "a full predictor"),
        ({}, {"folds": 30}, "30 labelled rows that may calibrate, and has 20"),
        ({}, {"label_shares": {"a": 0.2, "b": 0.2}}, "cannot go with `calibration_column`"),
    ],
)
def test_marks_that_cannot_work_are_refused(change, spec, words):
    rows = marked(make_rows(20), make_rows(40, 1))
    with pytest.raises(InvalidInput, match=words):
        data.plan_for([rows[0] | change, *rows[1:]], **MARKED, **spec)


def test_your_own_estimator_learns_the_teaching_rows():
    X, y = np.arange(60.0)[:, None], np.arange(60) % 2
    model = ConformalEClassifier(KNeighborsClassifier(1), folds=2).fit(
        X, y, calibrates=X[:, 0] < 40
    )
    assert [fold.fitted.n_samples_fit_ for fold in model._fold_models] == [40, 40]
    assert model.predict(X[40:]).tolist() == y[40:].tolist()
    with pytest.raises(ValueError, match="True or False for each of the 60"):
        model.fit(X, y, calibrates=y)


def rare(count, seed, share):
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.arange(count) < share * count)
    return [{"x": rng.normal(1.5 * own), "label": "yes" if own else "no"} for own in labels]


def test_label_shares_thin_the_tested_rows_and_move_the_probabilities():
    rows, spec = rare(4000, 0, 0.5), data.QUICK | {"holdout_fraction": 0.25}
    prepared = prepare_rows(rows, **spec, label_shares={"YES": 0.1})
    for own in (prepared.holdout, *(prepared.fold(at).calibration for at in range(3))):
        assert prepared.labels[own].mean() == pytest.approx(0.1, abs=0.035) and len(own) > 480
    plain, new = fit_rows(rows, **spec), rare(20, 1, 0.1)
    moved = data.probabilities(plain, new) * [0.9 / 0.5, 0.1 / 0.5]
    expected = moved / moved.sum(axis=2, keepdims=True)
    predictor = data.fit_prepared(prepared)
    assert data.probabilities(predictor, new) == pytest.approx(expected)
    own = prepared.fold(0).calibration
    served = data.probabilities(predictor, [rows[at] for at in own])[0].max(axis=1)
    assert np.array_equal(predictor.first_fold.outputs[:, 0], served)
    assert "as exact" in predictor.guarantee(SetOptions())
    reordered = fit_rows(rows[::-1], **spec, label_shares={"no": 0.9, "yes": 0.1})
    assert predict(reordered, new).records() == predict(predictor, new).records()


def test_it_warns_when_thinning_leaves_too_few_rows_for_the_report():
    def details(count):
        prepared = prepare_rows(
            rare(count, 0, 0.9), holdout_fraction=0.2, label_shares={"yes": 0.1}
        )
        found = [own["detail"] for own in prepared.warnings if own["code"] == "too_few_held_out"]
        return len(prepared.holdout), found

    left, [detail] = details(400)
    assert f"the 80 held-out rows come to {left}, so the report says little" in detail
    assert details(4000)[1] == []


def test_label_shares_restore_the_limit_that_balancing_breaks():
    new, policy = rare(20_000, 1, 0.1), policy_of(rates={"yes": 0.25})

    def wrong_share(**spec):
        predictor = fit_rows(rare(12_000, 0, 0.5), **data.QUICK, **spec)
        return evaluate_policy(predictor, predictor.read(new, labelled=True), policy)["wrong"]

    assert wrong_share(label_shares={"yes": 0.1}) < 0.25 and wrong_share() > 0.4


def test_a_model_that_was_trained_elsewhere_keeps_its_probabilities():
    rows = data.probability_rows(900)
    predictor = fit_rows(rows, learner="probabilities", label_shares={"a": 0.8, "b": 0.1})
    assert np.mean(predictor.first_fold.truths == 0) == pytest.approx(0.8, abs=0.05)
    assert data.probabilities(predictor, rows[:1]).ravel() == pytest.approx(
        [rows[0][k] for k in "abc"]
    )


def test_label_shares_reach_your_own_estimator_and_a_file(tmp_path):
    frame = pd.DataFrame(rare(1000, 0, 0.5))
    X, y = frame[["x"]], (frame["label"] == "yes").astype(int)
    model = ConformalEClassifier(LogisticRegression(), label_shares={1: 0.1}).fit(X, y)
    assert model.predict_proba(pd.DataFrame({"x": [0.75]}))[0, 1] == pytest.approx(0.1, abs=0.03)
    model = ConformalEClassifier(label_shares={1: 0.1}, folds=2).fit(X, y)
    model.save(tmp_path / "file")
    assert np.array_equal(epredict.load(tmp_path / "file").predict_e(X[:2]), model.predict_e(X[:2]))


@pytest.mark.parametrize(
    ("shares", "spec", "words"),
    [
        ({"a": 0.5, "z": 0.1}, {}, "'z', which no row has"),
        ({"a": 0.5}, {}, "lacks"),
        ({"a": 0.5, "b": 0.5}, {}, "adds up to 1. The"),
        ({"a": 0.5, "b": 0.2, "c": 0.2}, {}, "adds up to 0.9"),
        ({"a": 0.5, "b": 0.2}, {"entity_column": "weight"}, "entities"),
        ({"a": 0.5, "b": 0.2}, {"learner": "svm"}, "a full predictor"),
    ],
)
def test_shares_that_cannot_work_are_refused(shares, spec, words):
    with pytest.raises(InvalidInput, match=words):
        data.plan_for(make_rows(60), label_shares=shares, **spec)


def test_only_a_large_and_exactly_even_file_looks_balanced():
    def warns(rows, **spec):
        return "labels_look_balanced" in codes(prepare_rows(rows, **spec).warnings)

    assert warns(rare(400, 0, 0.5), holdout_fraction=0.2)
    assert not warns(rare(400, 0, 0.5), label_shares={"yes": 0.5})
    assert not (warns(rare(400, 0, 0.495)) or warns(rare(100, 0, 0.5)))
    assert not warns([row | {"label": n % 3} for n, row in enumerate(make_rows(600))])
