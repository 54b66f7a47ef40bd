"""Several rows for one patient."""

from collections import Counter

import numpy as np
import pytest

from epredict.errors import InvalidInput
from epredict.predictors import Policy, PredictorSpec, SetOptions, evaluate, prepare
from tests.support import data
from tests.support.data import KINDS, codes, kind_id, patient_rows

ROWS, NEW = patient_rows(60), patient_rows(20, seed=1)
SPEC = {"entity_column": "patient"}
PREDICTOR = data.fit_rows(ROWS, **SPEC, **data.QUICK)


def patients(places, rows=ROWS):
    return [rows[place]["patient"] for place in places]


def first_visits(rows):
    return list({row["patient"]: row for row in reversed(rows)}.values())[::-1]


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
def test_a_patient_has_one_role_and_calibrates_with_one_row(kind):
    rows = [row | {"ward": "ab"[place % 2]} for place, row in enumerate(ROWS)]
    prepared = data.prepare_rows(rows, **SPEC, **kind, holdout_fraction=0.25)
    visits, held_out = Counter(patients(range(len(ROWS)))), Counter(patients(prepared.holdout))
    assert len(held_out) == 15 and "patient" not in prepared.plan.features
    for fold in map(prepared.fold, range(prepared.plan.fold_count)):
        calibrating = Counter(patients(fold.calibration))
        learning, validating = (
            Counter(patients(fold.training[fold.validating == flag])) for flag in (False, True)
        )
        assert sorted([*held_out, *calibrating, *learning, *validating]) == sorted(visits)
        assert set(calibrating.values()) == {1}
        assert all(visits[name] == n for name, n in (held_out + learning + validating).items())
    predictor = data.fit_prepared(prepared)
    assert evaluate(predictor, prepared.holdout_batch(), SetOptions())["entity_count"] == 15


def test_the_rows_order_changes_nothing():
    other = data.fit_rows(sorted(ROWS, key=lambda row: row["x"]), **SPEC, **data.QUICK)
    assert np.array_equal(*(data.predict(each, NEW).e_values for each in (PREDICTOR, other)))


def test_patients_and_their_rows_are_drawn_evenly():
    """A patient with many rows is not favoured, nor the first of them. Each null is a patient."""
    names = ["big"] * 9 + ["small", None, None]
    rows = [row | {"patient": name} for row, name in zip(data.make_rows(12), names, strict=True)]
    table, drawn = data.table_of(rows), Counter()
    for seed in range(360):
        spec = PredictorSpec(label_column="label", method="split", seed=seed, **SPEC)
        drawn.update(prepare(table, spec).fold(0).calibration.tolist())
    assert drawn.total() == 360
    assert all(65 < drawn[place] < 115 for place in (9, 10, 11))
    assert all(2 < drawn[place] < 22 for place in range(9))


def test_new_patients_are_covered_only_where_the_column_is_named():
    def coverage(seed, **spec):
        spec |= {"learner": "nearest_neighbors", "features": ["x", "height", "width"]}
        predictor = data.fit_rows(patient_rows(50, seed), **spec)
        fresh = first_visits(patient_rows(30, seed + 100))
        return data.evaluate(predictor, fresh, 0.1, "conformal")["coverage"]

    assert np.mean([coverage(seed, **SPEC) for seed in range(12)]) > 0.86
    assert np.mean([coverage(seed) for seed in range(4)]) < 0.75


def test_a_report_counts_each_patient_once():
    report = data.evaluate(PREDICTOR, NEW, 0.3, "conformal")
    alone = [
        data.evaluate(PREDICTOR, [row for row in NEW if row["patient"] == name], 0.3, "conformal")
        for name in {row["patient"] for row in NEW}
    ]
    assert (report["row_count"], report["entity_count"]) == (len(NEW), 20)
    for figure in ("coverage", "accuracy", "mean_e_value", "mean_set_size"):
        assert report[figure] == pytest.approx(np.mean([each[figure] for each in alone]))
    of_a = [each["coverage"] for each in alone if each["labels"][0]["count"]]
    assert report["labels"][0]["coverage"] == pytest.approx(np.mean(of_a))
    assert "row of a new entity" in report["guarantee"]


