"""What the journey does not meet: keys, errors, samples, a slow fit, drift and a narrow screen."""

import re

from playwright.sync_api import expect

from tests.console.examples import LABEL_COLUMN, LABELS, make_rows
from tests.console.gestures import card, choose_file, curl_arguments, follow, open_page, press
from tests.support.data import QUICK_REGRESSION, number_rows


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
    detail = server.client.get("/v1/predictors/absent").json()["detail"]
    expect(page.get_by_role("alert")).to_have_text(detail)

    follow(page, "epredict")
    choose_file(page, {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    detail = server.client.post("/v1/datasets", content=b"").json()["detail"]
    expect(page.get_by_role("alert")).to_have_text(detail)


def test_a_large_sample_keeps_some_rows_back(page, server):
    open_page(page, server, "", "Or try a sample")
    page.get_by_role("button", name="Breast cancer").press("Enter")
    expect(page.get_by_role("heading", name="breast_cancer.csv")).to_be_focused()
    sizes = {item["name"]: item["row_count"] for item in server.get("/v1/datasets")["items"]}
    assert (sizes["breast_cancer.csv"], sizes["breast_cancer_new_rows.csv"]) == (455, 114)


def test_the_progress_bar_gives_way_to_the_report(page, server, predictor):
    # A real fit of this size may end before the page first looks.
    path = f"**/v1/predictors/{predictor['id']}"
    unfinished = predictor | {"status": "fitting", "progress": 0.4}
    page.route(path, lambda route: route.fulfill(json=unfinished))
    open_page(page, server, f"predictors/{predictor['id']}", "Fitting")
    expect(page.get_by_role("progressbar")).to_have_js_property("value", 0.4)
    page.unroute(path)
    expect(page.get_by_text("Tested on 80 held-out rows")).to_be_visible()


def test_an_open_session_shows_drift_that_another_program_sent(page, server, predictor):
    path = server.session(predictor)
    page.clock.install()
    open_page(page, server, path.removeprefix("/v1/"), "Add rows")
    mislabelled = [row | {LABEL_COLUMN: LABELS[0]} for row in make_rows(60, seed=2)]
    drift = server.post(f"{path}/observations", rows=mislabelled)["session"]["drift"]
    page.clock.fast_forward("00:10")
    expect(page.get_by_text(f"The drift alarm rang at label {drift['alarm_at']}.")).to_be_visible()


def test_pages_fit_a_narrow_screen(page, server, predictor):
    def overflow():
        return page.evaluate("document.documentElement.scrollWidth - innerWidth")

    page.set_viewport_size({"width": 375, "height": 700})
    own, dataset = f"predictors/{predictor['id']}", f"datasets/{predictor['dataset_id']}"
    titles = {
        dataset: "First rows",
        f"{dataset}/fit": "What should it predict?",
        own: "Error curve",
        f"{own}/predict": "Rows to predict",
    }
    for route, title in titles.items():
        open_page(page, server, route, title)
        assert overflow() == 0, route
    page.get_by_label("Type a row").check()
    press(page, "Predict")
    expect(card(page, "Evidence for your row")).to_be_in_viewport()
    assert overflow() == 0


def test_a_regression_and_its_session_open(page, server):
    predictor = server.fit(number_rows(200), **QUICK_REGRESSION)
    open_page(page, server, f"predictors/{predictor['id']}", f"Predictor {predictor['id'][-6:]}")
    expect(card(page, "Regression")).to_contain_text("does not show intervals")
    session, [row] = server.session(predictor, epsilon=0.2), number_rows(1, seed=1)
    server.post(session + "/observations", rows=[row | {"label": 1000}])
    page.goto(f"{server.url}/#{session.removeprefix('/v1')}")
    expect(card(page, "Steps")).to_contain_text(re.compile(r"\d to \d.*1000.*Missed"))
