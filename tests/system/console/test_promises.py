"""No promise is stated more strongly than the service states it."""

import re

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.gestures import answer_file, open_page, press
from tests.system.console.sights import card, figure

NOTHING_SETTLED = "nothing is settled counts as none wrong"
PEOPLE_EQUALLY = "if a few people send many hard rows"


def shown(scope, text):
    """Only what a reader sees without unfolding anything."""
    return scope.get_by_text(text).filter(visible=True)


def watch(page, server, predictor, rows, **options):
    """Open a session that has observed the rows. Gives it, and what is said of its misses."""
    path = server.session(predictor, **options)
    session = server.post(path + "/observations", rows=rows)["session"]
    open_page(page, server, path.removeprefix("/v1/"), "Misses")
    return session, page.locator(".tiles > div:has(dt:text-is('Answers that missed')) .hint")


def stated_limit(hint):
    return float(re.search(r"most ([\d.]+)% so far", hint.inner_text())[1]) / 100


def test_a_rate_of_decisions_stands_beside_its_terms(page, server):
    plain = server.fit(data.make_rows(200), **data.QUICK)
    results = answer_file(page, plain, server, "Decide", data.make_rows(30, seed=1))
    expect(shown(results, NOTHING_SETTLED)).to_contain_text("bring no new label")
    page.get_by_role("radio", name="Row by row").check()
    expect(results).to_contain_text("90% confidence")
    for needless in (NOTHING_SETTLED, PEOPLE_EQUALLY, "within each group"):
        expect(shown(page, needless)).to_have_count(0)


def test_a_standing_rate_counts_people_and_covers_no_group(page, server):
    spec = data.QUICK | {"entity_column": "patient", "group_by": ["label"]}
    predictor = server.fit(data.patient_rows(200), **spec)
    rows = list({row["patient"]: row for row in data.patient_rows(30, seed=1)}.values())
    results = answer_file(page, predictor, server, "Decide", rows)
    expect(shown(results, "not within each group")).to_be_visible()
    expect(shown(card(page, "Tolerable error"), PEOPLE_EQUALLY)).to_be_visible()
    page.get_by_role("radio", name="Row by row").check()
    expect(shown(results, PEOPLE_EQUALLY)).to_contain_text("not within each group")


def test_the_adaptive_limit_says_that_it_leaves_out_unknown_labels(page, server, amounts):
    predictor, rows = server.fit(data.make_rows(200), **data.QUICK), data.make_rows(400, seed=1)
    strange = [row | {"label": "new"} for row in rows[:100]]
    session, hint = watch(page, server, predictor, strange + rows[100:], set_rule="adaptive")
    assert session["error_rate"] >= 0.25 > session["error_bound"]
    expect(figure(page, "Answers that missed")).to_have_text(f"{session['error_rate']:.1%}")
    expect(hint).to_contain_text("counts labels that the predictor lacks")
    assert 0 <= stated_limit(hint) - session["error_bound"] < 0.001

    page.goto("about:blank")
    _, hint = watch(page, server, predictor, strange[:3], set_rule="adaptive")
    expect(hint).to_contain_text("no limit covers those")

    open_page(page, server, f"predictors/{amounts['id']}/sessions", "Watch it in use")
    expect(shown(page, "leaves out cases answered “none of these”")).to_be_visible()
    _, hint = watch(page, server, amounts, data.number_rows(9, seed=1), set_rule="adaptive")
    expect(hint).to_contain_text("counts cases answered “none of these”. Without them, at most")


def test_a_narrow_range_is_promised_nothing(page, server):
    predictor = server.fit(data.number_rows(200), holdout_fraction=0.2, **data.QUICK_REGRESSION)
    for tab in ("", "/decide", "/predict"):
        page.goto("about:blank")
        page.goto(f"{server.url}/#/predictors/{predictor['id']}{tab}")
        expect(shown(page, "A narrow range carries no promise of its own")).to_be_visible()


def test_gaussian_promises_rest_on_its_model(page, server):
    predictor = server.fit(data.number_rows(60), learner="gaussian", **data.REGRESSION)
    rows = data.number_rows(20, seed=1)
    press(answer_file(page, predictor, server, "Predict", rows), "Row 1")
    expect(page.get_by_role("dialog")).to_contain_text("If the label is linear in the features")
    press(page, "Close")
    session, hint = watch(page, server, predictor, rows, set_rule="adaptive")
    expect(shown(page, "only if the label is linear in the features")).to_be_visible()
    expect(hint).not_to_contain_text("lacks")
    assert 0 <= stated_limit(hint) - session["error_bound"] < 0.001


def test_a_withdrawn_alarm_is_not_shown_as_a_quiet_one(page, server):
    predictor = server.fit(data.make_rows(60), learner="nearest_neighbors")
    session, _ = watch(page, server, predictor, data.make_rows(10, seed=1), seed=0)
    expect(figure(page, "Drift")).to_have_text("No alarm")
    server.client.delete(f"/v1/sessions/{session['id']}/steps/2").raise_for_status()
    expect(figure(page, "Drift")).to_have_text("Not watched")
    expect(shown(page, "A labelled row was erased")).to_be_visible()
    for promise in ("the alarm ever rings", "Its bound", "luck takes it over"):
        expect(page.get_by_text(promise)).to_have_count(0)
    open_page(page, server, "sessions", "Sessions")
    expect(page.get_by_role("row").filter(has_text="Not watched")).to_have_count(1)
