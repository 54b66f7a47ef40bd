"""A report's trade-offs are what `evaluate` and `select` give when asked one by one."""

from collections import Counter

import numpy as np
import pytest

from epredict.predictors import SetOptions, evaluate_with_trade_offs
from tests.support import data

RULES = ["bb", "conformal", "conformal_randomized"]
WEIGHTED = {"groups": [{"name": "heavy", "weight_column": "weight"}]}


def report_on(predictor, rows, *options):
    batch = predictor.read(rows, labelled=True)
    return evaluate_with_trade_offs(predictor, batch, SetOptions(*options))


def assert_as_evaluated(predictor, rows, figures, epsilon):
    whole = data.evaluate(predictor, rows, figures.get("epsilon", epsilon), figures["set_rule"])
    assert figures == {name: whole[name] for name in figures}


def assert_as_selected(predictor, rows, trade_offs):
    truth = np.array([row["label"] for row in rows])
    for figures in trade_offs["selection"]:
        labels, accepted = data.select(predictor, rows, figures["false_discovery_rate"])
        wrong = np.array(predictor.plan.labels)[labels] != truth
        assert figures["accepted_count"] == accepted.sum()
        assert figures["wrong_count"] == (accepted & wrong).sum()
    assert trade_offs["selection"][-1]["wrong_count"] > 0
    counts = Counter(truth.tolist())
    assert trade_offs["case_count"] == len(rows)
    assert trade_offs["commonest_count"] == max(counts.values())
    assert trade_offs["commonest_count"] == counts[trade_offs["commonest_label"]]


@pytest.mark.parametrize(
    ("spec", "rules"),
    [
        (data.QUICK | {"group_by": ["colour"]}, RULES),
        (data.QUICK | WEIGHTED, ["bb"]),
        ({"learner": "nearest_neighbors"}, RULES),
        ({"learner": "nearest_neighbors"} | WEIGHTED, ["bb"]),
    ],
)
def test_for_classes(spec, rules):
    predictor = data.fit_rows(data.make_rows(150, signal=4), **spec)
    rows = data.make_rows(40, seed=1, signal=3)
    for row in rows[:4]:
        row["label"] = "unknown"
    report = report_on(predictor, rows, 0.12)
    trade_offs = report.pop("trade_offs")
    assert report == data.evaluate(predictor, rows, 0.12)
    assert [figures["set_rule"] for figures in trade_offs["rules"]] == rules
    for figures in trade_offs["rules"]:
        assert_as_evaluated(predictor, rows, figures, 0.12)
    assert 0.12 in [figures["false_discovery_rate"] for figures in trade_offs["selection"]]
    assert_as_selected(predictor, rows, trade_offs)


def test_each_patient_is_one_case():
    predictor = data.fit_rows(data.patient_rows(200), entity_column="patient", **data.QUICK)
    rows = data.patient_rows(60, seed=1)
    first_visits = list({row["patient"]: row for row in reversed(rows)}.values())[::-1]
    assert_as_selected(predictor, first_visits, report_on(predictor, rows)["trade_offs"])


@pytest.mark.parametrize("spec", [data.QUICK_REGRESSION, data.REGRESSION | {"learner": "gaussian"}])
def test_for_numbers(spec):
    predictor, rows = data.fit_rows(data.number_rows(200), **spec), data.number_rows(39, seed=1)
    trade_offs = report_on(predictor, rows, 0.1)["trade_offs"]
    for figures in trade_offs["rules"] + trade_offs["levels"]:
        assert_as_evaluated(predictor, rows, figures, 0.1)
    assert len(trade_offs["rules"]) == 3 and len(trade_offs["levels"]) == 8
    labels = sorted(row["label"] for row in rows)
    assert trade_offs["label_spread"] == pytest.approx(labels[37] - labels[1])
