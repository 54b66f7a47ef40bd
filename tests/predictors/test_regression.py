from typing import get_args

import numpy as np
import pytest

from epredict.errors import InvalidInput
from epredict.predictors import (
    Predictor,
    PredictorFile,
    SetOptions,
    fit,
    fit_fold,
    read_predictor_file,
)
from epredict.predictors.fitting.folds import training_rows
from epredict.rule_names import SetRuleName
from tests.learners.examples import flattened
from tests.support import data, reference
from tests.support.data import (
    QUICK_REGRESSION,
    REGRESSION,
    REGRESSION_KINDS,
    codes,
    evaluate,
    fit_rows,
    kind_id,
    number_rows,
    own_model_rows,
    plan_for,
    predict,
    prepare_rows,
    stream,
)

RULES = get_args(SetRuleName)
TRAIN, NEW = number_rows(240), number_rows(30, seed=1)
OWN = REGRESSION | {"learner": "predictions", "scale_column": "spread"}
GROUPS = {"group_by": ["colour"], "groups": [{"name": "high", "where": {"x": {"min": 0.5}}}]}


def relabelled(rows, change):
    return [row | {"label": change(row["label"])} for row in rows]


def answers(predictor, rows):
    return [predict(predictor, rows, 0.1, rule, candidates=(5.0, 40.0)).records() for rule in RULES]


@pytest.mark.parametrize("kind", [*REGRESSION_KINDS, QUICK_REGRESSION | GROUPS, OWN], ids=kind_id)
def test_order_batching_and_a_file_change_no_bit(kind, tmp_path):
    train, new = own_model_rows(240), own_model_rows(12, seed=1)
    kind = kind if kind is OWN else kind | {"features": ["x", "z", "colour"]}
    stored = fit(prepare_rows(train, **kind), threads=1)
    expected = answers(predictor := Predictor.of(stored), new)
    assert answers(fit_rows(train[::-1], **kind), new) == expected
    assert answers(predictor, new[3:4]) == [records[3:4] for records in expected]
    file = PredictorFile(**dict(stored), warnings=[], evaluation=None, dataset_sha256="")
    (path := tmp_path / "file").write_bytes(file.to_bytes())
    assert answers(Predictor.of(read_predictor_file(path)), new) == expected
    errors = [abs(made["value"] - row["label"]) for made, row in zip(expected[0], new, strict=True)]
    assert np.mean(errors) < 0.8 * np.std([row["label"] for row in new])
    assert all(r["interval"][0] <= r["value"] <= r["interval"][1] for r in expected[0])


@pytest.mark.parametrize(
    "kind", [k for k in REGRESSION_KINDS if k["method"] == "split"], ids=kind_id
)
def test_nothing_is_learned_from_calibration_rows(kind):
    prepared = prepare_rows(TRAIN, **kind)
    matrix, labels, rows = prepared.matrix.copy(), prepared.labels.copy(), prepared.fold(0)
    matrix[rows.calibration, :2], labels[rows.calibration] = 1e6, -1e9
    poisoned = prepared.model_copy(update={"matrix": matrix, "labels": labels})
    assert flattened(fit_fold(poisoned, 0).model) == flattened(fit_fold(prepared, 0).model)


def test_e_values_follow_from_each_folds_centre_and_knee():
    prepared = prepare_rows(TRAIN, **QUICK_REGRESSION)
    predictor, expected = data.fit_prepared(prepared), []
    known, new = data.probabilities(predictor, TRAIN), data.probabilities(predictor, NEW[:1])
    for fold in range(3):
        rows = prepared.fold(fold).calibration
        scores = [reference.distance_score(TRAIN[row]["label"], *known[fold, row]) for row in rows]
        expected.append(reference.e_value(scores, reference.distance_score(7, *new[fold, 0])))
    made = predict(predictor, NEW[:1], candidates=(7.0,))
    assert made.e_values.item() == pytest.approx(np.mean(expected), rel=1e-12)
    assert made.values.item() == pytest.approx(new[:, 0, 0].mean())


