import gc
from functools import partial

import numpy as np
import pytest

from epredict.conformal import Calibration
from epredict.errors import Unreadable
from epredict.predictors import (
    IdColumn,
    MemoryLog,
    NewRows,
    Session,
    SessionSettings,
    SessionState,
    SetOptions,
    erase_step,
    observe_steps,
    work_out,
)
from tests.support import data, reference
from tests.support.data import fit_rows, make_rows, probability_rows, stream
from tests.support.sessions import Driven


@pytest.mark.parametrize(
    "spec",
    [
        {},
        {"group_by": ["sex", "label"]},
        {"groups": [{"name": "heavy", "weight_column": "weight"}]},
    ],
)
def test_each_step_equals_a_fit_on_all_rows_so_far(spec):
    spec = spec | {"learner": "probabilities", "smoothing": 0.01}
    first, later = probability_rows(30), probability_rows(12, seed=1)
    later[4]["sex"] = later[8]["sex"] = "new"
    _, recorded = stream(fit_rows(first, **spec), later)
    refits = (fit_rows(first + later[:place], **spec) for place in range(12))
    expected = [
        data.true_e_values(refit, [row]).item() for refit, row in zip(refits, later, strict=True)
    ]
    assert [step.e_value for step in recorded] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("spec", [{}, {"group_by": ["colour"]}])
def test_the_bag_of_a_full_predictor_grows(spec):
    first, later = make_rows(30), make_rows(6, seed=1)
    _, recorded = stream(fit_rows(first, learner="svm", **spec), later)
    refit = fit_rows(first + later[:5], learner="svm", **spec)
    np.testing.assert_allclose(
        list(recorded[5].issued["e_values"].values()),
        data.predict(refit, later[5:]).e_values[0],
        rtol=1e-8,
    )


def test_conformal_sets_rank_against_the_grown_calibration_set():
    first, later = probability_rows(10), probability_rows(60, seed=1)
    predictor = fit_rows(first, learner="probabilities", smoothing=0.01)
    session, recorded = stream(predictor, later, options=SetOptions(0.2, "conformal"))
    scores = [reference.score(row[row["label"]], 0.01, 3) for row in first + later]
    kept = [reference.conformal_keeps([scores[:n]], [scores[n]], [1], 0.2) for n in range(10, 70)]
    assert [step.label in step.issued["prediction_set"] for step in recorded] == kept
    assert session.totals.errors == kept.count(False)


@pytest.mark.parametrize("rule", ["bb", "conformal", "conformal_randomized"])
def test_a_long_batch_gives_the_same_bits_as_single_rows(rule):
    predictor, options = fit_rows(make_rows(40), **data.QUICK), SetOptions(0.2, rule)
    # More than are recorded at once. Repeats make ties, and the last label is unknown.
    rows = make_rows(70, seed=1) * 15 + make_rows(3, labels=["new"])
    assert_same_as_single_rows(predictor, rows, options)


@pytest.mark.parametrize(
    ("rule", "groups"),
    [
        ("bb", {"group_by": ["colour", "label"]}),
        ("conformal", {"group_by": ["colour", "label"]}),
        ("conformal_randomized", {"groups": [{"name": "high", "where": {"x": {"min": 1}}}]}),
        ("bb", {"groups": [{"name": "weighted", "weight_column": "weight"}]}),
        ("bb", {"group_by": ["ward"], "features": ["x"]}),
    ],
)
def test_so_does_a_batch_with_groups(rule, groups):
    """New values, labels and combinations come in the middle. The wards outgrow one solver."""
    first = [row | {"ward": at % 18} for at, row in enumerate(make_rows(40))]
    rows = make_rows(40, seed=1) * 3
    rows[50:50] = [rows[0] | {"colour": "teal"}, rows[1] | {"label": "new"}] * 2
    rows = [row | {"ward": at % (18 if at < 60 else 24)} for at, row in enumerate(rows)]
    predictor = fit_rows(first, **data.QUICK, **groups)
    assert_same_as_single_rows(predictor, rows, SetOptions(0.3, rule))


def assert_same_as_single_rows(predictor, rows, options):
    together, outcomes = stream(predictor, rows, options=options)
    singly = Session.begin(
        predictor, SessionSettings(epsilon=options.epsilon, set_rule=options.rule, seed=0)
    )
    for row, expected in zip(rows, outcomes, strict=True):
        singly.admit(batch := predictor.read([row], labelled=True))
        [outcome] = singly.observe(batch)
        np.testing.assert_equal(outcome, expected)
    np.testing.assert_equal(singly.record()["state"], together.record()["state"])


