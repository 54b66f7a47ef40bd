"""Sessions with a policy, step for step against the literal rules."""

from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from epredict.predictors import SessionState, report_by, require_policy
from tests.support import data, reference_session
from tests.support.reference_policy import LOST
from tests.support.sessions import Driven, assert_agrees

LABELS = ["a", "b", "c"]
OWN_NUMBERS = {"task": "regression", "learner": "predictions", "scale_column": "spread", "knee": 2}
POLICIES = [
    {"false_discovery_rate": 0.2},
    {"false_discovery_rate": 0.3, "never_labels": ["c"], "miss_rates": {"c": 0.25}},
    {"rates": {"a": 0.25, "b": 0.3}, "miss_rates": {"a": 0.3}, "probation": True},
    {"false_discovery_rate": 0.25, "tolerance": {"absolute": 2}},
]


@cache
def fitted(is_number):
    if is_number:
        rows = data.own_model_rows(300)
        return data.fit_in_order(rows, **OWN_NUMBERS), rows, []
    rows = data.probability_rows(300, sharpness=0.2)
    return data.fit_in_order(rows, learner="probabilities"), rows, LABELS


def both(policy, seed=0):
    predictor, rows, labels = fitted("tolerance" in policy)
    reference = reference_session.Session(rows, policy, labels, predictor.salt, seed)
    return Driven(predictor, policy=policy, seed=seed), reference


def stream(policy, count, seed, broken=range(0)):
    """The rows at the `broken` places have labels that the model cannot foresee."""
    if "tolerance" in policy:
        rows = data.own_model_rows(count, seed)
        for at in broken:
            rows[at]["label"] = rows[at]["label"] + 4 if at % 3 else "none of these"
        return rows
    rows = data.probability_rows(count, seed, sharpness=0.2)
    others = ["a", "b", "c", "c", "none of these"]
    return [row | {"label": others[at % 5]} if at in broken else row for at, row in enumerate(rows)]


def check(session, reference):
    assert_agrees(session.automation, session.log.events, reference)
    assert session.log.waiting() == reference.waiting()
    assert session.figures["pending"] == len(reference.waiting())


@settings(max_examples=12)
@example(POLICIES[0], 0.5, 0)
@example(POLICIES[1], 0.5, 1)
@example(POLICIES[2], 0.5, 2)
@example(POLICIES[3], 0.5, 3)
@given(st.sampled_from(POLICIES), st.sampled_from([0.1, 0.5, 1]), st.integers(0, 999))
def test_late_shuffled_erased_and_corrected_labels_follow_the_reference(policy, audit_rate, seed):
    session, reference = both(policy | {"audit_rate": audit_rate, "delta": 0.4}, seed)
    rng, rows = np.random.default_rng(seed), stream(policy, 1100, seed + 1, range(450, 620))
    issued, labelled = 0, []
    while issued < len(rows):
        new = rows[issued : (issued := issued + rng.choice([1, 20, 90]))]
        assert [own["decision"] for own in session.issue(new)] == list(map(reference.issue, new))
        # Now and then an automatic step gets a label too.
        open_steps = [n for n, own in enumerate(reference.steps, 1) if own.case.truth is None]
        chosen = [
            n
            for n in rng.permutation(open_steps).tolist()
            if rng.random() < (0.03 if reference.steps[n - 1].decision == "automatic" else 0.8)
        ]
        if chosen and rng.random() < 0.3:
            session.erase(lost := chosen.pop())
            reference.label(lost, LOST)
        if chosen:
            session.label({n: rows[n - 1]["label"] for n in chosen})
        for number in sorted(chosen):
            reference.label(number, rows[number - 1]["label"])
        if labelled := labelled + chosen:
            number, other = rng.choice(labelled[-40:]).item(), rows[rng.integers(1100)]["label"]
            session.correct(number, other)
            reference.label(number, other)
        check(session, reference)


@pytest.mark.parametrize("policy", POLICIES, ids=["plain", "miss", "probation", "numbers"])
def test_a_session_pauses_opens_again_and_does_not_mind_how_rows_are_batched(policy):
    policy, rows = (
        policy | {"audit_rate": 0.4, "delta": 0.4},
        stream(policy, 1600, 5, range(600, 680)),
    )
    (whole, reference), (parts, _) = both(policy), both(policy)
    steps, expected = whole.observe(rows), []
    for number, row in enumerate(rows, 1):
        expected.append(reference.issue(row))
        reference.label(number, row["label"])
    assert [step["decision"] for step in steps] == expected
    check(whole, reference)
    kinds = [event[0] for event in reference.events]
    assert kinds[0] == "opened" and "opened" in kinds[kinds.index("paused") :]

    in_parts = [
        step for at in range(0, 600, 37) for step in parts.observe(rows[at : min(at + 37, 600)])
    ]
    for number, row in enumerate(rows[600:800], 601):
        in_parts.append(parts.issue([row])[0] | parts.label({number: row["label"]})[0])
    assert in_parts + parts.observe(rows[800:]) == steps
    assert parts.figures == whole.figures and parts.log.events == whole.log.events


