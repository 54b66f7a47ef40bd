"""What the journey does not meet: keys, errors, a slow fit, drift, and predictor files."""

from playwright.sync_api import expect

from tests.system.console.examples import LABEL_COLUMN, LABELS, csv_file, make_rows
from tests.system.console.gestures import choose_file, follow, open_page, press
from tests.system.console.sights import curl_arguments, fitted


def test_a_key_is_asked_for_kept_in_the_tab_and_never_shown(page, start_server):
    locked = start_server(api_keys="secret", ready="/healthz", fit_worker=False)
    page.goto(f"{locked.url}/#/datasets")
    key = page.get_by_role("textbox", name="API key")
    key.fill("wrong")
    key.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("That key was not accepted.")
    key.fill("secret")
    key.press("Enter")
    expect(page.get_by_text("No datasets yet.")).to_be_visible()

    assert curl_arguments(page)[1:] == ["-H", "Authorization: Bearer from-env"]
    assert "secret" not in page.content()
    assert page.evaluate("localStorage.length") == 0

    press(page, "Forget key")
    press(page, "Cancel")
    expect(page.get_by_role("alert")).to_contain_text("Send a valid API key")


def test_problems_show_their_detail(page, server):
    open_page(page, server, "predictors/absent", "This page could not be opened")
    cause, route = server.client.get("/v1/predictors/absent").json()["detail"].split(". ")
    assert route.startswith("GET /v1/")
    advice = "The list of predictors shows those there are."
    expect(page.get_by_role("alert")).to_have_text(f"{cause}. {advice}")

    follow(page, "epredict")
    choose_file(page, {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    detail = server.client.post("/v1/datasets", content=b"").json()["detail"]
    assert "`header=false`" in detail
    in_controls = detail.replace("`header=false`", "“First row” set to “Data”")
    expect(page.get_by_role("alert")).to_have_text(in_controls)

    note = "it was said that this one came late and so it had to wait for a day, number"
    rows = [
        {"it's": f"{at}.5kg", "note": f"{note} {at}", "": "cut" * (at == 3)} for at in range(40)
    ]
    choose_file(page, csv_file("messy.csv", rows))
    expect(page.locator(".notice", has_text="Units became numbers.")).to_contain_text(
        "set the type of “it's” to “Category”"
    )
    expect(page.locator(".notice.warning")).to_contain_text(["Some texts may have been cut."])
    expect(page.get_by_role("cell", name="left out: nearly blank")).to_contain_text("column_3")


def test_the_progress_bar_gives_way_to_the_report(page, server, predictor):
    # A real fit of this size may end before the page first looks.
    path = f"**/v1/predictors/{predictor['id']}"
    unfinished = predictor | {"status": "fitting", "progress": 0.4}
    page.route(path, lambda route: route.fulfill(json=unfinished))
    open_page(page, server, f"predictors/{predictor['id']}", "Fitting")
    expect(page.get_by_role("progressbar")).to_have_js_property("value", 0.4)
    page.unroute(path)
    expect(page.get_by_text("It was tested on 80 rows")).to_be_visible()


def test_an_open_session_shows_drift_that_another_program_sent(page, server, predictor):
    path = server.session(predictor)
    page.clock.install()
    open_page(page, server, path.removeprefix("/v1/"), "Add rows")
    mislabelled = [row | {LABEL_COLUMN: LABELS[0]} for row in make_rows(60, seed=2)]
    drift = server.post(f"{path}/observations", rows=mislabelled)["session"]["drift"]
    page.clock.fast_forward("00:10")
    expect(page.get_by_text(f"The drift alarm rang at label {drift['alarm_at']}.")).to_be_visible()


def test_a_predictor_goes_out_as_a_file_and_comes_back(page, server, predictor):
    open_page(page, server, f"predictors/{predictor['id']}", "The three rules")
    press(page, "Export")
    expect(page.get_by_role("dialog").get_by_role("listitem")).to_have_count(
        len(predictor["training_values"])
    )
    with page.expect_download() as download:
        press(page, "Download")
    content = download.value.path().read_bytes()

    follow(page.get_by_role("navigation", name="Main"), "Predictors")
    press(page, "Import a file")
    choose_file(page, {"name": "Came back.epredict", "mimeType": "", "buffer": content[:-9]})
    press(page, "Import")
    expect(page.get_by_role("alert")).to_be_visible()
    choose_file(page, {"name": "Came back.epredict", "mimeType": "", "buffer": content})
    press(page, "Import")
    imported, rows = fitted(page, server), make_rows(3, seed=3)
    assert imported["name"] == "came-back" and imported["id"] != predictor["id"]
    answers = [server.predict(one, rows)["predictions"] for one in (imported, predictor)]
    assert answers[0] == answers[1]
