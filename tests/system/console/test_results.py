"""Deciding and predicting on many rows: what is shown, and what is saved."""

import pytest
from playwright.sync_api import expect

from tests.support import data
from tests.support.server import eventually
from tests.system.console.examples import LABEL_COLUMN, make_rows, with_ids
from tests.system.console.gestures import (
    answer_file,
    choose_file,
    downloaded,
    follow,
    open_page,
    press,
)
from tests.system.console.sights import card, column, figure

# A careless split of the file into lines would tear these notes apart.
ROWS = [row | {"note": f'a "b",\nc{at % 2}'} for at, row in enumerate(with_ids(make_rows(80, 4)))]
IDS = [row["case_id"] for row in ROWS]


def ids_of(rows):
    return [row["case_id"] for row in rows]


@pytest.mark.parametrize("standing", [False, True])
def test_the_two_downloads_part_the_rows_as_the_service_does(page, server, standing):
    predictor = server.fit(make_rows(2000), label_column=LABEL_COLUMN, **data.QUICK)
    results = answer_file(page, predictor, server, "Decide", ROWS)
    page.get_by_role("radio", name="Row by row" if standing else "As one batch").check()
    page.get_by_role("slider").press("ArrowLeft")
    expect(figure(page, "Wrong at most")).to_have_text("3%")
    reply = server.post(
        f"/v1/predictors/{predictor['id']}/select",
        rows=ROWS,
        false_discovery_rate=0.03,
        standing=standing,
    )
    assert 0 < reply["accepted_count"] < len(ROWS)
    expect(figure(page, "For review")).to_have_text(str(80 - reply["accepted_count"]))
    expect(results).to_contain_text(reply["guarantee"])
    wrong = [
        row["case_id"]
        for row, verdict in zip(ROWS, reply["predictions"], strict=True)
        if verdict["accepted"] and verdict["label"] != row[LABEL_COLUMN]
    ]
    expect(figure(page, "Really wrong")).to_have_text(str(len(wrong)))
    for name, accepted in (("the automatic rows", True), ("the rows for review", False)):
        saved = downloaded(page, results, f"Download {name}")
        assert [(row["case_id"], row["note"], row["label"]) for row in saved] == [
            (row["case_id"], row["note"], verdict["label"])
            for row, verdict in zip(ROWS, reply["predictions"], strict=True)
            if verdict["accepted"] == accepted
        ]


def test_the_download_follows_the_filter_the_search_and_the_order(page, server, predictor):
    results = answer_file(page, predictor, server, "Predict", ROWS)
    replies = server.predict(predictor, ROWS, probabilities=True, set_rule="conformal")[
        "predictions"
    ]
    sureness = {
        id: one["probabilities"][one["label"]]
        for id, one in zip(IDS, replies, strict=True)
        if len(one["prediction_set"]) > 1
    }
    expected = sorted(sureness, key=sureness.get, reverse=True)
    assert 3 < len(expected) < 80

    results.get_by_label("Show").select_option(f"Several labels left ({len(expected)})")
    press(results, "Model's probability")
    press(results, "Model's probability")
    expect(column(results, "case_id")).to_have_text(expected[:25])
    expect(column(results, "Model's probability").first).to_have_text(
        f"{sureness[expected[0]]:.1%}"
    )
    assert ids_of(downloaded(page, results, f"Download {len(expected)} rows")) == expected

    results.get_by_label("Search").fill(expected[2].upper())
    assert ids_of(downloaded(page, results, "Download 1 row")) == [expected[2]]


def test_results_outlast_another_tab_but_not_a_failure(page, server, predictor):
    results = answer_file(page, predictor, server, "Predict", ROWS)
    results.get_by_label("Search").fill("case-07")
    follow(page, "Report")
    expect(card(page, "The three rules")).to_be_visible()
    follow(page, "Predict")
    expect(column(results, "case_id")).to_have_text(IDS[69:79])

    choose_file(page, {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    expect(page.get_by_role("alert")).to_be_visible()
    expect(results).to_have_count(0)

    results = answer_file(page, predictor, server, "Predict", ROWS)
    choose_file(page, {"name": "other.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2\n"})
    press(page, "Predict")
    expect(page.get_by_role("alert")).to_contain_text("__proto__")
    expect(results).to_have_count(0)


def test_a_slow_reply_never_replaces_a_later_one(page, server, predictor):
    answer_file(page, predictor, server, "Decide", ROWS)
    held = []
    page.route("**/select", lambda route: held.append(route), times=1)
    page.get_by_role("slider").press("Home")
    # Playwright runs the route's handler only during one of its own calls.
    eventually(lambda: page.title() and held)
    with page.expect_event("requestfailed"):
        page.get_by_role("slider").press("End")
    expect(figure(page, "Wrong at most")).to_have_text("50%")
    assert [route.request.post_data_json["false_discovery_rate"] for route in held] == [0.001]


def test_too_many_rows_to_show_can_still_be_saved(page, server, predictor):
    dataset = server.upload(ROWS, name="long.csv")
    listed = {"items": [dataset | {"row_count": 10**7}], "total": 1}
    page.route("**/v1/datasets", lambda route: route.fulfill(json=listed))
    open_page(page, server, f"predictors/{predictor['id']}/decide", "Rows to decide")
    press(page, "Decide")
    assert ids_of(downloaded(page, card(page, "Results"), "Download all")) == IDS


def test_intervals_stand_beside_true_values(page, server):
    predictor = server.fit(data.number_rows(400), **data.QUICK_REGRESSION)
    rows = with_ids(data.number_rows(60, seed=1))
    rows[4]["label"] = 1000
    results = answer_file(page, predictor, server, "Predict", rows)
    replies = server.predict(predictor, rows, set_rule="conformal_randomized")["predictions"]
    missed = [
        row["case_id"]
        for row, one in zip(rows, replies, strict=True)
        if not one["interval"][0] <= row["label"] <= one["interval"][1]
    ]
    results.get_by_label("Show").select_option(f"Missed it ({len(missed)})")
    expect(column(results, "case_id")).to_have_text(missed)
    expect(results.locator("circle.danger")).to_have_count(len(missed))

    press(results, "Row 5")
    dialog = page.get_by_role("dialog")
    low, high = replies[4]["interval"]
    expect(dialog.locator(".answer")).to_contain_text(f"{low:.4g} to {high:.4g}")
    expect(dialog.locator(".answer")).to_contain_text("1,000")
    # On a screen, a larger e-value is higher, and so has a smaller y.
    heights = [
        float(point.split(",")[1])
        for point in dialog.locator("polyline.main").get_attribute("points").split()
    ]
    assert heights[-1] < max(heights) > heights[0]


def test_a_wrong_automatic_row_is_marked(page, server, predictor):
    reply = server.post(f"/v1/predictors/{predictor['id']}/select", rows=ROWS)
    row, verdict = next(
        pair for pair in zip(ROWS, reply["predictions"], strict=True) if pair[1]["accepted"]
    )
    other = next(label for label in predictor["labels"] if label != verdict["label"])
    rows = [one | {LABEL_COLUMN: other if one is row else ""} for one in ROWS]
    results = answer_file(page, predictor, server, "Decide", rows)
    expect(figure(page, "Really wrong")).to_have_text("1")
    expect(results).to_contain_text("100.0% of 1 automatic row with a known label")
    marked = results.get_by_role("row").filter(has=page.locator(".badge.bad"))
    expect(marked).to_contain_text(row["case_id"])