def test_intervals_widen_where_rows_are_harder():
    predictor, new = fit_rows(number_rows(2000), **QUICK_REGRESSION), number_rows(3000, seed=1)
    easy, hard = (
        evaluate(
            predictor,
            [row for row in new if low <= row["x"] < low + 0.2],
            0.1,
            "conformal_randomized",
        )
        for low in (0, 0.8)
    )
    assert hard["median_width"] > 3 * easy["median_width"]
    assert min(easy["coverage"], hard["coverage"]) > 0.84


@pytest.mark.parametrize(
    "change",
    [
        lambda y: round(y / 4),
        lambda y: min(y, 5.0),
        lambda y: max(0, round(y - 14)),
        lambda y: y * 1e298,
        lambda y: y * 1e-300,
        lambda y: y + 1e15,
    ],
    ids=["whole", "capped", "mostly zero", "huge", "tiny", "far from zero"],
)
def test_awkward_targets_keep_their_coverage(change):
    kind = REGRESSION | {"folds": 2, "learner_params": {"max_iter": 20}}
    predictor = fit_rows(relabelled(number_rows(1000), change), **kind)
    new = relabelled(number_rows(1500, seed=1), change)
    for rule in RULES:
        report = evaluate(predictor, new, 0.1, rule)
        assert report["coverage"] > 0.865 and report["unbounded_share"] == 0


@pytest.mark.parametrize("offset", [0, 0.1, 1e9 + 0.3])
def test_a_value_that_ties_with_the_cutoff_is_kept(offset):
    rows = [{"prediction": n * 7 + offset, "label": n * 7 + n % 3 - 1} for n in range(90)]
    predictor = fit_rows(rows, **REGRESSION, learner="predictions", knee=0.7)
    assert evaluate(predictor, rows, 0.1, "conformal")["coverage"] == 1


def test_a_label_that_the_features_give_exactly_is_always_covered():
    rows = [{"kind": "abc"[n % 3], "label": n % 3} for n in range(300)]
    predictor = fit_rows(
        rows, **REGRESSION, learner="random_forest", learner_params={"n_estimators": 3}
    )
    for rule in RULES:
        report = evaluate(predictor, rows, 0.1, rule)
        assert report["coverage"] == 1 and report["mean_width"] < 1e-6


def test_one_wild_label_leaves_the_other_intervals_narrow():
    train = number_rows(1000)
    usual, wild = (
        evaluate(fit_rows(rows, **REGRESSION, learner="linear_regression"), NEW, 0.1)[
            "median_width"
        ]
        for rows in (train, [train[0] | {"label": 1e40}, *train[1:]])
    )
    assert wild < 2 * usual


def test_an_own_model_sets_rows_aside_only_to_learn_a_knee():
    rows = own_model_rows(300)
    assert fit_rows(rows, **OWN).engine.sizes.tolist() == [270]
    assert fit_rows(rows[:50], **OWN).engine.sizes.tolist() == [40]
    given = fit_rows(rows, **OWN, knee=2.5)
    assert given.engine.sizes.tolist() == [300]
    new = [{"prediction": 4, "spread": spread} for spread in (1, 3)]
    narrow, wide = np.diff(predict(given, new, 0.1, "conformal").ends).ravel()
    assert wide == pytest.approx(3 * narrow) and narrow == pytest.approx(2 * 1.645, rel=0.1)
    for row, code in (
        ({"spread": 0}, "invalid_scale"),
        ({"prediction": None}, "invalid_prediction"),
    ):
        with pytest.raises(InvalidInput, match="Row 2") as raised:
            predict(given, [new[0], new[0] | row])
        assert raised.value.code == code


def test_an_own_model_of_tiny_values_gets_tiny_intervals():
    rows = [{k: row[k] * 1e-20 for k in ("prediction", "label")} for row in own_model_rows(300)]
    assert evaluate(fit_rows(rows, **REGRESSION, learner="predictions"), rows)["mean_width"] < 1e-18


def test_each_group_gets_the_promise():
    def noisy(rows):
        return [
            r | {"label": r["label"] + 9 * (r["z"] or 0) * (r["colour"] == "red")} for r in rows
        ]

    spec, train = REGRESSION | {"learner": "predictions"}, noisy(own_model_rows(3000))
    red = [row for row in noisy(own_model_rows(1500, seed=1)) if row["colour"] == "red"]
    plain, grouped = fit_rows(train, **spec), fit_rows(train, **spec, **GROUPS)
    assert evaluate(plain, red, 0.1, "conformal")["coverage"] < 0.8
    assert evaluate(grouped, red, 0.1, "conformal")["coverage"] > 0.86
    assert evaluate(plain, red)["mean_e_value"] > 2 > 1.5 > evaluate(grouped, red)["mean_e_value"]
    unseen = predict(grouped, [red[0] | {"colour": "pink"}], candidates=(1e6,))
    assert unseen.e_values.item() == 1 and np.isinf(unseen.ends).all()


