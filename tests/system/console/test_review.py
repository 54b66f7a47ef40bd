"""Reviewing: by keyboard and by touch, alone and beside others, and with a review key."""

import re

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.examples import CLAIMS_FIT, claim_rows, without
from tests.system.console.gestures import deciding, follow, lose_reply, open_page, press


def waiting_steps(server, path, rows):
    server.post(f"{path}/steps", rows=rows)
    return server.get(f"{path}/steps", waiting=True)["items"]


def begin(page, server, path, reviewer="Ada"):
    open_page(page, server, path.replace("/v1/sessions", "review"), "Who is reviewing?")
    page.get_by_label("Your name").fill(reviewer)
    press(page, "Start reviewing")


def expect_case(page, step):
    title = f"Case {step['id']}" if step.get("id") else f"Step {step['step']}"
    expect(page.get_by_role("heading", name=title, exact=True)).to_be_visible()
    expect(page.locator(".stale")).to_have_count(0)


def stored(server, path, step):
    return server.get(f"{path}/steps", offset=step["step"] - 1, limit=1)["items"][0]


def test_cases_are_answered_and_a_slip_undone_by_keyboard(page, server, claims):
    path = deciding(server, claims)
    first, second, third, fourth, *_ = waiting_steps(server, path, claim_rows(60, seed=1))
    begin(page, server, path)
    expect_case(page, first)
    values = page.get_by_role("region", name="Values")
    # The rows were sent with their labels, which would answer the question.
    expect(values.get_by_role("term")).to_have_text(["claim_id", "amount", "delay", "region"])
    expect(values).to_contain_text(str(first["row"]["amount"]))
    [explained] = server.get(f"{path}/steps", id=first["id"], explain=True)["items"]
    expect(page.locator(".reasons strong")).to_have_text(
        [r["column"] for r in explained["reasons"]]
    )

    page.keyboard.press("1")
    expect_case(page, second)
    best, now = first["prediction"]["label"], stored(server, path, first)
    assert (now["label"], now["labelled_by"]) == (best, "Ada")

    page.reload()
    expect_case(page, second)
    page.keyboard.press("u")
    expect_case(page, first)
    page.keyboard.press("2")
    expect_case(page, second)
    now = stored(server, path, first)
    assert now["label"] != best and now["corrections"][0]["old_label"] == best

    page.keyboard.press("n")
    expect_case(page, third)
    page.keyboard.press("s")
    expect_case(page, fourth)
    assert [stored(server, path, one)["label"] for one in (second, third)] == [
        "none of these",
        None,
    ]


def test_an_audit_looks_like_any_other_case(page, server, claims):
    path = deciding(server, claims, audit_rate=0.5)
    steps = waiting_steps(server, path, without(claim_rows(16, seed=3), "kind"))
    assert {step["decision"] for step in steps} == {"audit", "review"}
    begin(page, server, path)
    shapes = set()
    for step in steps:
        expect_case(page, step)
        # Take out the row's own values, and which way the answer and its reasons go.
        markup = page.locator(".case").inner_html()
        own = (
            r"-?[\d.]+(e-\d+)?|fraud|honest|north|south|amount|delay|region|main|bound|for|against"
        )
        shapes.add(re.sub(own, "", markup))
        page.keyboard.press("1")
    assert len(shapes) == 1
    expect(page.get_by_text("No case is waiting.")).to_be_visible()

    [late] = waiting_steps(server, path, [claim_rows(1, seed=4)[0] | {"amount": 1.1, "delay": 1.1}])
    expect_case(page, late)


def test_two_people_never_get_one_case_and_a_phone_will_do(page, phone, server, claims):
    path = deciding(server, claims)
    first, second, third, fourth, *_ = waiting_steps(server, path, claim_rows(60, seed=1))
    begin(page, server, path)
    expect_case(page, first)
    begin(phone, server, path, "Bo")
    expect_case(phone, second)
    for name in ("fraud", "honest", "None of these"):
        expect(phone.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)
    expect(phone.get_by_text("Scroll for the rest")).to_be_hidden()
    phone.get_by_role("button", name="fraud").tap()
    expect_case(phone, third)
    assert stored(server, path, second)["labelled_by"] == "Bo"

    server.post(f"{path}/labels", labels=[{"step": first["step"], "label": "fraud"}])
    page.get_by_role("button", name="honest").click()
    expect(page.get_by_text("had another answer already")).to_be_visible()
    expect_case(page, fourth)
    assert stored(server, path, first)["label"] == "fraud"

    other = server.session(claims)
    waiting_steps(server, other, [claim_rows(1)[0] | {f"extra_{at}": at for at in range(16)}])
    open_page(phone, server, other.replace("/v1/sessions", "review"), "Step 1")
    expect(phone.get_by_text("20 values. Scroll for the rest.")).to_be_in_viewport()


