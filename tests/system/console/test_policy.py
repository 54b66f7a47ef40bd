"""Setting a policy, seeing what it would have done, and starting a session from it."""

import re

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.examples import CLAIMS_FIT, LABELS, claim_rows, csv_file
from tests.system.console.gestures import choose_file, follow, open_page, press
from tests.system.console.sights import card, column, figure, fitted, id_in_address


def open_policy(page, server, predictor):
    open_page(page, server, f"predictors/{predictor['id']}/policy", "Set the policy")


def tick(page, question, label, checked=True):
    page.get_by_role("group", name=question).get_by_label(label, exact=True).set_checked(checked)


def expect_trial(page, server, predictor, policy, **rows):
    """The page shows what the service finds of that policy."""
    body = {"policy": {"standing": True, **policy}, **(rows or {"held_out": True})}
    found = server.post(f"/v1/predictors/{predictor['id']}/evaluate", **body)["decisions"]
    trial = card(page, "What it would have done")
    expect(trial).to_contain_text(found["guarantee"])
    expect(trial).to_contain_text(f"{found['accepted_count']} of {found['count']} rows")
    return found


def started(page, server):
    press(page, "Start deciding")
    expect(card(page, "Over time")).to_be_visible()
    return server.get(f"/v1/sessions/{id_in_address(page)}")


def test_the_verdict_leads_with_the_errors_and_the_most_missed_label(page, server, claims):
    open_page(page, server, f"predictors/{claims['id']}", "The three rules")
    found = claims["evaluation"]["decisions"]
    missed = found["by_true_label"]["fraud"]["missed"]
    expect(page.locator(".verdict h2")).to_have_text(
        f"In a test, {found['wrong']:.1%} of its automatic answers were wrong, and it missed "
        f"{missed:.1%} of the true “fraud” cases"
    )
    page.get_by_text("The chart's numbers").click()
    numbers = page.get_by_role("region", name="The chart's numbers")
    expect(numbers.get_by_role("row", name=re.compile("^5%"))).to_contain_text(
        f"{found['wrong']:.1%}"
    )
    importance = sorted(claims["evaluation"]["importance"], key=lambda one: -one["share"])
    expect(column(card(page, "What it leans on"), "Column")).to_have_text(
        [one["column"] for one in importance]
    )
    expect(card(page, "Settings")).to_contain_text("amount, delay, region")


def test_the_answers_make_the_policy_of_the_trial_and_of_the_session(page, server, claims):
    open_policy(page, server, claims)
    tick(page, "Which answers may be automatic?", "fraud", False)
    page.get_by_role("slider").press("ArrowRight")
    tick(page, "What must not be missed?", "fraud")
    page.get_by_label("Missed at most").fill("14")
    page.get_by_label("Missed at most").blur()
    policy = {"false_discovery_rate": 0.1, "never_labels": ["fraud"], "miss_rates": {"fraud": 0.14}}
    found = expect_trial(page, server, claims, policy)
    fraud = found["by_true_label"]["fraud"]
    assert found["accepted_count"] and fraud["wrong_count"]
    expect(page.get_by_role("row", name="fraud")).to_contain_text(
        f"{fraud['missed']:.1%} ({fraud['wrong_count']})"
    )
    expect(page.get_by_text("independent draws from one source, with no new")).to_be_visible()

    page.reload()
    expect_trial(page, server, claims, policy)
    page.get_by_label("Share to audit").select_option("20%")
    page.get_by_label("Name of the session").fill("from-the-policy")
    session = started(page, server)
    assert session["policy"].items() >= (policy | {"audit_rate": 0.2, "probation": False}).items()
    assert (session["name"], session["id_column"]) == ("from-the-policy", "claim_id")

    page.go_back()
    page.get_by_label("Name of the session").fill("from-the-policy")
    press(page, "Start deciding")
    press(page.get_by_role("dialog", name="A session has the name"), "Cancel")
    assert server.get("/v1/sessions/from-the-policy")["id"] == session["id"]


def test_each_answer_can_have_its_own_limit_and_other_rows_can_test_it(page, server, claims):
    open_policy(page, server, claims)
    page.get_by_label("Give each answer its own limit").check()
    page.get_by_label("settled as “fraud”").fill("")
    page.get_by_label("Other rows").check()
    expect(page.get_by_role("alert")).to_contain_text("settled as “fraud”")
    page.get_by_label("settled as “fraud”").fill("29")
    page.get_by_label("settled as “fraud”").blur()
    rows = claim_rows(120, seed=9)
    choose_file(page, csv_file("trial.csv", rows))
    expect_trial(page, server, claims, {"rates": {"fraud": 0.29, "honest": 0.05}}, rows=rows)

    for label in claims["labels"]:
        tick(page, "Which answers may be automatic?", label, False)
    expect(page.get_by_role("alert")).to_have_text(
        "Tick at least one answer that may be automatic."
    )


def test_labels_with_markup_or_odd_names_reach_the_policy(page, server, predictor):
    open_policy(page, server, predictor)
    page.get_by_label("Give each answer its own limit").check()
    session = started(page, server)
    assert session["policy"]["rates"] == dict.fromkeys(LABELS, 0.05)
    expect(card(page, "The policy").get_by_role("row")).to_have_count(5)
    expect(page.get_by_role("heading", name="Not open yet")).to_be_visible()


def test_a_number_is_settled_within_a_tolerance(page, server, amounts):
    open_page(page, server, f"predictors/{amounts['id']}", "The tightest rule in detail")
    tightest = amounts["evaluation"]["trade_offs"]["rules"][-1]
    expect(figure(page, "Coverage")).to_have_text(f"{tightest['coverage']:.1%}")
    expect(page.locator(".verdict h2")).to_contain_text(f"{tightest['coverage']:.1%}")

    follow(page, "Set the policy")
    page.get_by_label("Within (its units)").fill("4")
    page.get_by_label("Within (%)").fill("")
    page.get_by_role("slider").press("ArrowRight")
    policy = {"false_discovery_rate": 0.1, "tolerance": {"absolute": 4}}
    assert expect_trial(page, server, amounts, policy)["accepted_count"]
    assert started(page, server)["policy"]["tolerance"]["absolute"] == 4


def test_too_few_calibration_rows_lead_to_a_fit_with_more(page, server):
    rows = claim_rows(250, gap=3)
    few = server.fit(rows, label_column="kind", holdout_fraction=0.2, **data.QUICK)
    open_policy(page, server, few)
    slider, trial = page.get_by_role("slider"), card(page, "What it would have done")
    usual = slider.input_value()
    slider.press("Home")
    expect(trial).to_contain_text("cannot give that many")
    expect(page.get_by_role("button", name="calibrate")).to_have_count(0)
    slider.fill(usual)
    expect(trial).to_contain_text("of 0.55 would give them")
    press(page, "Fit again, and calibrate on 55% of the rows")
    assert fitted(page, server)["calibration_sizes"] == [110]


def test_a_deleted_dataset_leaves_no_link_and_no_held_out_rows(page, server):
    orphan = server.fit(claim_rows(100), **CLAIMS_FIT)
    server.client.delete(f"/v1/datasets/{orphan['dataset_id']}").raise_for_status()
    open_page(page, server, f"predictors/{orphan['id']}", "The cautious rule in detail")
    expect(page.get_by_text("The tight rule cannot be shown in detail")).to_be_visible()
    expect(card(page, "Settings")).to_contain_text("It was deleted")
    expect(page.locator(f"a[href*='{orphan['dataset_id']}']")).to_have_count(0)
    follow(page, "Policy")
    expect(page.get_by_text("Choose labelled rows, to see")).to_be_visible()