@pytest.mark.parametrize("kind", data.KINDS, ids=data.kind_id)
def test_a_session_leaves_its_predictor_unchanged(kind):
    predictor, rows = fit_rows(make_rows(40), **kind, group_by=["colour"]), make_rows(5, seed=1)
    before = data.predict(predictor, rows).e_values
    stream(predictor, rows)
    assert np.array_equal(data.predict(predictor, rows).e_values, before)


@pytest.mark.parametrize("learner", ["probabilities", "nearest_neighbors"])
def test_drift_p_values_are_uniform_without_drift(learner):
    _, recorded = stream(
        fit_rows(probability_rows(50), learner=learner), probability_rows(1500, seed=1)
    )
    p_values = np.sort([step.p_value for step in recorded])
    assert np.abs(p_values - np.linspace(0, 1, 1500)).max() < 1.63 / np.sqrt(1500)


def test_sessions_with_different_seeds_have_independent_draws():
    """All these rows tie, so each p-value is its draw."""
    rows = [{"a": 0.5, "b": 0.5, "label": label} for label in "ab" * 200]
    predictor = fit_rows(rows[:10], learner="probabilities")
    first, again, other = (
        [step.p_value for step in stream(predictor, rows, seed=seed)[1]] for seed in (1, 1, 2)
    )
    assert first == again and abs(np.corrcoef(first, other)[0, 1]) < 3 / np.sqrt(400)


def test_the_alarm_is_rare_without_drift_and_rings_with_it():
    rows, rung = probability_rows(6000), 0
    for start in range(0, 6000, 150):
        predictor = fit_rows(rows[start : start + 50], learner="probabilities")
        rung += (
            stream(predictor, rows[start + 50 : start + 150], delta=0.1)[0].totals.alarm_at
            is not None
        )
    assert rung <= 0.1 * 40
    stale = rows[:100] + [row | {"label": "a"} for row in rows[100:300]]
    assert 100 < stream(predictor, stale)[0].totals.alarm_at < 200


def test_a_newer_session_is_refused():
    session, _ = stream(fit_rows(probability_rows(9), learner="probabilities"), probability_rows(1))
    stored = session.record()["state"]
    assert SessionState.load(stored).totals.count == 1
    with pytest.raises(Unreadable, match="newer"):
        SessionState.load(stored | {"version": stored["version"] + 1})


def test_a_step_erased_in_memory_gives_up_its_id_and_keeps_its_score():
    predictor = fit_rows(probability_rows(40), learner="probabilities", group_by=["sex"])
    rows, wanted = probability_rows(12, 1), SessionSettings(set_rule="conformal", seed=0)

    def apply(log, action):
        reply, writes = work_out(action, Session(predictor, log), "now")
        log.save(writes)
        return reply

    def observe(log, rows, ids):
        new = NewRows.of(predictor.read(rows, labelled=True), IdColumn("id", list(ids)))
        return apply(log, partial(observe_steps, new))["session"]

    whole, erased = (MemoryLog(Session.begin(predictor, wanted).record()) for _ in range(2))
    assert observe(whole, rows[:6], "abcdef") == observe(erased, rows[:6], "abcdef")
    apply(erased, partial(erase_step, 2))
    assert observe(whole, rows[6:], "ghijkl") == observe(erased, rows[6:], "bhijkl")


@pytest.mark.parametrize("spec", [{}, {"group_by": ["colour"]}])
@pytest.mark.parametrize("policy", [None, {"false_discovery_rate": 0.2}])
@pytest.mark.parametrize("rule", ["bb", "conformal"])
def test_a_write_frees_the_scores_of_the_one_before_without_the_collector(spec, policy, rule):
    predictor = data.fit_rows(data.make_rows(200), **data.QUICK, **spec)
    session = Driven(predictor, set_rule=rule, policy=policy)
    gc.collect()
    gc.disable()
    try:
        before = count_calibrations()
        for seed in range(1, 5):
            session.observe(data.make_rows(20, seed))
        assert count_calibrations() - before == (rule == "conformal")
    finally:
        gc.enable()


def count_calibrations():
    return sum(type(own) is Calibration for own in gc.get_objects())
