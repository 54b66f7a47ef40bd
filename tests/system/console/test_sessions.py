"""Sessions with ids, late labels, an adaptive rule, erased steps and repeat patients."""

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.examples import LABEL_COLUMN, csv_file, make_rows, with_ids
from tests.system.console.gestures import choose_file, open_page, press
from tests.system.console.sights import card, column, figure, id_in_address


def test_an_adaptive_session_takes_its_labels_from_a_file(page, server, predictor):
    rows = with_ids(make_rows(12, seed=6))
    open_page(page, server, f"predictors/{predictor['id']}/sessions", "Watch it in use")
    page.get_by_role("radio", name="Adaptive").check()
    page.get_by_label("Rows waiting").fill("12")
    page.get_by_label("Column with each row's id").fill("case_id")
    press(page, "Start a session")

    adding, steps, late = (card(page, title) for title in ("Add rows", "Steps", "Late labels"))
    adding.get_by_label("Many rows").check()
    unlabelled = [{k: v for k, v in row.items() if k != LABEL_COLUMN} for row in rows]
    choose_file(adding, csv_file("cases.csv", unlabelled))
    expect(adding).to_contain_text("Uploaded.")
    press(page, "Add to the session")
    expect(steps).to_contain_text("Waiting")
    expect(column(steps, "case_id")).to_have_text([row["case_id"] for row in rows[:1:-1]])

    outcomes = [{"case_id": row["case_id"], LABEL_COLUMN: row[LABEL_COLUMN]} for row in rows]
    choose_file(late, csv_file("first.csv", outcomes[:5]))
    expect(late).to_contain_text("Recorded 5 labels.")
    stranger = outcomes[0] | {"case_id": "stranger"}
    choose_file(late, csv_file("second.csv", [*outcomes[3:9], stranger]))
    expect(late).to_contain_text("Recorded 4 labels.")
    expect(late).to_contain_text("stranger")

    session = server.get(f"/v1/sessions/{id_in_address(page)}")
    assert (session["count"], session["steps_waiting"]) == (9, 12)
    expect(figure(page, "The bar now")).to_have_text(f"{session['threshold']:.3g}")
    curve = card(page, "The adaptive bar").locator("polyline.main")
    # The nine steps were issued under one bar, and the curve ends at today's.
    heights = [point.split(",")[1] for point in curve.get_attribute("points").split()]
    assert heights[:-1] == heights[:1] * 9 and heights[-1] != heights[0]


def test_every_step_is_listed_though_not_every_one_counts(page, server):
    predictor = server.fit(data.patient_rows(150), entity_column="patient", **data.QUICK)
    path, visit = server.session(predictor), data.patient_rows(1, seed=1)[0]
    server.post(f"{path}/observations", rows=[visit] * 3)
    server.post(f"{path}/steps", rows=[visit])
    server.client.delete(f"{path}/steps/4").raise_for_status()
    open_page(page, server, path.removeprefix("/v1/"), "Add rows")
    steps = card(page, "Steps")
    expect(column(steps, "Step")).to_have_text(["4", "3", "2", "1"])
    expect(column(steps, "Outcome").first).to_have_text("Erased")
    expect(steps.get_by_role("button", name="Give label")).to_have_count(0)
    expect(figure(page, "Not counted")).to_have_text("2")

    page.get_by_label("Type a row").check()
    page.get_by_label("patient", exact=True).fill("someone new")
    page.get_by_label("True label").fill("a")
    press(page, "Add to the session")
    expect(figure(page, "True labels")).to_have_text("2")


def test_a_session_on_numbers_shows_ranges(page, server):
    predictor = server.fit(data.number_rows(200), **data.QUICK_REGRESSION)
    path, [row] = server.session(predictor, epsilon=0.2), data.number_rows(1, seed=1)
    [step] = server.post(f"{path}/steps", rows=[row])["steps"]
    open_page(page, server, path.removeprefix("/v1/"), "Add rows")
    steps = card(page, "Steps")
    expect(steps).to_contain_text("{:.4g} to {:.4g}".format(*step["interval"]))
    press(page, "Give label for step 1")
    page.keyboard.type("1000\n")
    expect(column(steps, "Outcome")).to_have_text(["Missed"])
