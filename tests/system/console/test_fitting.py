"""The fit form's guesses, the samples on its defaults, and the remedies in a report."""

import re

import pytest
from playwright.sync_api import expect

from epredict.samples import SAMPLES
from tests.support import data
from tests.system.console.examples import dated
from tests.system.console.gestures import follow, open_page, press
from tests.system.console.sights import card, figure, fitted

HELD_OUT = {"holdout_fraction": 0.2}


def open_form(page, server, rows, name):
    dataset = server.upload(rows, name=name)
    open_page(page, server, f"datasets/{dataset['id']}/fit", "What should it predict?")


def open_report(page, server, rows, **spec):
    predictor = server.fit(rows, **spec)
    open_page(page, server, f"predictors/{predictor['id']}", "Test it on other rows")
    return predictor


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_is_useful_on_the_defaults(page, server, name):
    open_page(page, server, "", "Or try a sample")
    page.get_by_role("button", name=name.replace("_", " ")).press("Enter")
    expect(page.get_by_role("heading", name=f"{name}.csv")).to_be_focused()
    follow(page, "Looks right: fit a predictor")
    press(page, "Fit")
    predictor = fitted(page, server)
    assert (predictor["label_column"], predictor["task"]) == SAMPLES[name][1:3]
    expect(page.locator(".notice.warning")).to_have_count(0)
    expect(page.locator(".verdict")).not_to_contain_text(re.compile("no better|adds little"))

    follow(page, "Predict new rows")
    press(page, "Predict")
    results = card(page, f"Results for {name}_new_rows.csv")
    expect(results).to_be_visible()
    every, useful = (
        int(re.search(r"\((\d+)\)", text.replace(",", ""))[1])
        for text in results.locator("option").all_inner_texts()[:2]
    )
    assert useful > 0.7 * every
    if predictor["task"] == "classification":
        follow(page, "Decide")
        press(page, "Decide")
        assert int(figure(page, "Automatic").inner_text().replace(",", "")) > 0.7 * every


def test_people_and_time_are_guessed(page, server):
    open_form(page, server, dated(data.patient_rows(150)), "Visits (März).csv.gz")
    expect(page.get_by_label("Name", exact=True)).to_have_value("visits-marz-label")
    press(page, "Fit")
    predictor = fitted(page, server)
    assert (predictor["entity_column"], predictor["time_column"]) == ("patient", "day")
    assert predictor["folds"] == 2
    expect(page.locator(".verdict")).to_contain_text("one row from each of")

    page.go_back()
    expect(page.get_by_label("Name", exact=True)).to_have_value("visits-marz-label-2")


def test_free_text_is_read(page, server):
    open_form(page, server, data.ticket_rows(300), "tickets.csv")
    expect(page.get_by_role("radio", name="Best")).to_be_checked()
    page.get_by_role("radio", name="Text Learns").check()
    press(page, "Fit")
    predictor = fitted(page, server)
    assert predictor["learner"] == "text" and "message" in predictor["features"]


def test_free_text_is_read_for_its_meaning(page, server):
    open_form(page, server, data.ticket_rows(300), "tickets.csv")
    page.get_by_role("radio", name="Meaning").check()
    press(page, "Fit")
    predictor = fitted(page, server)
    assert predictor["learner"] == "embedding" and "message" in predictor["features"]
    assert predictor["encoder"] == server.get("/v1/learners")["encoders"][0]


def options_of(page, label):
    return page.get_by_label(label, exact=True).locator("option")


@pytest.mark.parametrize(
    ("task", "rows"),
    [("classification", data.make_rows(60)), ("regression", data.number_rows(60))],
)
def test_the_form_offers_the_learners_of_the_task_with_their_methods(page, server, task, rows):
    learners = [one for one in server.get("/v1/learners")["items"] if task in one["tasks"]]
    open_form(page, server, rows, "learners.csv")
    page.get_by_text("More settings").click()
    expect(options_of(page, "Learner")).to_have_text([one["title"] for one in learners])
    for learner in learners:
        page.get_by_label("Learner", exact=True).select_option(learner["name"])
        methods = [re.compile(f"^{method}:", re.I) for method in learner["methods"]]
        expect(options_of(page, "Method")).to_have_text(methods)
        expect(page.get_by_label("Method", exact=True)).to_have_value(learner["methods"][0])