def test_a_lost_reply_keeps_the_case_and_a_double_click_answers_one(page, server, claims):
    path = deciding(server, claims)
    first, second, *_ = waiting_steps(server, path, claim_rows(60, seed=1))
    begin(page, server, path)
    lose_reply(page, "**/labels")
    press(page, "None of these")
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    expect_case(page, first)
    press(page, "None of these")
    expect_case(page, second)
    # As a browser reports the second click of two.
    page.get_by_role("button", name="None of these").dispatch_event("click", {"detail": 2})
    page.keyboard.press("u")
    expect_case(page, first)
    assert stored(server, path, second)["label"] is None


def test_the_models_answer_can_be_hidden_until_one_is_given(page, server):
    own = server.fit(data.probability_rows(200), learner="probabilities")
    path = server.session(own)
    rows = data.probability_rows(30, seed=1)
    answers = server.predict(own, rows)["predictions"]
    rows = [row for row, one in zip(rows, answers, strict=True) if one["label"] == "c"]
    first, second, *_ = waiting_steps(server, path, rows)
    begin(page, server, path)
    expect(page.locator(".choices button").first).to_contain_text("c the model's answer")
    page.get_by_label("Hide the model's answer").check()
    page.reload()
    expect_case(page, first)
    expect(page.locator(".choices button")).to_have_text(["1a", "2b", "3c"])
    expect(page.get_by_role("term")).to_have_text(["sex", "weight"])
    page.keyboard.press("1")
    expect_case(page, second)
    expect(page.get_by_role("status")).to_contain_text("“a”. The model's answer was “c”.")


def test_one_of_many_labels_is_chosen_from_a_list(page, server):
    labels = [*(f"kind {number}" for number in range(11)), "none of these"]
    many = server.fit(data.make_rows(300, labels=labels), **data.QUICK)
    path = server.session(many)
    first, second = waiting_steps(server, path, data.make_rows(2, seed=1))
    begin(page, server, path)
    expect(page.locator(".choices button")).to_have_count(5)
    expect(page.get_by_role("option", name="none of these")).to_have_count(0)
    page.get_by_label("Another answer").select_option("kind 10")
    press(page, "Record")
    expect_case(page, second)
    assert stored(server, path, first)["label"] == "kind 10"


def test_a_number_is_typed(page, server, amounts):
    path = server.session(amounts, policy={"tolerance": {"absolute": 1}, "probation": True})
    first, second, third = waiting_steps(server, path, data.number_rows(3, seed=1))
    begin(page, server, path)
    page.get_by_label("True value").fill("12.5")
    page.keyboard.press("Enter")
    expect_case(page, second)
    page.keyboard.type("1\n")
    expect_case(page, third)
    assert [stored(server, path, one)["label"] for one in (first, second)] == [12.5, 1]
    page.keyboard.press("n")
    expect(page.get_by_text("No case is waiting.")).to_be_visible()
    assert stored(server, path, third)["label"] == "none of these"


def test_a_review_key_is_enough(page, start_server):
    locked = start_server(api_keys="full", review_keys="desk", predict_keys="program")
    path = deciding(locked, locked.fit(claim_rows(400), **CLAIMS_FIT), "desk-1", probation=True)
    first, second = waiting_steps(locked, path, claim_rows(2, seed=1))
    page.goto(f"{locked.url}/#/predictors")
    for key, way_on in (("program", "Enter another key"), ("desk", None)):
        page.get_by_role("textbox", name="API key").fill(key)
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("This key may only")
        if way_on:
            press(page, way_on)
    follow(page, "Review cases")
    page.get_by_label("Name or id of the session").fill("desk-1")
    press(page, "Open")
    page.get_by_label("Your name").fill("Cy")
    press(page, "Start reviewing")
    expect_case(page, first)
    expect(page.locator(".reasons li").first).to_be_visible()
    for key, step in (("1", second), ("u", first), ("n", second)):
        page.keyboard.press(key)
        expect_case(page, step)
    now = stored(locked, path, first)
    assert (now["label"], now["corrections"][0]["corrected_by"]) == ("none of these", "Cy")
