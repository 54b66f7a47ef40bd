"""Watching a deciding session, finding and mending its steps, and improving on its predictor."""

import math

from playwright.sync_api import expect

from tests.system.console.examples import CLAIMS_FIT, claim_rows, without
from tests.system.console.gestures import deciding, downloaded, follow, lose_reply, open_page, press
from tests.system.console.sights import card, column, figure, id_in_address


def open_session(page, server, path):
    open_page(page, server, path.removeprefix("/v1/"), "Over time")


def test_the_figures_are_the_sessions_and_a_pause_shows_as_it_comes(page, server, claims):
    path = deciding(server, claims, miss_rates={"fraud": 0.3})
    server.post(f"{path}/observations", rows=claim_rows(500, seed=1))
    session = server.post(f"{path}/steps", rows=without(claim_rows(40, seed=2), "kind"))["session"]
    own = session["automation"]
    open_session(page, server, path)
    expect(page.get_by_role("heading", name="Running")).to_be_visible()
    automatic = server.get(f"{path}/steps", decision="automatic")["total"]
    expect(figure(page, "Automatic")).to_have_text(f"{automatic / 540:.1%}")
    expect(figure(page, "Waiting for people")).to_have_text(str(own["waiting"]))
    least, most = (1000 * own[f"wrong_at_{end}"] / own["accepted"] for end in ("least", "most"))
    bound = f"{math.floor(least) / 10}% to {math.ceil(most) / 10}%"
    expect(figure(page, "Wrong, of those accepted")).to_have_text(bound)
    expect(page.get_by_text("if the reviewers' answers are the truth")).to_be_visible()
    look = page.get_by_role("progressbar", name="next look")
    expect(look).to_have_js_property("value", own["next_look"]["labelled"])
    fraud = own["protected_labels"]["fraud"]
    expect(page.get_by_role("row", name="Missed “fraud”")).to_contain_text(
        f"{fraud['wrong_at_least']} to {fraud['wrong_at_most']}"
    )
    weeks, periods = server.get(f"{path}/report", by="week")["items"], card(page, "Over time")
    expect(column(periods, "Labels per set").last).to_have_text(f"{weeks[0]['mean_set_size']:.2f}")
    periods.get_by_label("Month").check()
    months = [one["start"] for one in server.get(f"{path}/report", by="month")["items"]]
    expect(column(periods, "From")).to_have_text(months[::-1])
    assert {row["start"] for row in downloaded(page, periods, "Download these figures")} == {
        *months
    }
    expect(column(card(page, "By group"), "Answers that missed")).to_have_text(
        [f"{group['error_rate']:.1%}" for group in session["groups"]]
    )

    server.post(f"{path}/observations", rows=claim_rows(700, seed=3, gap=-1))
    [pause] = [one for one in server.get(f"{path}/events")["items"] if one["type"] == "paused"]
    expect(card(page, "Paused")).to_contain_text(pause["detail"])
    expect(card(page, "Events")).to_contain_text(pause["detail"])
    assert server.get(path)["drift"]["alarm"]
    expect(card(page, "Paused")).to_contain_text("The drift alarm has rung")
    expect(card(page, "Paused").get_by_role("link", name="Refit")).to_be_visible()
    follow(page.get_by_role("navigation", name="Main"), "Sessions")
    listed = page.get_by_role("row", name=f"Session {session['id'][-6:]}")
    expect(listed).to_contain_text("Paused")
    expect(listed).to_contain_text("claims Live")


