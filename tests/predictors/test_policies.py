"""Lanes, miss rates and tolerances, from rows to verdicts, against the literal rules."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from epredict.predictors import Predictor, SetOptions, evaluate_held_out, evaluate_policy, fit
from tests.support import data, known_truth
from tests.support import reference_policy as literal
from tests.support.known_truth import policy_of

LABELS = ["a", "b", "c"]
OWN_NUMBERS = {"task": "regression", "learner": "predictions", "scale_column": "spread", "knee": 2}
RATES = st.sampled_from([0.05, 0.15, 0.3])
BY_LABEL = st.dictionaries(st.sampled_from(LABELS), RATES, min_size=1)
NEVER = st.lists(st.sampled_from(LABELS), max_size=2)
LANES = st.one_of(
    st.fixed_dictionaries({"rates": BY_LABEL}),
    st.fixed_dictionaries({"false_discovery_rate": RATES, "never_labels": NEVER}),
)
TOLERANCES = st.sampled_from([{"absolute": 2}, {"relative": 0.3}, {"absolute": 1, "relative": 0.2}])


def select(predictor, rows, **policy):
    return predictor.select(predictor.read(rows), policy_of(**policy))


def with_ties(rows):
    rows = [row | {name: int(16 * row[name]) / 16 for name in "ab"} for row in rows]
    return [row | {"c": 1 - row["a"] - row["b"]} for row in rows]


def assert_follows_the_reference(predictor, rows, new, policy, labels):
    cases, fresh = ([literal.propose(row, policy, labels) for row in own] for own in (rows, new))
    chosen = select(predictor, new, **policy)
    assert chosen.proposer.plain(chosen.labels) == [case.proposal for case in fresh]
    assert chosen.confidences == pytest.approx([case.confidence for case in fresh])
    if not policy.get("standing"):
        assert chosen.accepted.tolist() == literal.accepted_in_batch(cases, fresh, policy)
        return
    expected = literal.thresholds(cases, policy, labels, policy["delta"])
    assert chosen.heading.get("thresholds", {"all": chosen.threshold}) == pytest.approx(expected)
    assert chosen.accepted.tolist() == [literal.reaches(case, policy, expected) for case in fresh]


@pytest.mark.parametrize(
    ("policy", "thresholds"),
    [
        ({}, [0.62002]),
        ({"rates": {"no": 0.05, "yes": 0.1}}, [0.63894, 0.5349]),
        ({"rates": {"no": 0.05, "yes": 0.1}, "miss_rates": {"yes": 0.02}}, [0.7015, 0.5349]),
    ],
)
def test_the_worked_example(policy, thresholds):
    rows = []
    for k in range(1, 1501):
        p = (618 * k % 1000 + 0.5) / 1000
        is_yes = 37 * k**2 % 997 / 997 < p**3 / (p**3 + (1 - p) ** 3)
        rows.append({"no": 1 - p, "yes": p, "label": "yes" if is_yes else "no"})
    predictor = data.fit_in_order(rows, learner="probabilities")
    rule = predictor.rule_of(policy_of(standing=True, **policy))
    assert rule.thresholds == pytest.approx(thresholds)


@settings(max_examples=60)
@given(
    st.integers(0, 999),
    st.sampled_from([25, 150, 500]),
    LANES,
    st.one_of(st.none(), st.just({}), BY_LABEL),
    st.booleans(),
)
def test_labels_follow_the_reference(seed, size, lanes, miss_rates, has_ties):
    rows, new = (data.probability_rows(n, seed + n, sharpness=0.15) for n in (size, 60))
    rows, new = (with_ties(rows), with_ties(new)) if has_ties else (rows, new)
    predictor = data.fit_in_order(rows, learner="probabilities", labels=LABELS)
    standing = {"standing": True, "delta": 0.3, "miss_rates": miss_rates}
    policy = lanes if miss_rates is None else lanes | standing
    assert_follows_the_reference(predictor, rows, new, policy, LABELS)


@settings(max_examples=20)
@given(st.integers(0, 999), TOLERANCES, RATES, st.booleans())
def test_numbers_follow_the_reference(seed, tolerance, rate, standing):
    rows, new = data.own_model_rows(400, seed), data.own_model_rows(60, seed + 1)
    policy = {"tolerance": tolerance, "false_discovery_rate": rate}
    policy |= {"standing": True, "delta": 0.2} if standing else {}
    assert_follows_the_reference(data.fit_in_order(rows, **OWN_NUMBERS), rows, new, policy, [])


@pytest.mark.parametrize(
    ("source", "policy"),
    [
        (known_truth.Labels(), {"rates": {"no": 0.1, "yes": 0.15}}),
        (known_truth.Labels(), {"false_discovery_rate": 0.4, "miss_rates": {"yes": 0.05}}),
        (known_truth.Numbers(), {"false_discovery_rate": 0.1, "tolerance": {"absolute": 1}}),
    ],
    ids=["lanes", "misses", "numbers"],
)
def test_the_true_limits_are_seldom_broken(source, policy):
    rng, policy, broken = np.random.default_rng(0), policy_of(standing=True, delta=0.3, **policy), 0
    for _ in range(60):
        predictor = source.predictor(rng, 1500)
        thresholds = predictor.rule_of(policy).thresholds
        broken += source.breaks_a_limit(predictor, policy, thresholds)
    assert 0 < broken <= 0.3 * 60


def test_a_row_is_settled_only_as_one_of_its_ten_likeliest_labels():
    names = [f"l{at:02}" for at in range(14)]
    rows = data.probability_rows(600, labels=names, sharpness=0.05)
    # Ties among the unlikely labels must fall the same way for new rows as for calibration rows.
    rows = [row | {name: round(row[name], 3) for name in names} for row in rows]
    predictor = data.fit_in_order(rows, learner="probabilities", labels=names)
    rule = predictor.rule_of(policy_of(rates={"l11": 0.999, "l13": 0.999}))
    new = rule.propose(predictor.evidence(predictor.read(rows)))
    old = rule.proposer.calibration_proposals(predictor.first_fold)
    inside = new.lanes >= 0
    assert np.array_equal(new.lanes, old.lanes) and 50 < inside.sum() < 550
    assert np.array_equal(new.confidences[inside], old.confidences[inside])
    assert not rule.decide(new, []).accepted[~inside].any()


@pytest.mark.parametrize("spec", [data.QUICK_REGRESSION, data.REGRESSION | {"method": "split"}])
def test_a_learned_scale_sets_the_confidence_without_its_knee(spec):
    stored = fit(data.prepare_rows(data.number_rows(400), **spec), threads=1)
    predictor, new = Predictor.of(stored), data.number_rows(30, seed=1)
    centres, knees = data.probabilities(predictor, new)[0].T
    scales = knees / stored.folds[0].model["scale"]["knee"]
    chosen = select(predictor, new, tolerance={"absolute": 2})
    assert np.array_equal(chosen.labels, centres)
    assert chosen.confidences == pytest.approx(2 / (2 + scales))


def test_labels_are_found_however_they_are_spelt():
    rows = data.probability_rows(300, labels=("1", "Yes", "true"))
    predictor = data.fit_rows(rows, learner="probabilities")
    chosen = select(predictor, rows, never_labels=[1.0, " YES"])
    assert set(chosen.proposer.plain(chosen.labels)) == {"true"}
    assert select(predictor, rows, rates={"TRUE": 0.1}).heading["rates"] == {"true": 0.1}


@pytest.mark.parametrize(
    ("spec", "policy", "code"),
    [
        ({}, {"rates": {"a": 0.1}, "never_labels": ["b"]}, "invalid_policy"),
        ({}, {"rates": {"a": 0.1}, "false_discovery_rate": 0.05}, "invalid_policy"),
        ({}, {"rates": {"a": 0.1, "A": 0.2}}, "invalid_policy"),
        ({}, {"never_labels": LABELS}, "invalid_policy"),
        ({}, {"never_labels": ["d"]}, "unknown_label"),
        ({}, {"rates": {"d": 0.1}}, "unknown_label"),
        ({}, {"miss_rates": {"d": 0.1}, "standing": True}, "unknown_label"),
        ({}, {"miss_rates": {"a": 0.1}}, "miss_rates_need_standing"),
        ({}, {"tolerance": {"absolute": 1}}, "only_for_regression"),
        ({"learner": "nearest_neighbors"}, {"never_labels": ["a"]}, "no_policy_for_full"),
        (data.QUICK_REGRESSION, {"tolerance": {}}, "invalid_policy"),
        (data.QUICK_REGRESSION, {"never_labels": [1]}, "only_for_classification"),
        (
            data.REGRESSION | {"learner": "gaussian", "features": ["x"]},
            {"tolerance": {"absolute": 1}},
            "no_policy_for_full",
        ),
    ],
)
def test_a_policy_that_cannot_be_kept_is_refused(spec, policy, code):
    rows = data.number_rows(60) if "task" in spec else data.make_rows(60)
    predictor = data.fit_rows(rows, **spec or data.QUICK)
    with pytest.raises(InvalidInput) as refusal:
        select(predictor, rows, **policy)
    assert refusal.value.code == code


def test_the_guarantee_states_every_limit():
    rows = data.probability_rows(50)
    predictor = data.fit_rows(rows, learner="probabilities")
    policy = {"rates": {"b": 0.1, "a": 0.05}, "miss_rates": {"c": 0.02}, "standing": True}
    assert (
        "at least 0.9 over the training data, a row accepted as 'a' is wrong with probability at "
        "most 0.05, and a row accepted as 'b' is wrong with probability at most 0.1, and a row "
        "that is truly 'c' is accepted as another label with probability at most 0.02"
    ) in select(predictor, rows, **policy).guarantee
    assert select(predictor, rows, never_labels=["c"]).guarantee.endswith("accepted as 'c'.")


def test_the_split_that_it_advises_does_settle_rows():
    rows, policy = data.make_rows(900, signal=5), {"standing": True, "miss_rates": {"a": 0.03}}
    predictor = data.fit_rows(rows, learner="logistic_regression")
    [warning] = select(predictor, data.make_rows(5, 1), **policy).warnings
    assert "miss rate of 0.03 for 'a' takes at least 99 calibration rows" in warning["detail"]
    fraction = float(re.search(r"`calibration_fraction` of ([\d.]+)", warning["detail"])[1])
    split = data.fit_rows(
        rows, learner="logistic_regression", method="split", calibration_fraction=fraction
    )
    assert select(split, data.make_rows(50, 1, signal=5), **policy).accepted.any()


@pytest.mark.parametrize(
    ("count", "signal", "policy", "words"),
    [
        (60, 5, {"standing": True}, "Even the method 'split' cannot give that many"),
        (60, 5, {}, "needs 19 calibration rows, and there are 12"),
        (900, 0, {"standing": True}, "would not help"),
        (900, 0, {"false_discovery_rate": 0.01}, "not right often enough"),
        (
            3000,
            0.3,
            {"standing": True, "false_discovery_rate": 0.55, "miss_rates": {"a": 0.017}},
            "the miss rate of 0.017 for 'a' needs a threshold over",
        ),
    ],
)
def test_it_says_what_is_in_the_way(count, signal, policy, words):
    predictor = data.fit_rows(data.make_rows(count, signal=signal), learner="logistic_regression")
    *_, warning = select(predictor, data.make_rows(200, 1, signal=signal), **policy).warnings
    assert warning["code"] == "nothing_accepted" and words in warning["detail"]


def test_a_label_that_cannot_be_settled_is_named_while_the_others_are():
    predictor = data.fit_rows(data.probability_rows(900), learner="probabilities")
    policy = {"rates": {"a": 0.3, "b": 0.001}, "standing": True}
    chosen = select(predictor, data.probability_rows(50, 1), **policy)
    [warning] = chosen.warnings
    assert chosen.accepted.any() and warning["code"] == "labels_not_settled"
    assert warning["detail"].startswith("Nothing is accepted as 'b'")


def test_a_report_counts_what_select_does_by_proposal_and_by_true_label():
    predictor = data.fit_rows(data.probability_rows(900), learner="probabilities")
    new = data.probability_rows(300, 1)
    new[0] |= {"a": 1, "b": 0, "c": 0, "label": "other"}
    policy = {"false_discovery_rate": 0.2, "never_labels": ["c"], "standing": True}
    verdicts = zip(select(predictor, new, **policy).records(), new, strict=True)
    pairs = [(own["label"], row["label"]) for own, row in verdicts if own["accepted"]]
    found = evaluate_policy(predictor, predictor.read(new, labelled=True), policy_of(**policy))
    assert found["accepted"] == len(pairs) / 300
    assert found["wrong"] == pytest.approx(np.mean([own != truth for own, truth in pairs]))
    as_a = [truth != "a" for own, truth in pairs if own == "a"]
    assert found["by_proposal"]["a"]["wrong"] == pytest.approx(np.mean(as_a))
    assert list(found["by_proposal"]) == ["a", "b"]
    rare = found["by_true_label"]["c"]
    missed = sum(truth == "c" for _, truth in pairs) / sum(row["label"] == "c" for row in new)
    assert rare["wrong"] == 1 and rare["missed"] == rare["accepted"] == pytest.approx(missed)
    assert found["by_true_label"]["other"]["missed"] == 1


@pytest.mark.parametrize("standing", [False, True])
def test_a_report_gives_each_entity_one_weight(standing):
    predictor = data.fit_rows(data.patient_rows(300), entity_column="patient", **data.QUICK)
    new = data.patient_rows(60, seed=1)
    again = [row for row in new if row["patient"] == new[0]["patient"]] * 30
    policy = policy_of(false_discovery_rate=0.6, standing=standing)
    plain, skewed = (
        evaluate_policy(predictor, predictor.read(rows, labelled=True), policy)
        for rows in (new, new + again)
    )
    assert plain["wrong"] == pytest.approx(skewed["wrong"]) and plain["wrong"] > 0


def test_the_held_out_report_shows_the_plain_policy():
    prepared = data.prepare_rows(data.make_rows(900, signal=3), holdout_fraction=0.3, **data.QUICK)
    report = evaluate_held_out(data.fit_prepared(prepared), prepared.holdout_batch(), SetOptions())
    tried = report["trade_offs"]["selection"]
    [plain] = [own for own in tried if own["false_discovery_rate"] == 0.05]
    assert plain.items() <= report["decisions"].items() and plain["accepted_count"]
    assert list(report["decisions"]["by_true_label"]) == LABELS