def test_new_entities_are_covered_only_once_entities_are_named():
    def patients(count, seed):
        rows = data.patient_rows(count, seed)
        levels = {row["patient"]: 0.0 for row in rows}
        levels = dict(
            zip(levels, np.random.default_rng(seed).normal(0, 5, len(levels)), strict=True)
        )
        return [row | {"label": levels[row["patient"]] + row["x"] / 10} for row in rows]

    kind = REGRESSION | {
        "learner": "random_forest",
        "learner_params": {"n_estimators": 8},
        "folds": 2,
    }
    kind |= {"features": ["height", "width"]}
    train, new = patients(200, 0), patients(300, 1)
    blind, named = fit_rows(train, **kind), fit_rows(train, **kind, entity_column="patient")
    assert evaluate(blind, new, 0.1, "conformal_randomized")["coverage"] < 0.75
    report = evaluate(named, new, 0.1, "conformal_randomized")
    assert report["coverage"] > 0.84 and report["entity_count"] == 300
    prepared = prepare_rows(train, **kind, entity_column="patient")
    training = training_rows(prepared, 0, prepared.matrix, np.zeros(2, bool))
    first, second = (
        {train[row]["patient"] for row in training.rows[training.entities % 2 == half]}
        for half in (0, 1)
    )
    assert len(first) == len(second) == 50 and not first & second


def test_the_report_is_that_of_the_intervals():
    predictor = fit_rows(TRAIN, **QUICK_REGRESSION, group_by=["colour"])
    new = [*NEW, NEW[0] | {"colour": "pink"}]
    report, made = evaluate(predictor, new, 0.2), predict(predictor, new, 0.2)
    truth, widths = np.array([row["label"] for row in new]), np.diff(made.ends).ravel()[:-1]
    own = predict(predictor, new, candidates=tuple(truth)).e_values.diagonal()
    expected = {
        "coverage": ((made.ends[:, 0] <= truth) & (truth <= made.ends[:, 1])).mean(),
        "mean_width": widths.mean(),
        "median_width": np.median(widths),
        "unbounded_share": 1 / len(new),
        "mean_absolute_error": np.abs(made.values - truth).mean(),
        "mean_e_value": own.mean(),
    }
    assert {name: report[name] for name in expected} == pytest.approx(expected)
    pink = next(group for group in report["groups"] if group["name"] == "colour=pink")
    assert (pink["count"], pink["mean_width"], pink["unbounded_share"]) == (1, None, 1)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("groups", [{}, GROUPS], ids=["plain", "grouped"])
def test_a_session_is_a_predictor_that_calibrated_on_its_rows_too(rule, groups):
    rows, spec = own_model_rows(200), OWN | groups | {"knee": 2.0}
    session, outcomes = stream(
        fit_rows(rows[:150], **spec), rows[150:], options=SetOptions(0.2, rule)
    )
    refitted = fit_rows(rows[:-1], **spec)
    made = predict(refitted, rows[-1:], 0.2, rule, candidates=(rows[-1]["label"],))
    assert outcomes[-1].e_value == pytest.approx(made.e_values.item(), rel=1e-8)
    assert outcomes[-1].issued["interval"] == pytest.approx(made.records()[0]["interval"], rel=1e-8)
    ends = np.array([outcome.issued["interval"] for outcome in outcomes], float)
    truth = np.array([row["label"] for row in rows[150:]])
    assert session.totals.errors == ((truth < ends[:, 0]) | (truth > ends[:, 1])).sum()