def test_the_console_keeps_no_list_of_learners(page, server):
    listed = server.get("/v1/learners")
    for learner in listed["items"]:
        learner["title"] = learner["name"].upper()
    listed["items"].append(listed["items"][0] | {"name": "new", "title": "A new learner"})
    page.route("**/v1/learners", lambda route: route.fulfill(json=listed))
    open_form(page, server, data.make_rows(200), "served.csv")
    page.get_by_text("More settings").click()
    expect(options_of(page, "Learner").last).to_have_text("A new learner")
    page.get_by_label("Method", exact=True).select_option("split")
    page.get_by_label("Learner", exact=True).select_option(label="LOGISTIC_REGRESSION")
    press(page, "Fit")
    assert fitted(page, server)["learner"] == "logistic_regression"
    expect(page.get_by_text("LOGISTIC_REGRESSION, by the split method")).to_have_count(2)
    follow(page.get_by_role("navigation", name="Main"), "Predictors")
    expect(page.get_by_role("cell", name="LOGISTIC_REGRESSION, by the split").first).to_be_visible()


def test_own_groups_and_features_reach_the_fit(page, server):
    open_form(page, server, data.make_rows(400), "groups.csv")
    page.get_by_text("Keep the promise within groups").click()
    for name in ("unwanted", "red and large"):
        press(page, "Add a group of your own")
        page.keyboard.type(name)
    press(page.get_by_role("group", name="A group of your own").first, "Remove the group")
    page.get_by_label("From", exact=True).fill("1.5")
    press(page, "Add a condition")
    page.get_by_label("Column", exact=True).last.select_option("colour")
    page.get_by_role("textbox", name="Is one of").fill("red\n blue \n")
    page.get_by_role("group", name="Columns to learn from").get_by_label("weight").uncheck()
    page.get_by_role("radio", name="Best").check()
    press(page, "Fit")
    predictor = fitted(page, server)
    [group] = predictor["groups"]
    assert group["name"] == "red and large"
    assert group["where"] == {"x": {"min": 1.5, "max": None}, "colour": ["red", "blue"]}
    assert (predictor["learner"], predictor["features"]) == ("auto", ["x", "z", "colour"])


ROWS = data.make_rows(300)
HAZARDS = {
    "repeated_entities": (data.patient_rows(150), "entity_column", "patient"),
    "time_order": (dated(ROWS), "time_column", "day"),
    "leaking_feature": (
        [row | {"outcome": row["label"] * 2} for row in ROWS],
        "features",
        ["x", "z", "colour", "weight"],
    ),
    "duplicate_rows": (data.make_rows(200) * 2, "duplicates_as_one", True),
    "neighbouring_rows_alike": (data.replicate_rows(150), "entity_prefix", "_"),
    "label_looks_continuous": (
        [row | {"label": round(row["label"] * 2) / 2} for row in data.number_rows(300)],
        "task",
        "regression",
    ),
}


@pytest.mark.parametrize("code", HAZARDS)
def test_a_grave_warning_comes_first_and_its_button_mends_it(page, server, code):
    rows, setting, value = HAZARDS[code]
    before = open_report(page, server, rows, seed=7, **data.QUICK, **HELD_OUT)
    assert code in data.codes(before["warnings"])
    remedy, verdict = page.get_by_role("button", name="Fit again").first, page.locator(".verdict")
    assert remedy.bounding_box()["y"] < verdict.bounding_box()["y"]
    expect(verdict).to_contain_text("Do not rely on these figures")

    remedy.click()
    page.wait_for_url(lambda url: before["id"] not in url)
    after = fitted(page, server)
    assert (after[setting], after["seed"], after["folds"]) == (value, 7, 3)
    assert code not in data.codes(after["warnings"])


def test_drift_leads_to_an_adaptive_session(page, server):
    rows = data.make_rows(500, signal=4)
    rows[400:] = [row | {"x": -row["x"]} for row in rows[400:]]
    open_report(page, server, rows, in_time_order=True, **data.QUICK)
    follow(page, "Start a session that adapts to change")
    expect(page.get_by_role("radio", name="Adaptive")).to_be_checked()


def test_a_useless_predictor_is_called_so(page, server):
    open_report(page, server, data.make_rows(400, signal=0), **data.QUICK, **HELD_OUT)
    expect(page.locator(".verdict h2")).to_have_text("It settled no case alone at 5% error")

    noise = [row | {"x": row["weight"], "colour": "red"} for row in data.number_rows(600)]
    open_report(page, server, noise, **data.QUICK_REGRESSION, **HELD_OUT)
    expect(page.locator(".verdict")).to_contain_text("So it adds little or nothing.")


def test_other_rows_give_a_verdict_where_none_were_held_out(page, server):
    server.upload(data.make_rows(90, seed=5))
    open_report(page, server, ROWS, **data.QUICK)
    expect(page.get_by_text("No rows were held out")).to_be_visible()
    press(page, "Test")
    expect(page.locator(".verdict")).to_contain_text("It was tested on 90 rows")
