"""What a reader does on a page."""

import csv

from playwright.sync_api import expect

from tests.system.console.examples import csv_file
from tests.system.console.sights import card


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    scope.get_by_role("link", name=name, exact=True).click()


def choose_file(scope, file):
    scope.get_by_label("Drop a file here").set_input_files(file)


def open_page(page, server, route, title):
    page.goto(f"{server.url}/#/{route}")
    expect(page.get_by_role("heading", name=title).first).to_be_visible()


def deciding(server, predictor, name=None, **policy):
    """The path of a new session that decides claims."""
    policy = {"false_discovery_rate": 0.1, "audit_rate": 0.2} | policy
    return server.session(predictor, policy=policy, id_column="claim_id", seed=0, name=name)


def lose_reply(page, pattern):
    """The next such request reaches the service, and its reply does not reach the page."""

    def lose(route):
        route.fetch()
        route.abort()

    page.route(pattern, lose, times=1)


def downloaded(page, scope, name):
    """The rows of the CSV file that a button saves."""
    with page.expect_download() as download:
        press(scope, name)
    with download.value.path().open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def answer_file(page, predictor, server, action, rows, name="new.csv"):
    """Open Decide or Predict, give it a file, and return the card of results."""
    open_page(page, server, f"predictors/{predictor['id']}/{action.lower()}", "Rows to")
    if action == "Predict":
        page.get_by_label("Many rows").check()
    choose_file(page, csv_file(name, rows))
    press(page, action)
    results = card(page, f"for {name}")
    expect(results).to_be_visible()
    return results
