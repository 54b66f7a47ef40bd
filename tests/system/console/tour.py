"""A walk through every view, which stops at each."""

from playwright.sync_api import expect

from tests.support import data
from tests.system.console.examples import claim_rows, dated, with_ids, without
from tests.system.console.gestures import answer_file, deciding, open_page, press
from tests.system.console.sights import card


def views(page, server, claims):
    """Gives each view's name while the page shows it."""
    settings = {"holdout_fraction": 0.2, "group_by": ["colour"]}
    classes = server.fit(dated(data.make_rows(900)), **data.QUICK, **settings)
    numbers = server.fit(data.number_rows(900), **data.QUICK_REGRESSION, **settings)
    dataset, own = f"datasets/{classes['dataset_id']}", f"predictors/{classes['id']}"
    new_rows = with_ids(dated(data.make_rows(60, seed=1)))
    session = server.session(classes, set_rule="adaptive", id_column="case_id")
    server.post(f"{session}/observations", rows=new_rows[:-2])
    server.post(f"{session}/steps", rows=new_rows[-2:])
    pages = {
        "start": ("", "Or try a sample"),
        "datasets": ("datasets", "Datasets"),
        "sessions": ("sessions", "Sessions"),
        "dataset": (dataset, "First rows"),
        "report": (own, "The three rules"),
        "watch": (f"{own}/sessions", "Watch it in use"),
        "report on numbers": (f"predictors/{numbers['id']}", "The three rules"),
        "session": (session.removeprefix("/v1/"), "The adaptive bar"),
        "predictors": ("predictors", "Predictors"),
    }
    for name, (route, title) in pages.items():
        open_page(page, server, route, title)
        expect(page.locator(".loading")).to_have_count(0)
        yield name
    press(page, "Import a file")
    yield "import"
    press(page, "Cancel")

    open_page(page, server, f"{dataset}/fit", "What should it predict?")
    yield "fit"
    page.get_by_text("Keep the promise within groups").click()
    page.get_by_text("More settings").click()
    press(page, "Add a group of your own")
    yield "fit in full"

    answer_file(page, classes, server, "Decide", new_rows)
    yield "decide"
    press(page, "Export")
    yield "export"
    press(page, "Cancel")
    yield from predictions(page, server, classes, new_rows, "sets")
    yield from predictions(page, server, numbers, data.number_rows(60, seed=1), "ranges")
    yield from automation(page, server, claims)


def automation(page, server, claims):
    open_page(page, server, f"predictors/{claims['id']}/policy", "Set the policy")
    page.get_by_role("group", name="What must not be missed?").get_by_label("fraud").check()
    expect(page.get_by_text("Left for people")).to_be_visible()
    expect(page.locator(".stale")).to_have_count(0)
    yield "policy"

    path = deciding(server, claims, miss_rates={"fraud": 0.3})
    server.post(f"{path}/observations", rows=claim_rows(600, seed=1))
    server.post(f"{path}/steps", rows=without(claim_rows(40, seed=2), "kind"))
    session = path.removeprefix("/v1/")
    open_page(page, server, session, "Over time")
    yield "deciding session"
    press(page, "Open step 640")
    yield "step"
    press(page, "Close")

    open_page(page, server, session.replace("sessions", "review"), "Who is reviewing?")
    page.get_by_label("Your name").fill("Ada")
    press(page, "Start reviewing")
    press(page, "None of these")
    expect(page.get_by_role("button", name="Undo")).to_be_visible()
    yield "review"

    refit = server.post(f"{path}/refit?wait=120")
    open_page(page, server, f"{session}/improve", "Versions of claims")
    yield "improve"
    press(page, f"Compare: {refit['id'][-6:]}")
    press(page, "Compare")
    expect(page.get_by_role("region", name="Comparison")).to_be_visible()
    yield "comparison"


def predictions(page, server, predictor, rows, name):
    press(answer_file(page, predictor, server, "Predict", rows), "Row 2")
    expect(page.get_by_role("dialog")).to_contain_text("How to read this")
    yield f"one row of many {name}"
    press(page, "Close")
    yield f"many {name}"
    page.get_by_label("Type a row").check()
    page.get_by_label("x", exact=True).fill("0.5")
    page.get_by_label("colour", exact=True).fill("red")
    press(page, "Predict")
    expect(card(page, "Evidence for your row")).to_be_in_viewport()
    yield f"typed row of {name}"
