"""Nothing is lost, doubled, stale or misleading after the slips that a new user makes."""

import io

import pytest
import xlsxwriter
from playwright.sync_api import expect

from tests.support import data
from tests.support.server import eventually
from tests.system.console.examples import claim_rows, csv_file
from tests.system.console.gestures import (
    answer_file,
    choose_file,
    downloaded,
    follow,
    lose_reply,
    open_page,
    press,
)
from tests.system.console.sights import card, column, figure, id_in_address


@pytest.fixture
def session(page, server, claims):
    """The path of a new session, which is open on the page."""
    path = server.session(claims)
    open_page(page, server, path.removeprefix("/v1/"), "Add rows")
    return path


def add_file(page, rows):
    adding = card(page, "Add rows")
    adding.get_by_label("Many rows").check()
    choose_file(adding, csv_file("cases.csv", rows))
    press(page, "Add to the session")


def test_a_file_is_added_once_however_often_it_is_sent(page, server, session):
    rows = claim_rows(12, seed=1)
    lose_reply(page, "**/observations")
    add_file(page, rows)
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    press(page, "Add to the session")
    expect(page.get_by_text("in the session already, as steps 1 to 12")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Dataset")).to_have_value("")
    add_file(page, rows)
    expect(page.get_by_role("alert")).to_contain_text("in the session already")
    assert server.get(f"{session}/steps")["total"] == 12


def test_a_typed_row_is_added_once_and_a_strange_label_is_asked_about(page, server, session):
    page.get_by_label("Type a row").check()
    page.get_by_label("amount", exact=True).fill("1")
    page.get_by_label("region", exact=True).fill("north")
    page.get_by_label("True label").fill("F")
    press(page, "Add to the session")
    press(page.get_by_role("dialog", name="Is this a new label?"), "Cancel")
    expect(page.get_by_role("alert")).to_contain_text("Nothing in this request was recorded")

    page.get_by_label("True label").fill("fraud")
    lose_reply(page, "**/observations")
    press(page, "Add to the session")
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    press(page, "Add to the session")
    expect(page.get_by_text("Added step 1.")).to_be_visible()
    press(page, "Add to the session")
    expect(page.get_by_role("alert")).to_have_text("Type a row first.")

    page.get_by_label("amount", exact=True).fill("2")
    page.get_by_label("region", exact=True).fill("north")
    page.get_by_label("True label").fill("mistake")
    press(page, "Add to the session")
    press(page, "Record it as it is")
    expect(page.get_by_text("Added step 2.")).to_be_visible()
    assert [one["label"] for one in server.get(f"{session}/steps")["items"]] == ["fraud", "mistake"]


def test_labels_are_found_under_another_heading_and_among_blanks(page, server, session):
    rows = claim_rows(9, seed=2)
    labels = [None if at % 3 else row["kind"] for at, row in enumerate(rows)]
    for row, label in zip(rows, labels, strict=True):
        del row["kind"]
        row["Kind"] = label
    add_file(page, [*rows[:-1], rows[-1] | {"Kind": "F"}])
    press(page.get_by_role("dialog", name="Is this a new label?"), "Cancel")
    expect(page.get_by_role("alert")).to_contain_text("“F”")
    add_file(page, rows)
    expect(figure(page, "True labels")).to_have_text("3")
    assert [step["label"] for step in server.get(f"{session}/steps")["items"]] == labels


def test_wrong_rows_are_counted_however_their_labels_are_spelt(page, server):
    def coded(rows, spell):
        return [row | {"label": spell(row["label"] == "a")} for row in rows]

    predictor = server.fit(coded(data.make_rows(600, signal=4), int), **data.QUICK)
    rows = coded(data.make_rows(60, seed=1, signal=4), lambda is_a: float(not is_a))
    results = answer_file(page, predictor, server, "Decide", rows)
    verdicts = server.post(f"/v1/predictors/{predictor['id']}/select", rows=rows)["predictions"]
    wrong = [
        float(verdict["label"]) != row["label"]
        for row, verdict in zip(rows, verdicts, strict=True)
        if verdict["accepted"]
    ]
    assert sum(wrong) > 40
    expect(figure(page, "Really wrong")).to_have_text(str(sum(wrong)))
    expect(results).to_contain_text(f"{sum(wrong) / len(wrong):.1%} of {len(wrong)} automatic rows")


def test_results_go_with_their_rows_and_dimmed_ones_cannot_be_saved(page, server, claims):
    results = answer_file(page, claims, server, "Predict", claim_rows(20, seed=1))
    held = []
    page.route("**/predict", lambda route: held.append(route), times=1)
    page.get_by_role("slider").press("Home")
    eventually(lambda: page.title() and held)
    download = page.get_by_text("Download 20 rows")
    download.focus()
    expect(download).not_to_be_focused()
    held[0].continue_()
    assert len(downloaded(page, results, "Download 20 rows")) == 20

    choose_file(page, csv_file("other.csv", claim_rows(5, seed=2)))
    expect(results).to_have_count(0)
    page.get_by_label("Type a row").check()
    page.get_by_label("region", exact=True).fill("north")
    press(page, "Predict")
    expect(page.get_by_role("columnheader", name="Evidence against")).to_be_visible()
    page.get_by_label("amount", exact=True).fill("3")
    expect(card(page, "Evidence for your row")).to_have_count(0)


def test_a_wide_files_rows_can_be_told_apart(page, server, claims):
    extra = {f"extra_{at}": at for at in range(110)}
    rows = [
        row | extra | {"claim_id": "same", "ref": 70_000 + 37 * at**2}
        for at, row in enumerate(claim_rows(30, seed=1))
    ]
    results = answer_file(page, claims, server, "Predict", rows)
    results.get_by_label("Search").fill(str(rows[20]["ref"]))
    [saved] = downloaded(page, results, "Download 1 row")
    assert (saved["row_number"], saved["ref"]) == ("21", str(rows[20]["ref"]))

    press(results, "Row 21")
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text(f"ref: {rows[20]['ref']}")
    expect(dialog.get_by_role("region", name="Values")).to_contain_text(str(rows[20]["amount"]))
    page.evaluate("location.hash = '#/datasets'")
    expect(dialog).to_have_count(0)


def test_a_narrow_range_of_large_numbers_keeps_its_digits(page, server):
    def pressures(count, seed):
        return [row | {"label": 1013 + row["label"] / 100} for row in data.number_rows(count, seed)]

    predictor = server.fit(pressures(200, 0), **data.QUICK_REGRESSION)
    results = answer_file(page, predictor, server, "Predict", pressures(20, 1))
    shown = zip(
        *(column(results, name).all_inner_texts() for name in ("Range", "True value", "Outcome")),
        strict=True,
    )
    for ends, truth, outcome in shown:
        low, high, truth = (float(text.replace(",", "")) for text in (*ends.split(" to "), truth))
        assert low < high and (low <= truth <= high) == (outcome == "Held")


def workbook(**sheets):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return file.getvalue()


def test_corrections_outlast_a_reload_and_go_along_to_the_fit(page, server):
    numbers = [[at % 3, at % 5] for at in range(20)]
    file = workbook(first=[["a", "b"], *numbers], second=[["c", "d"], *numbers])
    dataset = server.upload(file, name="book.xlsx", sheet="second", type="c:category")
    open_page(page, server, f"datasets/{dataset['id']}", "First rows")
    page.get_by_label("Type of d").select_option("category")
    follow(page, "Looks right: fit a predictor")
    expect(page.get_by_role("heading", name="What should it predict?")).to_be_visible()
    again = server.get(f"/v1/datasets/{id_in_address(page)}")
    assert again["name"] == "book (reading 2).xlsx"
    assert [(one["name"], one["type"]) for one in again["columns"]] == [
        ("c", "category"),
        ("d", "category"),
    ]

    follow(page, "How it was read")
    page.get_by_text("Misread?").click()
    page.get_by_label("Sheet").fill("first")
    press(page, "Read again")
    expect(page.get_by_role("heading", level=1)).to_have_text("book (reading 3).xlsx")
    expect(card(page, "First rows").get_by_role("columnheader")).to_have_text(["a", "b"])
    # The console did not make the first, and the second is of another sheet.
    assert len(names_of_datasets(server, "book")) == 3


def names_of_datasets(server, start):
    names = [one["name"] or "" for one in server.get("/v1/datasets")["items"]]
    return [name for name in names if name.startswith(start)]


def test_a_reading_replaces_only_a_fresh_one_that_nothing_uses(page, server):
    def read_again(kind):
        before = id_in_address(page)
        page.get_by_label("Type of delay").select_option(kind)
        press(page, "Read again")
        expect(page.locator(".heading code")).not_to_have_text(before)
        return names_of_datasets(server, "pile")

    open_page(page, server, "", "Use your own file")
    choose_file(page, csv_file("pile.csv", claim_rows(60)))
    expect(card(page, "First rows")).to_be_visible()
    page.reload()
    assert read_again("text") == ["pile.csv"]

    used = id_in_address(page)
    server.post("/v1/predictors?wait=120", dataset_id=used, label_column="kind", **data.QUICK)
    assert read_again("number") == ["pile (reading 2).csv", "pile.csv"]

    follow(page.get_by_role("navigation", name="Main"), "Datasets")
    follow(page, "pile (reading 2).csv")
    assert len(read_again("text")) == 3
    open_page(page, server, f"datasets/{used}", "pile.csv")
    assert read_again("number")[0] == "pile (reading 4).csv"


def test_a_list_follows_a_fit(page, server, claims):
    fitting = {"items": [claims | {"status": "fitting"}], "total": 1}
    page.route("**/v1/predictors?*", lambda route: route.fulfill(json=fitting), times=1)
    open_page(page, server, "predictors", "Predictors")
    expect(page.get_by_role("cell", name="Ready").first).to_be_visible()


def test_cancel_stops_an_import(page, server, claims):
    content = server.client.get(f"/v1/predictors/{claims['id']}/file").content
    open_page(page, server, "predictors", "Predictors")
    press(page, "Import a file")
    choose_file(page, {"name": "unwanted.epredict", "mimeType": "", "buffer": content})
    # On a slow line, so that Cancel comes while the service is receiving the file.
    line = page.context.new_cdp_session(page)
    line.send("Network.enable")
    speeds = {"offline": False, "latency": 0, "downloadThroughput": -1}
    line.send("Network.emulateNetworkConditions", speeds | {"uploadThroughput": len(content) / 60})
    before = server.get("/v1/predictors")["total"]
    with page.expect_request("**/import?*"):
        press(page, "Import")
    with page.expect_event("requestfailed", lambda request: "import" in request.url):
        press(page, "Cancel")

    # An import that had lived on would now finish ahead of this one.
    line.send("Network.emulateNetworkConditions", speeds | {"uploadThroughput": -1})
    press(page, "Import a file")
    choose_file(page, {"name": "wanted.epredict", "mimeType": "", "buffer": content})
    press(page, "Import")
    expect(page.get_by_role("heading", level=1)).to_have_text("wanted")
    assert server.get("/v1/predictors")["total"] == before + 1
    assert server.get("/v1/predictors", name="unwanted")["total"] == 0
