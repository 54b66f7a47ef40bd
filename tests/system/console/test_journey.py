"""From a file to a watched predictor, with markup in a label and in the columns' names."""

import json

import pytest
from playwright.sync_api import expect

from tests.system.console.examples import (
    LABEL_COLUMN,
    LABELS,
    MARKUP_COLUMN,
    MARKUP_LABEL,
    csv_file,
    make_rows,
)
from tests.system.console.gestures import choose_file, downloaded, follow, open_page, press
from tests.system.console.sights import card, column, curl_arguments, figure, fitted, id_in_address

# Nearest to the markup label's rows, but near enough to its neighbour's for ε to matter.
ROW = {MARKUP_COLUMN: 6.9, "__proto__": "north"}


def test_the_whole_journey(page, server):
    open_page(page, server, "", "Use your own file")
    upload_and_correct(page)
    predictor = fit(page, server)
    read_report(page, predictor)
    predict_one_row(page, server, predictor)
    predict_many_rows(page)
    decide(page, server, predictor)
    session_id = feed_session(page, server)
    give_late_label(page)
    make_dataset(page)
    delete_session(page, server, session_id)


def expect_no_markup(page):
    expect(page.locator("main :is(img, script, b)")).to_have_count(0)


def type_row(page):
    page.get_by_label("Type a row").check()
    for name, value in ROW.items():
        page.get_by_label(name, exact=True).fill(str(value))


def upload_and_correct(page):
    page.get_by_text("Reading options").click()
    page.get_by_label("First row").select_option("Data")
    choose_file(page, csv_file("<b>train.csv", make_rows(1000)))
    names = card(page, "First rows").get_by_role("columnheader")
    expect(names).to_have_text(["column_1", "column_2", "column_3"])

    page.get_by_text("Misread?").click()
    page.get_by_role("combobox", name="First row").select_option("Column names")
    press(page, "Read again")
    expect(names).to_have_text([MARKUP_COLUMN, "__proto__", LABEL_COLUMN])
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>train.csv")
    expect_no_markup(page)


def fit(page, server):
    follow(page, "Looks right: fit a predictor")
    expect(page.get_by_label("Which column holds the answer?")).to_have_value(LABEL_COLUMN)
    expect(page.get_by_role("radio", name="A category")).to_be_checked()
    expect(page.get_by_label("Name", exact=True)).to_have_value("b-train-b-kind-b")
    page.get_by_label("Name", exact=True).fill("journey-1.a_b")
    page.get_by_text("Keep the promise within groups").click()
    page.get_by_role("group", name="Groups by column").get_by_label("__proto__").check()
    page.get_by_text("More settings").click()
    page.get_by_label("Method").select_option("split")
    page.get_by_label("Learner").select_option("logistic_regression")
    expect_no_markup(page)
    press(page, "Fit")
    predictor = fitted(page, server)
    assert (predictor["name"], predictor["method"]) == ("journey-1.a_b", "split")
    return predictor


def read_report(page, predictor):
    trade_offs = predictor["evaluation"]["trade_offs"]
    [chosen] = [one for one in trade_offs["selection"] if one["false_discovery_rate"] == 0.05]
    wrong = chosen["wrong_count"] / chosen["accepted_count"]
    verdict = page.locator(".verdict")
    expect(verdict.get_by_role("heading")).to_contain_text(
        f"{wrong:.1%} of its automatic answers were wrong"
    )
    expect(verdict).to_contain_text(f"It settled {chosen['accepted_count']},")
    expect(verdict).to_contain_text(f"gets {1 - trade_offs['commonest_count'] / 200:.1%} wrong")
    expect(verdict.locator("polyline")).to_have_count(3)
    sizes = card(page, "The three rules").locator("dt:text-is('Labels per set') + dd")
    assert [float(text) for text in sizes.all_inner_texts()] == pytest.approx(
        [rule["mean_set_size"] for rule in trade_offs["rules"]], abs=0.0051
    )
    expect(figure(page, "Coverage")).to_have_text(f"{predictor['evaluation']['coverage']:.1%}")
    expect(card(page, "Error curve").locator("polyline")).to_have_count(2)
    names = "tbody td:first-child"
    expect(card(page, "By true label").locator(names)).to_have_text(predictor["labels"])
    expect(card(page, "By group").locator(names)).to_have_text(predictor["group_names"])
    expect_no_markup(page)


