"""When two spellings of a number are one label or category."""

import csv
import io

import pytest

from epredict.errors import InvalidInput
from epredict.predictors import PredictorSpec, prepare
from tests.support import data
from tests.support.data import codes, fit_rows, make_rows, plan_for, predict, table_of

VERSIONS = ("3.1", "3.10", "3.20")


@pytest.mark.parametrize(
    ("spellings", "declared", "labels", "warns"),
    [
        (VERSIONS, False, VERSIONS, False),
        (("3.10", "3.100", "new"), False, ("3.10", "3.100", "new"), False),
        (("3,1", "3,10", "4,25"), False, ("3.1", "3.10", "4.25"), False),
        (("0.50", "0.25"), False, ("0.25", "0.5"), False),
        (("1", "1.0", "2"), False, ("1", "2"), True),
        (("1", "1.0", "2"), True, ("1", "1.0", "2"), False),
        (("1.0", "2.0"), True, ("1", "2"), False),
        (("1", "1.0", "1.5", "1.50"), False, ("1", "1.5", "1.50"), True),
        (("pass", "pass.", "fail"), False, ("fail", "pass", "pass."), True),
        (("A", "Ａ"), False, ("A", "Ａ"), True),
    ],
)
def test_which_spellings_stay_apart(spellings, declared, labels, warns):
    rows = make_rows(120, labels=spellings, signal=8)
    table = table_of(rows, types={"label": "category"} if declared else None)
    prepared = prepare(table, PredictorSpec(label_column="label", **data.QUICK))
    assert tuple(prepared.plan.labels) == labels
    assert ("similar_labels" in codes(prepared.warnings)) == warns
    for source in (rows, table):
        assert data.evaluate(data.fit_prepared(prepared), source)["accuracy"] > 0.95


def test_a_number_finds_the_label_that_it_can_only_mean():
    target = fit_rows(make_rows(60, labels=VERSIONS), **data.QUICK).task
    given = [{"label": label} for label in (3.1, " 3.10", 3.2, "3.2")]
    assert target.read_labels(given).plain == ["3.1", "3.10", "3.20", "3.20"]
    assert target.stored_labels(list(VERSIONS)).codes.tolist() == [0, 1, 2]


def test_listed_labels_may_differ_by_a_zero():
    rows = make_rows(60, labels=("3.10", "4"))
    predictor = fit_rows(rows, **data.QUICK, labels=["4", "3.10", "3.1"])
    assert predictor.plan.labels == ["4", "3.10", "3.1"]
    assert set(predictor.task.read_labels(rows).plain) == {"3.10", "4"}
    with pytest.raises(InvalidInput, match=r"not in `labels`: '3\.10'"):
        plan_for(make_rows(60, labels=VERSIONS), labels=["3.1", "3.20"])


def test_groups_and_probability_columns_tell_them_apart():
    rows = data.probability_rows(90, labels=VERSIONS)
    groups = [{"name": "ten", "where": {"label": "3.10"}}]
    predictor = fit_rows(rows, learner="probabilities", groups=groups, group_by=["label"])
    assert predictor.schema.feature_names == list(VERSIONS)
    counts = [sum(row["label"] == label for row in rows) for label in ("3.10", *VERSIONS)]
    assert [part["count"] for part in data.evaluate(predictor, rows)["groups"]] == counts


def test_a_feature_of_codes_keeps_them_apart():
    codes_of = {"a": "250.1", "b": "250.10", "c": "V10"}
    rows = [{"code": codes_of[row["label"]], "label": row["label"]} for row in make_rows(90)]
    assert table_of(rows).rows() == rows
    assert data.evaluate(fit_rows(rows, **data.QUICK), rows)["accuracy"] == 1


def test_a_set_in_csv_splits_back_into_its_labels():
    labels = ['"q"', "a", "a|b", "b"]
    predictor = fit_rows(make_rows(200, labels=labels), **data.QUICK)
    made = predict(predictor, make_rows(40, seed=1, labels=labels), 0.2)
    lines = csv.DictReader(io.StringIO(made.csv({}).decode()))
    sets = list(csv.reader((line["prediction_set"] for line in lines), delimiter="|"))
    assert sets == [record["prediction_set"] for record in made.records()]
    assert {label for kept in sets for label in kept} == set(labels)


def test_groups_warn_where_a_number_column_merges_two_spellings():
    rows = [row | {"version": ("3.1", "3.10")[n % 2]} for n, row in enumerate(data.make_rows(40))]
    assert "merged_groups" in data.codes(data.plan_for(rows, group_by=["version"]).warnings)
    assert "merged_groups" not in data.codes(
        data.plan_for(rows[::2], group_by=["version"]).warnings
    )
