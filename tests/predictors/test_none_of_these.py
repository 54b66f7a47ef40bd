"""A reviewer's "none of these" for a number is a miss, and gives the calibration set nothing."""

import pytest

from epredict.errors import InvalidInput
from epredict.predictors.sessions import replaying
from tests.predictors.test_correcting import close, history
from tests.support import data
from tests.support.sessions import Driven

NONE = "none of these"
KINDS = {
    "bb": ({}, {}),
    "conformal": ({}, {"set_rule": "conformal"}),
    "adaptive": ({}, {"set_rule": "adaptive", "epsilon": 0.2}),
    "groups": ({"group_by": ["colour"]}, {"set_rule": "conformal", "epsilon": 0.2}),
    "fuzzy": ({"groups": [{"name": "w", "weight_column": "weight"}]}, {}),
}


@pytest.fixture(params=KINDS)
def two_sessions(request, monkeypatch):
    monkeypatch.setattr(replaying, "BLOCK_STEPS", 16)
    spec, settings = KINDS[request.param]
    predictor = data.fit_rows(data.number_rows(200), **data.QUICK_REGRESSION, **spec)
    return Driven(predictor, **settings), Driven(predictor, **settings)


def test_later_intervals_are_those_of_a_session_that_never_had_the_rows(two_sessions):
    (mixed, plain), rows = two_sessions, data.number_rows(70, seed=1)
    # The second has a colour of its own, and so may bring a group that stays empty.
    odd = {0: {}, 17: {"colour": "mauve"}, 18: {}, 59: {}}
    mixed.issue(sent := [row | odd.get(at, {}) for at, row in enumerate(rows[:60])])
    mixed.label({at + 1: NONE if at in odd else row["label"] for at, row in enumerate(sent)})
    plain.issue(kept := [row for at, row in enumerate(sent) if at not in odd])
    plain.label({number: row["label"] for number, row in enumerate(kept, 1)})
    errors = [own.figures["error_rate"] * own.figures["count"] for own in two_sessions]
    assert mixed.figures["count"] == 60 and errors[0] == pytest.approx(errors[1] + len(odd))
    mixed.erase(18)
    for row in [*rows[60:], rows[0] | {"colour": "mauve"}]:
        # As after a restart, with the scores read from the log.
        mixed.replayed = None
        [own], [expected] = mixed.observe([row]), plain.observe([row])
        assert own["interval"] == close(expected["interval"])
        assert own["e_value"] == close(expected["e_value"])


def test_it_can_be_corrected_to_a_number_and_a_number_to_it(two_sessions):
    (mended, clean), rows = two_sessions, data.number_rows(70, seed=1)
    right = {n: row["label"] for n, row in enumerate(rows[:60], 1)} | {20: NONE, 31: NONE}
    slips = {7: NONE, 31: 1011, 55: " None of these"}
    for session, labels in ((mended, right | slips), (clean, right)):
        session.issue(rows[:60])
        session.label(labels)
        session.erase(20)
    for number in slips:
        mended.correct(number, right[number])
    assert mended.figures == close(clean.figures) and history(mended) == close(history(clean))
    expected = close(clean.observe(rows[60:]))
    assert mended.observe(rows[60:65]) == expected[:5]
    mended.replayed = None
    assert mended.observe(rows[65:]) == expected[5:]


@pytest.mark.parametrize("tolerance", [{"absolute": 50}, {"relative": 0.99, "absolute": 50}])
def test_no_tolerance_makes_it_right(tolerance):
    predictor = data.fit_rows(data.number_rows(900), **data.QUICK_REGRESSION)
    policy = {"false_discovery_rate": 0.1, "audit_rate": 1, "tolerance": tolerance}
    session = Driven(predictor, policy=policy)
    steps = session.observe([row | {"label": NONE} for row in data.number_rows(30, seed=1)])
    audits = sum(step["decision"] == "audit" for step in steps)
    assert session.automation["found_wrong"] == audits > 0 and session.automation["pauses"] == 1


def test_the_adaptive_guarantee_says_that_its_bound_leaves_it_out():
    predictor = data.fit_rows(data.number_rows(200), **data.QUICK_REGRESSION)
    session, rows = Driven(predictor, set_rule="adaptive"), data.number_rows(60, seed=1)
    session.observe(rows[:30] + [row | {"label": NONE} for row in rows[30:]])
    assert session.figures["error_rate"] > session.figures["error_bound"]
    assert f"{NONE!r} are left out of that share" in session.figures["guarantee"]


def test_a_gaussian_session_refuses_it():
    spec = data.REGRESSION | {"learner": "gaussian", "features": ["x"]}
    session = Driven(data.fit_rows(data.number_rows(50), **spec))
    session.issue(data.number_rows(1, seed=1))
    with pytest.raises(InvalidInput, match="Erase the step"):
        session.label({1: NONE})
