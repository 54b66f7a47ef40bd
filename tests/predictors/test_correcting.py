"""A corrected session is the one that had the right label all along."""

import pytest

from epredict.errors import Conflict, NotFound
from epredict.predictors import Overtaken, figures_after
from epredict.predictors.sessions import replaying
from tests.support import data
from tests.support.sessions import Driven

OWN = {"learner": "probabilities"}
KINDS = {
    "bb": (data.make_rows, data.QUICK, {}),
    "conformal": (data.make_rows, data.QUICK, {"set_rule": "conformal"}),
    "adaptive": (data.probability_rows, OWN, {"set_rule": "adaptive", "epsilon": 0.2}),
    "by label": (
        data.probability_rows,
        OWN | {"group_by": ["label", "sex"]},
        {"set_rule": "conformal"},
    ),
    "fuzzy": (
        data.probability_rows,
        OWN | {"groups": [{"name": "w", "weight_column": "weight"}]},
        {},
    ),
    "numbers": (data.number_rows, data.QUICK_REGRESSION, {"set_rule": "conformal"}),
    "bag": (data.make_rows, {"learner": "nearest_neighbors"}, {}),
    "gaussian": (
        data.number_rows,
        data.REGRESSION | {"learner": "gaussian", "features": ["x"]},
        {},
    ),
    "deciding": (
        data.probability_rows,
        OWN,
        {"policy": {"false_discovery_rate": 0.3, "audit_rate": 1}},
    ),
}


def close(value):
    if isinstance(value, dict):
        return {key: close(own) for key, own in value.items()}
    if isinstance(value, list):
        return list(map(close, value))
    return pytest.approx(value, rel=1e-7) if isinstance(value, float) else value


def history(session):
    items = figures_after(session.log, range(1, session.figures["count"] + 1))
    names = "step", "e_value", "average", "capped_average", "error_rate", "log10_martingale"
    return [{name: item[name] for name in names} for item in items]


@pytest.mark.parametrize(("make", "spec", "settings"), KINDS.values(), ids=KINDS)
def test_every_figure_and_later_answer_is_as_if_the_slip_never_was(
    make, spec, settings, monkeypatch
):
    monkeypatch.setattr(replaying, "BLOCK_STEPS", 16)
    predictor, rows = data.fit_rows(make(200), **spec), make(70, seed=1)
    right = {number: row["label"] for number, row in enumerate(rows[:60], 1)}
    slips = {7: 1011, 31: -50} if "task" in spec else {7: "typo", 31: "ab"[right[31] == "a"]}
    mended, clean = Driven(predictor, **settings), Driven(predictor, **settings)
    for session, labels in ((mended, right | slips), (clean, right)):
        session.issue(rows[:60])
        session.label(labels | ({} if "task" in spec else {12: "other", 40: "another"}))
        for number in (3, 12, 45) if predictor.engine.keeps_scores else ():
            session.erase(number)
    assert mended.figures["average"] != pytest.approx(clean.figures["average"])
    for number in slips:
        [step] = mended.correct(number, right[number])
    assert step["e_value"] == pytest.approx(history(clean)[30]["e_value"])
    assert mended.figures == close(clean.figures) and history(mended) == close(history(clean))
    expected = close(clean.observe(rows[60:]))
    assert mended.observe(rows[60:65]) == expected[:5]
    # As after a restart, with the scores read from the log.
    mended.replayed = None
    assert mended.observe(rows[65:]) == expected[5:]


def test_work_done_ahead_holds_although_steps_and_other_corrections_come_meanwhile():
    predictor, rows = data.fit_rows(data.probability_rows(200), **OWN), data.probability_rows(90, 1)
    ahead, plain = (Driven(predictor, **KINDS["deciding"][2]) for _ in range(2))
    for session in (ahead, plain):
        session.observe(rows[:30])
        first, second = session.correction(5, "z"), session.correction(9, "y")
        for correction in (first, second) if session is ahead else ():
            correction.catch_up(session.log)
        session.observe(rows[30:60])
        session.apply(first)
        session.observe(rows[60:])
        session.apply(second)
    assert ahead.figures == plain.figures and history(ahead) == history(plain)
    assert ahead.log.record == plain.log.record


