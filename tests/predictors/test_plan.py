import numpy as np
import pytest

from epredict.errors import InvalidInput
from tests.support import data, reference, worked
from tests.support.data import codes, fit_rows, make_rows, plan_for, predict

ROWS = make_rows(140)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"label_column": "lable"}, "label"),
        ({"features": ["x", "label"]}, "cannot be one of the features"),
        ({"method": "cross", "learner": "svm"}, "does not work with"),
        ({"method": "full", "learner": "random_forest"}, "does not work with"),
        ({"learner_params": {"trees": 3}}, "learner_params.trees"),
        ({"labels": ["a", "b"]}, "not in `labels`: 'c'"),
        ({"labels": ["a", "b", "c", "A"]}, "repeat"),
        ({"folds": 50, "holdout_fraction": 0.9}, "at least 50 labelled rows"),
        ({"group_by": ["x"]}, "the limit is 128"),
        ({"groups": [{"name": "g", "where": {"colour": {"min": 1}}}]}, "no range"),
        ({"groups": [{"name": "g", "where": {"x": {"min": 2, "max": 1}}}]}, "min at most max"),
        ({"groups": [{"name": "g", "where": {"x": "abc"}}]}, "Group 'g'"),
        ({"groups": [{"name": "g", "weight_column": "colour"}]}, "no column of weights"),
        ({"groups": [{"name": "g"}, {"name": "g"}]}, "Two groups"),
        ({"learner": "probabilities"}, "number column for each label"),
    ],
)
def test_a_wrong_spec_is_refused_before_fitting(spec, message):
    with pytest.raises(InvalidInput, match=message):
        plan_for(ROWS, **spec)


def test_a_full_predictor_past_its_limit_points_to_cross():
    with pytest.raises(InvalidInput, match=r"at most 3,000 rows.*'cross'"):
        plan_for(ROWS * 22, learner="svm")


def test_defaults_leave_out_ids_and_constants_and_say_so():
    rows = [row | {"id": f"case-{place}", "site": "north"} for place, row in enumerate(ROWS)]
    planned = plan_for(rows, label_column="LABEL", calibration_fraction=0.5)
    assert planned.plan.features == ["x", "z", "colour", "weight"]
    assert (planned.plan.method, planned.plan.label_column) == ("cross", "label")
    assert codes(planned.warnings) == {"columns_left_out", "unused_setting"}


def test_doubtful_labels_are_named():
    rows = [*ROWS, ROWS[0] | {"label": "NA"}, ROWS[0] | {"label": "d"}]
    assert codes(plan_for(rows).warnings) == {
        "rare_labels",
        "singleton_labels",
        "label_looks_missing",
    }


def test_given_labels_set_the_order_and_may_be_wider():
    predictor = fit_rows(ROWS, **data.QUICK, labels=["c", "never", "b", "a"])
    [record] = predict(predictor, [ROWS[0] | {"x": 6}]).records()
    assert record["label"] == "c" and list(record["e_values"]) == ["c", "never", "b", "a"]
    assert record["e_values"]["never"] == max(record["e_values"].values())


def test_probability_columns_include_those_needed_to_sum_to_one():
    rows = [row for row in data.probability_rows(60) if row["label"] != "b"]
    assert plan_for(rows, learner="probabilities").plan.labels == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": -0.1, "b": 1.1}, "not from 0 to 1"),
        ({"a": 0.72}, "sum to 1.02"),
        ({"c": None}, "missing"),
    ],
)
def test_probabilities_must_be_probabilities(change, message):
    predictor = fit_rows(worked.CALIBRATION, **worked.SPEC)
    with pytest.raises(InvalidInput, match=f"Row 2.*{message}"):
        predict(predictor, [worked.ROWS[0], worked.ROWS[0] | change])


def test_probabilities_near_one_are_renormalised():
    scaled = [row | {label: row[label] * 1.01 for label in "abc"} for row in worked.ROWS]
    e_values = predict(fit_rows(worked.CALIBRATION, **worked.SPEC), scaled).e_values
    np.testing.assert_allclose(e_values, worked.ODDS, rtol=1e-9)


def test_null_is_a_group_and_small_groups_are_named():
    rows = [
        row | {"site": None if place < 9 else "north"} for place, row in enumerate(make_rows(400))
    ]
    predictor = fit_rows(rows, **data.QUICK, group_by=["site"])
    assert predictor.grouping.names == ["site=north", "site=null"]
    [warning] = predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    assert "'site=null'" in warning["detail"] and "north" not in warning["detail"]