def test_a_case_is_found_corrected_and_erased(page, server, claims):
    path, rows = deciding(server, claims), claim_rows(60, seed=1)
    server.post(f"{path}/observations", rows=rows)
    open_session(page, server, path)
    steps, dialog = card(page, "Steps"), page.get_by_role("dialog", name=rows[6]["claim_id"])
    assert len(downloaded(page, steps, "Download the record")) == 60
    steps.get_by_label("Show").select_option("Audits")
    audits = server.get(f"{path}/steps", decision="audit")["items"][::-1][:10]
    expect(column(steps, "claim_id")).to_have_text([step["id"] for step in audits])
    steps.get_by_label("Show").select_option("All steps")
    steps.get_by_label("Find by id").fill(rows[6]["claim_id"])
    expect(column(steps, "Step")).to_have_text(["7"])

    press(steps, "Open step 7")
    expect(dialog).to_contain_text(str(rows[6]["amount"]))
    dialog.get_by_label("Corrected label").fill("none of these")
    press(dialog, "Correct")
    expect(column(steps, "True label")).to_have_text(["none of these"])
    press(steps, "Open step 7")
    expect(dialog).to_contain_text(f"From “{rows[6]['kind']}”")
    dialog.get_by_text("Erase this case").click()
    press(dialog, "Erase for good")
    expect(steps).to_contain_text("No step to show")
    assert server.get(f"{path}/steps", offset=6, limit=1)["items"][0]["erased_at"]


def test_an_open_page_follows_erasures_and_then_labels(page, server, claims):
    path = server.session(claims)
    server.post(f"{path}/steps", rows=claim_rows(4, seed=1))
    server.post(f"{path}/labels", labels=[{"step": 1, "label": "fraud"}])
    open_page(page, server, path.removeprefix("/v1/"), "Steps")
    for erased in ([1], [2, 3]):
        for step in erased:
            server.client.delete(f"{path}/steps/{step}").raise_for_status()
        expect(page.get_by_text("Erased")).to_have_count(erased[-1])
    server.post(f"{path}/labels", labels=[{"step": 4, "label": "fraud"}])
    expect(figure(page, "True labels")).to_have_text("2")


def test_refit_compare_promote_and_go_back(page, server):
    old = server.fit(claim_rows(300, gap=0.1), name="improving", **CLAIMS_FIT)
    policy = {"false_discovery_rate": 0.1, "audit_rate": 0.2, "probation": True}
    settings = {"name": "improving-desk", "id_column": "claim_id", "seed": 0, "private": True}
    path = server.session(old, policy=policy, **settings)
    server.post(f"{path}/observations", rows=claim_rows(700, seed=1))
    open_session(page, server, path)
    follow(page, "Improve")
    lose_reply(page, "**/refit")
    press(page, "Refit")
    expect(page.get_by_role("alert")).to_be_visible()
    press(page, "Refit")
    expect(page.get_by_text("The fit has begun.")).to_be_visible()
    new, _ = server.get("/v1/predictors", name="improving")["items"]
    short, old_short = new["id"][-6:], old["id"][-6:]

    press(page, f"Compare: {short}")
    with page.expect_response("**/compare") as compared:
        press(page, "Compare")
    asked, reply = compared.value.request.post_data_json, compared.value.json()
    assert (asked["other"], asked["policy"]["false_discovery_rate"]) == (old["id"], 0.1)
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text(reply["detail"])
    accuracy = reply["differences"]["accuracy"]
    expect(dialog.get_by_role("row", name="Accuracy")).to_contain_text(
        f"{accuracy['candidate']:.1%}{accuracy['other']:.1%}"
    )
    press(dialog, "Close")
    assert server.get("/v1/predictors/improving")["id"] == old["id"]

    for action, own, live in (("Promote", short, new), ("Go back", old_short, old)):
        press(page, f"{action}: {own}")
        press(page, "Make it live")
        expect(page.get_by_role("row", name=own).get_by_text("Live", exact=True)).to_be_visible()
        assert server.get("/v1/predictors/improving")["id"] == live["id"]

    press(page, f"Use in a new session: {short}")
    press(page, "Start the session")
    expect(page.get_by_role("heading", name="Not open yet")).to_be_visible()
    before, after = server.get(path), server.get("/v1/sessions/improving-desk")
    assert (after["id"], after["predictor_id"]) == (id_in_address(page), new["id"])
    assert (after["policy"], after["id_column"]) == (before["policy"], "claim_id")
    assert after["private"]