def test_known_and_unnamed_patients_are_noticed():
    returning = NEW[0] | {"patient": ROWS[0]["patient"].upper()}
    [notice] = PREDICTOR.read([*NEW[:3], returning]).warnings
    assert notice["code"] == "known_entities" and "1 row of 4" in notice["detail"]
    unnamed = [{key: row[key] for key in row if key != "patient"} for row in NEW]
    assert PREDICTOR.read(unnamed).warnings == PREDICTOR.read(NEW).warnings == []
    assert "entities_not_named" in codes(data.evaluate(PREDICTOR, unnamed)["warnings"])
    assert "entities_not_named" in codes(
        PREDICTOR.select(PREDICTOR.read(unnamed), Policy()).warnings
    )
    for ask in (
        lambda: data.stream(PREDICTOR, unnamed),
        lambda: PREDICTOR.read([*unnamed, NEW[0]]),
    ):
        with pytest.raises(InvalidInput, match="no column 'patient'"):
            ask()


@pytest.mark.parametrize("spell", [int, "{:04}".format])
def test_numbered_patients_are_found_however_they_are_spelt(spell):
    rows = [row | {"patient": spell(place // 3)} for place, row in enumerate(ROWS)]
    predictor = data.fit_rows(rows, **SPEC, **data.QUICK)
    keys = predictor.read(
        [NEW[0] | {"patient": id} for id in (7, "7", 7.0, " 07", 7000, "NA")]
    ).entities
    assert predictor.known_rows.has_entities(keys).tolist() == [True] * 4 + [False] * 2


def test_a_batch_takes_one_row_of_each_and_a_standing_threshold_any():
    with pytest.raises(InvalidInput, match="have the same entity"):
        data.select(PREDICTOR, NEW, 0.3)
    assert len(data.select(PREDICTOR, first_visits(NEW), 0.3)[1]) == 20
    assert len(data.select(PREDICTOR, NEW, 0.3, True)[1]) == len(NEW)


@pytest.mark.parametrize("kind", [data.QUICK, {"learner": "nearest_neighbors"}], ids=kind_id)
def test_a_session_learns_from_the_first_row_of_each_new_patient(kind):
    predictor = data.fit_rows(ROWS, **SPEC, **kind, group_by=["label"])
    nameless = [row | {"patient": None} for row in patient_rows(1, 2)[:1] * 2]
    mixed, outcomes = data.stream(predictor, ROWS[:2] + NEW + nameless, steps_waiting=1)
    firsts, _ = data.stream(predictor, first_visits(NEW) + nameless, steps_waiting=1)
    assert mixed.totals == firsts.totals and mixed.state.adaptive == firsts.state.adaptive
    assert mixed.totals.count == sum(outcome.is_counted for outcome in outcomes) == 22
    assert mixed.state.repeats == len(outcomes) - 22
    assert (mixed.predictor.engine.sizes == predictor.engine.sizes + 22).all()


def test_too_few_patients_are_told_what_would_do():
    rows = patient_rows(42)
    [notice] = data.fit_rows(rows, **SPEC, learner="logistic_regression").power_warnings.overall(
        data.SetOptions(0.05, "bb").set_rule
    )
    for way in (
        "With 8 calibration entities",
        "`folds` at 2",
        "`calibration_fraction` of 0.46",
        "epsilon of 0.112",
    ):
        assert way in notice["detail"]
    for spec, epsilon in [
        ({"folds": 2}, 0.05),
        ({"method": "split", "calibration_fraction": 0.46}, 0.05),
        ({}, 0.112),
    ]:
        predictor = data.fit_rows(rows, **SPEC, learner="logistic_regression", **spec)
        assert (
            predictor.power_warnings.overall(data.SetOptions(epsilon, "conformal").set_rule) == []
        )


@pytest.mark.parametrize(
    ("rows", "spec", "message"),
    [
        (patient_rows(4, 1), {}, "at least 5 entities in 'patient'.* has 4.*`folds` to 4"),
        (ROWS, {"features": ["x", "patient"]}, "cannot also be a feature"),
        (ROWS, {"group_by": ["patient"]}, "cannot also be used in groups"),
        (ROWS, {"entity_column": "label"}, "cannot also be the label"),
        (ROWS, {"entity_column": "pateint"}, "nearest are 'patient'"),
    ],
)
def test_refusals(rows, spec, message):
    with pytest.raises(InvalidInput, match=message):
        data.plan_for(rows, **SPEC | spec)