def test_a_long_stretch_looks_at_its_latest_rows_only():
    policy = {
        "false_discovery_rate": 0.9,
        "miss_rates": {"c": 0.3},
        "audit_rate": 1,
        "probation": True,
    }
    session, reference = both(policy)
    # The first rows have such sure misses that the floor stays high until they are left out.
    rows = [{"a": 1, "b": 0, "c": 0, "label": "c"}] * 300 + stream({}, 2000, 2)
    session.observe(rows)
    for number, row in enumerate(rows, 1):
        reference.issue(row)
        reference.label(number, row["label"])
    check(session, reference)
    assert reference.looks == 8 and reference.events[0][:2] == ("opened", 1472)


def test_a_look_waits_for_its_very_last_label():
    session, _ = both(POLICIES[0] | {"probation": True})
    rows = stream({}, 400, 1)
    session.issue(rows)
    session.label({n: row["label"] for n, row in enumerate(rows, 1) if n != 3})
    assert session.automation["next_look"] == {"needs": 100, "labelled": 99}
    assert (
        not session.automation["open"]
        and "on probation" in session.figures["warnings"][0]["detail"]
    )
    session.label({3: rows[2]["label"]})
    assert session.automation["next_look"] == {"needs": 800, "labelled": 400}
    assert session.automation["open"]


def test_only_sampled_steps_join_the_calibration_set():
    (session, reference), rows = both(POLICIES[0] | {"audit_rate": 0.3}), stream({}, 300, 1)
    steps, plain = session.observe(rows), Driven(session.predictor)
    sampled = [reference_session.draw(reference.salt, 0, n) <= 0.3 for n in range(1, 301)]
    assert [step["counted"] for step in steps] == sampled
    alone = plain.observe([row for row, own in zip(rows, sampled, strict=True) if own])
    assert [own["e_value"] for own in steps if own["counted"]] == [own["e_value"] for own in alone]
    for name in ("count", "average", "error_rate", "drift"):
        assert session.figures[name] == plain.figures[name]


def test_the_draws_follow_the_seed_and_never_the_rows():
    def sampled(seed, rows_seed):
        session, _ = both(POLICIES[0] | {"audit_rate": 0.2}, seed)
        return [step["counted"] for step in session.observe(stream({}, 1000, rows_seed))]

    assert sampled(1, 1) == sampled(1, 2) != sampled(2, 1) and 160 < sum(sampled(1, 1)) < 240


def test_with_entities_only_a_new_ones_first_step_tests_or_calibrates():
    def rows_of(count, seed):
        rng, rows = np.random.default_rng(seed), stream({}, count, seed)
        return [
            row | {"patient": f"p{rng.integers(40 * seed, 900)}" if n % 9 else None}
            for n, row in enumerate(rows)
        ]

    training, rows = rows_of(60, 1), rows_of(700, 2)
    predictor = data.fit_rows(training, learner="probabilities", entity_column="patient")
    policy = POLICIES[0] | {"probation": True, "audit_rate": 0.5}
    known = [row["patient"] for row in training]
    reference = reference_session.Session([], policy, LABELS, predictor.salt, 0, known)
    session = Driven(predictor, policy=policy)
    steps = [step for at in range(0, 700, 50) for step in session.observe(rows[at : at + 50])]
    for number, row in enumerate(rows, 1):
        reference.issue(row)
        reference.label(number, row["label"])
    check(session, reference)
    counted = [own.is_sampled and own.is_test_row for own in reference.steps]
    assert [step["counted"] for step in steps] == counted and reference.is_open
    assert session.figures["input_drift"] is None and session.figures["repeats"] > 100


@pytest.mark.parametrize(
    ("audit_rate", "broken", "verdict"),
    [(1, range(0), "within"), (0.01, range(0), "cannot_tell"), (0.5, range(400), "over")],
)
def test_the_verdict_says_only_what_the_bounds_show(audit_rate, broken, verdict):
    policy = POLICIES[1] | {"audit_rate": audit_rate, "false_discovery_rate": 0.25}
    (session, _), rows = both(policy), stream(policy, 400, 1, broken)
    session.issue(rows)
    assert session.automation["verdict"] == "cannot_tell"
    session.label({n: rows[n - 1]["label"] for n in session.log.waiting()})
    parts = [session.automation, session.automation["protected_labels"]["c"]]
    assert [part["verdict"] for part in parts] == [verdict] * 2