@pytest.mark.parametrize("options", [{}, {"threshold": 5.0}, {"max_size": 2}])
@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"dose": float(np.float32(0.1))}, "'dose=0.10000000149011612'"),
        ({"dose": None}, "'dose=null'"),
        ({"site": None}, "'site=null'"),
        ({"day": "2024-01-03"}, "'day=2024-01-03'"),
    ],
)
def test_a_row_that_is_alone_in_its_group_is_not_answered_in_silence(change, name, options):
    rows = [
        row | {"dose": (0.1, 0.2)[at % 2], "site": "ns"[at % 2], "day": f"2024-01-0{1 + at % 2}"}
        for at, row in enumerate(make_rows(400))
    ]
    predictor = fit_rows(rows, **data.QUICK, group_by=["dose", "site", "day", "label"])

    def details(row):
        notices = predictor.set_notices(predictor.read([row]), data.SetOptions(0.4, **options))
        return [notice["detail"] for notice in notices if notice["code"] == "small_group"]

    np.testing.assert_allclose(predict(predictor, [rows[0] | change]).e_values, 1)
    [detail] = details(rows[0] | change)
    assert f"these groups: {name}." in detail
    assert not details(rows[0]) and not details(rows[0] | {"site": "east"})


def test_a_group_weight_cannot_be_negative():
    predictor = fit_rows(ROWS, **data.QUICK, groups=[{"name": "g", "weight_column": "weight"}])
    with pytest.raises(InvalidInput, match="Row 1, column 'weight'"):
        predict(predictor, [ROWS[0] | {"weight": -1}])


def test_svm_warns_that_it_cannot_exclude():
    assert codes(
        fit_rows(ROWS, learner="svm").power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    ) == {"e_values_too_small"}


def test_the_report_matches_a_literal_count():
    groups = [
        {"name": "heavy", "weight_column": "weight"},
        {"name": "nobody", "where": {"sex": "x"}},
    ]
    predictor = fit_rows(data.probability_rows(200), learner="probabilities", groups=groups)
    rows = data.probability_rows(50, seed=1)
    records = predict(predictor, rows, 0.3).records()
    report = data.evaluate(predictor, rows, 0.3)
    pairs = [(row["label"], record) for row, record in zip(rows, records, strict=True)]
    columns = {
        "accuracy": [r["label"] == y for y, r in pairs],
        "mean_e_value": [r["e_values"][y] for y, r in pairs],
        "observed_log": [
            sum(np.log(e) for k, e in r["e_values"].items() if k != y) for y, r in pairs
        ],
        "prior_log": [sum(map(np.log, r["e_values"].values())) for _, r in pairs],
        "coverage": [y in r["prediction_set"] for y, r in pairs],
        "mean_set_size": [len(r["prediction_set"]) for _, r in pairs],
        "empty_share": [not r["prediction_set"] for _, r in pairs],
    }
    for part, weights in [
        (report, None),
        (report["labels"][1], [row["label"] == "b" for row in rows]),
        (report["groups"][0], [row["weight"] for row in rows]),
    ]:
        expected = {name: np.average(values, weights=weights) for name, values in columns.items()}
        assert {name: part[name] for name in columns} == pytest.approx(expected)
    assert (report["groups"][1]["count"], report["groups"][1]["coverage"]) == (0, None)


def test_an_unknown_label_is_a_miss_with_probability_zero():
    predictor = fit_rows(worked.CALIBRATION, **worked.SPEC)
    rows = [worked.SESSION_ROWS[0], worked.SESSION_ROWS[0] | {"label": "d"}]
    report = data.evaluate(predictor, rows)
    scores = [reference.score(row[row["label"]], 0.03, 3) for row in worked.CALIBRATION]
    expected = reference.e_value(scores, reference.score(0, 0.03, 3))
    assert report["labels"][3]["mean_e_value"] == pytest.approx(expected)
    assert report["coverage"] == 0.5 and "unknown_label" in codes(report["warnings"])


def test_a_zero_e_value_makes_the_log_criteria_null():
    report = data.evaluate(fit_rows(ROWS, learner="svm"), make_rows(20, 1))
    assert report["prior_log"] is None and "zero_e_value" in codes(report["warnings"])