@pytest.mark.parametrize(
    "kind", [OWN, REGRESSION | {"learner": "gaussian", "features": ["x"]}], ids=kind_id
)
def test_drift_rings_the_alarm_and_an_adaptive_session_keeps_its_rate(kind):
    later = [r | {"label": r["label"] + 1.1**n} for n, r in enumerate(own_model_rows(400, seed=1))]
    predictor, options = fit_rows(own_model_rows(1000), **kind), SetOptions(0.02)
    fixed, adaptive = (
        stream(predictor, later, options=options, steps_waiting=n)[0] for n in (None, 1)
    )
    assert fixed.totals.alarm_at and fixed.totals.errors / 400 > 0.4
    assert adaptive.totals.errors / 400 <= adaptive.state.adaptive.error_bound < 0.15


def test_a_threshold_over_a_million_gives_unbounded_intervals():
    for kind in (QUICK_REGRESSION, REGRESSION | {"learner": "gaussian"}):
        [record] = predict(fit_rows(TRAIN, **kind), NEW[:1], threshold=1.1e6).records()
        assert (record["interval"], record["set_threshold"]) == ([None, None], 1.1e6)


@pytest.mark.parametrize(
    ("change", "spec", "code", "phrase"),
    [
        (lambda y: "high" if y > 8 else "low", {}, "label_not_numeric", "`task`"),
        (lambda y: f"2020-01-{int(abs(y)) + 1:02}", {}, "label_not_numeric", "dates"),
        (lambda y: 3, {}, "constant_label", "always 3"),
        (lambda y: None, {}, "no_labels", "empty"),
        (lambda y: y if y > 12 else None, {}, "label_mostly_missing", "of 240"),
        (lambda y: "inf" if y > 16 else str(y), {}, "infinite_label", "Row"),
        (lambda y: "-1e999" if y > 5 else str(y), {}, "infinite_label", "Row"),
        (lambda y: y * 1e305, {}, "infinite_label", "1e+300"),
        (float, {"group_by": ["label"]}, "invalid_group", "cannot depend"),
        (float, {"labels": [1, 2]}, "only_for_classification", "`labels`"),
        (float, {"features": []}, "no_features", "`features`"),
        (float, {"learner": "svm"}, "learner_task_mismatch", "`task`"),
        (float, {"learner": "predictions"}, "unknown_column", "`prediction_column`"),
        (float, {"task": "classification"}, "label_looks_continuous", "`task`"),
        (
            round,
            {"task": "classification", "learner": "gaussian"},
            "learner_task_mismatch",
            "`task`",
        ),
    ],
)
def test_a_bad_target_or_setting_is_refused_with_its_cause(change, spec, code, phrase):
    with pytest.raises(InvalidInput) as raised:
        plan_for(relabelled(TRAIN, change), **REGRESSION | spec)
    assert raised.value.code == code and phrase in raised.value.detail


@pytest.mark.parametrize(
    ("change", "spec", "expected"),
    [
        (float, REGRESSION, set()),
        (float, REGRESSION | {"smoothing": 0.1}, {"unused_setting"}),
        (float, REGRESSION | {"knee": 2}, {"unused_setting"}),
        (lambda y: ">16" if y > 16 else str(y), REGRESSION, {"unlabelled_rows"}),
        (lambda y: int(y > 8), REGRESSION, {"label_looks_like_classes"}),
        (round, {}, {"label_looks_continuous", "rare_labels"}),
        (lambda y: int(y * 1000) % 15, {}, set()),
    ],
)
def test_a_doubtful_target_gets_a_warning(change, spec, expected):
    found = codes(prepare_rows(relabelled(TRAIN, change), **spec).warnings)
    assert found - {"singleton_labels"} == expected


@pytest.mark.parametrize("leak", [lambda y: y**3, lambda y: f"band {int(y)}"])
def test_a_column_made_from_the_label_gets_a_warning(leak):
    rows = [row | {"later": leak(row["label"])} for row in TRAIN]
    [warning] = prepare_rows(rows, **REGRESSION).warnings
    assert warning["code"] == "leaking_feature" and "'later' alone" in warning["detail"]


def test_too_few_rows_give_unbounded_intervals_and_say_why():
    predictor = fit_rows(TRAIN[:30], **QUICK_REGRESSION)
    for rule in RULES[:2]:
        report = evaluate(predictor, NEW, 0.05, rule)
        assert (report["unbounded_share"], report["coverage"]) == (1, 1)
        assert codes(report["warnings"]) == {"too_few_calibration_rows"}
