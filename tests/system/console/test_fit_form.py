"""What the fit form takes, what it remembers, and what it asks before it fits."""

import math

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.examples import CLAIMS_FIT, claim_rows, with_ids
from tests.system.console.gestures import follow, lose_reply, open_page, press
from tests.system.console.sights import fitted


def open_form(page, server, rows):
    dataset = server.upload(rows)
    open_page(page, server, f"datasets/{dataset['id']}/fit", "What should it predict?")
    return dataset


def choose_quickest(page):
    page.get_by_text("More settings").click()
    page.get_by_label("Learner", exact=True).select_option("logistic_regression")


def asked_for(page):
    """The request that Fit makes. It does not reach the service."""
    page.route("**/v1/predictors", lambda route: route.abort(), times=1)
    with page.expect_request("**/v1/predictors") as sent:
        press(page, "Fit")
    expect(page.get_by_role("alert")).to_be_visible()
    return sent.value.post_data_json


def test_one_column_of_log_odds_and_the_real_shares_reach_the_fit(page, server):
    rows = [
        {"odds": row["amount"] + row["delay"] - 2, "kind": row["kind"]} for row in claim_rows(500)
    ]
    open_form(page, server, rows)
    page.get_by_role("radio", name="My own model").check()
    page.get_by_label("Your model's columns", exact=True).select_option("Only odds")
    page.get_by_label("The label that it speaks for").fill("fraud")
    page.get_by_label("Your model's columns hold").select_option("logits")
    page.get_by_text("Was the file balanced?").click()
    page.get_by_label("Label", exact=True).fill("fraud")
    page.get_by_label("Its share in real use").fill("7")
    press(page, "Fit")
    predictor = fitted(page, server)
    assert predictor["requested"]["label_shares"] == {"fraud": 0.07}
    [answer] = server.predict(predictor, [{"odds": 1}], probabilities=True)["predictions"]
    assert math.isclose(answer["probabilities"]["fraud"], 1 / (1 + math.exp(-1)), rel_tol=1e-6)


def test_a_models_column_is_guessed_only_by_its_name(page, server):
    rows = [{"number": at, **row} for at, row in enumerate(data.number_rows(60))]
    for more, guess in (({}, ""), ({"forecast": 1.5}, "forecast")):
        open_form(page, server, [more | row for row in rows])
        page.get_by_role("radio", name="My own model").check()
        expect(page.get_by_label("Column with your model's prediction")).to_have_value(guess)
        page.goto("about:blank")


def test_an_unticked_text_column_is_not_used(page, server):
    rows = [row | {"size": at % 7} for at, row in enumerate(data.ticket_rows(100))]
    open_form(page, server, rows)
    message = page.get_by_role("group", name="Columns to learn from").get_by_label("message")
    expect(message).to_be_checked()
    assert "message" in asked_for(page)["features"]
    message.uncheck()
    assert "message" not in asked_for(page)["features"]


def test_the_encoder_is_offered_only_where_there_is_one(page, server):
    listed = server.get("/v1/learners") | {"encoders": []}
    page.route("**/v1/learners", lambda route: route.fulfill(json=listed))
    open_form(page, server, data.ticket_rows(100))
    expect(page.get_by_role("radio", name="Meaning")).to_have_count(0)
    listed["encoders"] = ["small", "large"]
    page.reload()
    page.get_by_role("radio", name="Meaning").check()
    expect(page.get_by_label("Encoder", exact=True)).to_have_value("small")
    page.get_by_label("Encoder", exact=True).select_option("large")
    assert asked_for(page).items() >= {"learner": "embedding", "encoder": "large"}.items()


def test_the_form_outlasts_a_tab_and_a_reload(page, server):
    open_form(page, server, with_ids(data.make_rows(100)))
    choose_quickest(page)
    page.get_by_label("Are the rows in time order?").select_option("file")
    page.get_by_role("group", name="Columns to learn from").get_by_label("weight").uncheck()
    page.get_by_label("Name", exact=True).fill("remembered")
    page.get_by_text("Keep the promise within groups").click()
    page.get_by_role("group", name="Groups by column").get_by_label("colour").check()
    press(page, "Add a group of your own")
    page.keyboard.type("large")
    page.get_by_label("From", exact=True).fill("1.5")
    before = asked_for(page)
    follow(page, "How it was read")
    follow(page, "Looks right: fit a predictor")
    page.reload()
    assert asked_for(page) == before
    assert before["groups"] == [{"name": "large", "where": {"x": {"min": 1.5}}}]


def test_a_failed_fit_opens_the_form_with_its_settings(page, server):
    settings = {"in_time_order": True, "group_by": ["region"], "seed": 5, "duplicates_as_one": True}
    earlier = server.fit(claim_rows(200), **CLAIMS_FIT, **settings)
    failed = earlier | {"status": "failed", "error": {"detail": "Lower `holdout_fraction`."}}
    page.route(f"**/{earlier['id']}", lambda route: route.fulfill(json=failed), times=1)
    open_page(page, server, f"predictors/{earlier['id']}", "The fit did not finish")
    expect(page.get_by_role("alert")).to_have_text("Lower “Rows to hold out”.")
    follow(page, "Change the settings")
    assert asked_for(page).items() >= (CLAIMS_FIT | settings).items()


def test_a_name_in_use_is_asked_about_and_a_lost_reply_fits_once(page, server):
    holder = server.fit(data.make_rows(60), name="in-use", **data.QUICK)
    open_form(page, server, data.make_rows(100))
    choose_quickest(page)
    page.get_by_label("Name", exact=True).fill("in-use")
    lose_reply(page, "**/v1/predictors")
    press(page, "Fit")
    press(page, "Keep it as a candidate")
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    press(page, "Fit")
    candidate = fitted(page, server)
    named = server.get("/v1/predictors", name="in-use")["items"]
    assert [(one["id"], one["is_live"]) for one in named] == [
        (candidate["id"], False),
        (holder["id"], True),
    ]
    follow(page, "Versions")
    press(page, f"Promote: {candidate['id'][-6:]}")
    press(page, "Make it live")
    expect(page.get_by_role("button", name=f"Go back: {holder['id'][-6:]}")).to_be_visible()