def test_work_done_ahead_does_not_repeat_a_pause_that_came_meanwhile():
    predictor = data.fit_rows(data.probability_rows(900, sharpness=0.05), **OWN)
    session, rows = (
        Driven(predictor, policy={"audit_rate": 1}),
        data.probability_rows(60, 1, sharpness=0.05),
    )
    session.observe(rows[:30])
    (correction := session.correction(5, "none of these")).catch_up(session.log)
    session.observe([row | {"label": "none of these"} for row in rows[30:]])
    before = session.automation
    session.apply(correction)
    assert before["pauses"] == session.automation["pauses"] == 1
    assert before["next_look"] == session.automation["next_look"]


def test_only_a_correction_that_changes_its_past_undoes_work_done_ahead():
    predictor, rows = data.fit_rows(data.probability_rows(200), **OWN), data.probability_rows(40, 1)
    session = Driven(predictor, policy={"false_discovery_rate": 0.3, "audit_rate": 0.5})
    steps = session.observe(rows)
    counted, others = ([s["step"] for s in steps if s["counted"] is own] for own in (True, False))
    first, second = (session.correction(number, "z") for number in counted[:2])
    for correction in (first, second):
        correction.gives_way = True
        correction.catch_up(session.log)
    session.correct(others[0], "z")
    session.apply(first)
    with pytest.raises(Overtaken):
        session.apply(second)


def test_an_engine_from_before_a_correction_is_not_used_after_it():
    predictor, rows = data.fit_rows(data.probability_rows(40), **OWN), data.probability_rows(60, 1)
    one, other = (Driven(predictor, set_rule="conformal") for _ in range(2))
    for session in (one, other):
        session.observe(rows[:20])
        stale = session.replayed
        session.correct(4, "z")
    other.replayed = stale
    assert one.observe(rows[20:]) == other.observe(rows[20:])


def test_corrections_can_stop_an_alarm_and_ring_it_again():
    predictor = data.fit_rows(data.probability_rows(300), **OWN)
    session, rows = Driven(predictor), data.probability_rows(8, 1)
    session.observe([row | {"label": "z"} for row in rows])
    assert session.figures["drift"]["alarm"]
    for number, row in enumerate(rows, 1):
        session.correct(number, row["label"])
    assert not session.figures["drift"]["alarm"]
    for number in range(1, 9):
        session.correct(number, "z")
    assert [event["type"] for event in session.log.events] == ["drift_alarm"] * 2


def test_corrections_that_show_errors_pause_a_session():
    predictor = data.fit_rows(data.probability_rows(900, sharpness=0.05), **OWN)
    session = Driven(predictor, policy={"audit_rate": 1})
    steps = session.observe(data.probability_rows(30, 1, sharpness=0.05))
    for step in [own for own in steps if own["decision"] == "audit"][:8]:
        session.correct(step["step"], "none of these")
    assert session.automation["pauses"] == 1 and session.automation["found_wrong"] >= 8


def test_what_cannot_be_corrected_is_refused():
    session = Driven(data.fit_rows(data.make_rows(60), learner="nearest_neighbors"))
    session.observe(data.make_rows(3, 1))
    session.issue(data.make_rows(1, 2))
    session.erase(1)
    for step, code in ((1, "step_erased"), (2, "cannot_recount"), (4, "no_label_yet")):
        with pytest.raises(Conflict) as refusal:
            session.correct(step, "z")
        assert refusal.value.code == code
    for step in (-1, 0, 5):
        with pytest.raises(NotFound, match="has 4 steps"):
            session.correct(step, "z")