def test_a_miss_rate_is_not_called_broken_because_its_misses_were_labelled_first():
    policy = {"false_discovery_rate": 0.3, "miss_rates": {"c": 0.3}, "audit_rate": 1}
    (session, _), rows = both(policy), stream(policy, 400, 1)
    accepted = [own for own in session.issue(rows) if own["decision"] == "audit"]
    session.label(
        {s["step"]: "c" for s in accepted if s["proposal"] != rows[s["step"] - 1]["label"] == "c"}
    )
    figures = session.automation["protected_labels"]["c"]
    assert figures["wrong_at_least"] > 0 and figures["verdict"] == "cannot_tell"
    session.label({n: rows[n - 1]["label"] for n in session.log.waiting()})
    assert session.automation["protected_labels"]["c"]["verdict"] == "within"


def test_a_report_gives_each_period_the_figures_of_its_own_steps():
    session, reference = both(POLICIES[1] | {"audit_rate": 0.3})
    rows, sizes = stream({}, 400, 1), []
    for at, day in enumerate(["01-30", "01-31", "02-03", "02-04"]):
        session.time = f"2030-{day}T23:59:59Z"
        sizes += [len(own["prediction_set"]) for own in session.issue(rows[100 * at :][:100])]
    list(map(reference.issue, rows))
    session.label({n: rows[n - 1]["label"] for n in reference.waiting()[5:]})
    for number in reference.waiting()[5:]:
        reference.label(number, rows[number - 1]["label"])
    own, every = require_policy(SessionState.load(session.log.record["state"])), reference.steps
    for by, starts in {
        "day": {"01-30": (0, 100), "01-31": (100, 200), "02-03": (200, 300), "02-04": (300, 400)},
        "week": {"01-28": (0, 300), "02-04": (300, 400)},
        "month": {"01-01": (0, 200), "02-01": (200, 400)},
    }.items():
        for period, (start, ends) in zip(
            report_by(by, own, session.log), starts.items(), strict=True
        ):
            reference.steps = every[slice(*ends)]
            expected = reference.figures()
            assert period["start"] == f"2030-{start}"
            assert period["mean_set_size"] == pytest.approx(np.mean(sizes[slice(*ends)]))
            for name in ("steps", "waiting", "accepted", "wrong_at_least", "wrong_at_most"):
                assert period[name] == expected[name]
            assert (
                expected["protected_labels"]["c"].items() <= period["protected_labels"]["c"].items()
            )


def test_it_warns_while_audits_wait():
    (session, _), rows = both(POLICIES[0] | {"audit_rate": 0.5}), stream({}, 100, 1)
    session.issue(rows)
    assert data.codes(session.figures["warnings"]) == {"audits_waiting"}
    session.label({n: rows[n - 1]["label"] for n in session.log.waiting()})
    assert session.figures["warnings"] == []


def test_it_warns_when_one_old_step_holds_up_a_look():
    (session, _), rows = both(POLICIES[0] | {"audit_rate": 1}), stream({}, 300, 1)
    session.issue(rows)
    session.label({n: rows[n - 1]["label"] for n in range(2, 301)})
    [warning] = session.figures["warnings"]
    assert warning["code"] == "look_held_up" and "lacks 1 label," in warning["detail"]
    session.label({1: rows[0]["label"]})
    assert "look_held_up" not in data.codes(session.figures["warnings"])


@pytest.mark.parametrize("policy", [None, POLICIES[0]])
def test_less_sure_rows_ring_an_alarm_with_no_label_and_pause_nothing(policy):
    session = Driven(fitted(False)[0], policy=policy)
    session.issue(stream({}, 300, 1))
    assert not session.figures["input_drift"]["alarm"]
    session.issue(data.probability_rows(100, 2, sharpness=5))
    event, alarm_at = session.log.events[-1], session.figures["input_drift"]["alarm_at"]
    assert 300 < alarm_at < 340 and (event["type"], event["step"]) == (
        "input_drift_alarm",
        alarm_at,
    )
    assert not policy or session.automation["open"]


def test_wider_scales_ring_that_alarm_for_numbers():
    session = Driven(fitted(True)[0])
    session.issue(rows := data.own_model_rows(300, 1))
    session.issue([row | {"spread": 3 * row["spread"]} for row in rows])
    assert 300 < session.figures["input_drift"]["alarm_at"] < 350


@pytest.mark.parametrize(
    ("spec", "settings", "code"),
    [
        ({"learner": "nearest_neighbors"}, {}, "no_policy_for_full"),
        (data.QUICK, {"set_rule": "adaptive"}, "no_policy_for_adaptive"),
        (data.QUICK, {"policy": {"rates": {"z": 0.1}, "probation": True}}, "unknown_label"),
    ],
)
def test_a_session_that_could_not_keep_its_policy_is_refused(spec, settings, code):
    predictor = data.fit_rows(data.make_rows(60), **spec)
    with pytest.raises(InvalidInput) as refusal:
        Driven(predictor, **{"policy": {}} | settings)
    assert refusal.value.code == code