def predict_one_row(page, server, predictor):
    follow(page, "Predict")
    type_row(page)
    assert json.loads(curl_arguments(card(page, "Rows to predict"))[-1])["rows"] == [ROW]
    press(page, "Predict")
    e_values = server.predict(predictor, [ROW])["predictions"][0]["e_values"]
    ranked = sorted(LABELS, key=e_values.get)
    expect(page.get_by_role("rowheader")).to_have_text(ranked)
    assert ranked[0] == MARKUP_LABEL

    page.get_by_label("Rule", exact=True).select_option("Cautious")
    sets = []
    for key, epsilon in (("Home", 0.001), ("End", 0.5)):
        page.get_by_role("slider").press(key)
        sets.append(
            server.predict(predictor, [ROW], epsilon=epsilon)["predictions"][0]["prediction_set"]
        )
        expect(page.locator(".answer .chip")).to_have_text(sorted(sets[-1], key=e_values.get))
        expect(page.get_by_text(f"probability at most {epsilon},")).to_be_attached()
    assert sets[0] != sets[1]
    expect_no_markup(page)


def predict_many_rows(page):
    page.get_by_label("Many rows").check()
    choose_file(page, csv_file("new.csv", make_rows(30, seed=1)))
    press(page, "Predict")
    results = card(page, "Results for new.csv")
    press(results, "Next")
    press(results, "Row 29")
    dialog = page.get_by_role("dialog", name="Evidence for row 29")
    expect(dialog.get_by_role("rowheader")).to_have_count(4)
    shown = dialog.locator(".chip").all_inner_texts()
    press(dialog, "Close")
    saved = downloaded(page, results, "Download 30 rows")
    assert len(saved) == 30
    assert set(saved[28]["prediction_set"].split("|")) - {""} == set(shown)
    expect_no_markup(page)


def decide(page, server, predictor):
    follow(page, "Decide")
    press(page, "Decide")
    rows = make_rows(30, seed=1)
    verdicts = server.post(f"/v1/predictors/{predictor['id']}/select", rows=rows)["predictions"]
    expect(figure(page, "Automatic")).to_have_text(str(sum(v["accepted"] for v in verdicts)))
    expect(column(card(page, "Decisions"), "Likeliest label")).to_have_text(
        [verdict["label"] for verdict in verdicts[:25]]
    )
    expect_no_markup(page)


def feed_session(page, server):
    follow(page, "Watch")
    press(page, "Start a session")
    expect(page.get_by_text("No true labels yet")).to_be_visible()
    page.get_by_label("Dataset").select_option(label="new.csv (30 rows)")
    press(page, "Add to the session")
    expect(figure(page, "True labels")).to_have_text("30")
    session = server.get(f"/v1/sessions/{id_in_address(page)}")
    expect(page.locator("polyline.main")).to_have_count(2)
    page.get_by_text("The e-values of the true labels").click()
    expect(figure(page, "Capped average")).to_have_text(f"{session['capped_average']:.2f}")
    expect(figure(page, "Drift")).to_have_text("No alarm")
    expect(page.locator("polyline.main")).to_have_count(4)
    expect(card(page, "By group")).to_contain_text("__proto__=north")
    return session["id"]


def give_late_label(page):
    type_row(page)
    press(page, "Add to the session")
    press(page, "Give label for step 31")
    page.keyboard.type(MARKUP_LABEL)
    page.keyboard.press("Enter")
    expect(figure(page, "True labels")).to_have_text("31")
    newest = card(page, "Steps").locator("tbody tr").first
    expect(newest.get_by_role("cell").nth(2)).to_have_text(MARKUP_LABEL)
    expect_no_markup(page)


def make_dataset(page):
    follow(page, "Improve")
    page.get_by_label("Labels to skip").fill("1")
    press(page, "Make a dataset")
    expect(page.get_by_text("30 rows, 3 columns")).to_be_visible()
    expect(
        page.get_by_role("group", name="Groups by column").get_by_label("__proto__")
    ).to_be_checked()


def delete_session(page, server, session_id):
    follow(page, "Sessions")
    name = f"Delete Session {session_id[-6:]}"
    press(page, name)
    page.keyboard.press("Escape")
    assert server.client.get(f"/v1/sessions/{session_id}").status_code == 200
    press(page, name)
    press(page.get_by_role("dialog"), "Delete")
    expect(page.get_by_role("button", name=name)).to_have_count(0)
    assert server.client.get(f"/v1/sessions/{session_id}").status_code == 404
