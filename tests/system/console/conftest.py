import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import data
from tests.system.console.examples import CLAIMS_FIT, LABEL_COLUMN, claim_rows, make_rows

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# Only keeps a broken test from hanging.
PATIENCE_MILLISECONDS = 120_000
REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (event) => reportViolation(event.violatedDirective));
"""


# Not for the whole session: while Playwright is open, other tests could not run an event loop.
@pytest.fixture(scope="module", autouse=True)
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip(f"The console's tests need a browser on PATH: {', '.join(BROWSERS)}.")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )


@contextmanager
def checked_tab(browser, **options):
    """A fresh tab. A script error, a policy violation or injected markup fails the test."""
    faults = []
    with browser.new_context(**options) as context:
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.expose_function("reportViolation", lambda directive: faults.append(directive))
        context.add_init_script(REPORT_VIOLATIONS)
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(error.message))
        yield tab
        assert tab.evaluate("window.ran") is None
    assert faults == []


@pytest.fixture
def page(browser):
    with checked_tab(browser) as tab:
        yield tab


@pytest.fixture
def phone(browser):
    """Someone else's, with its own storage."""
    screen = {"width": 360, "height": 740}
    with checked_tab(browser, viewport=screen, has_touch=True, is_mobile=True) as tab:
        yield tab


@pytest.fixture(scope="session")
def claims(server):
    return server.fit(claim_rows(1500), name="claims", group_by=["region"], **CLAIMS_FIT)


@pytest.fixture(scope="session")
def amounts(server):
    """A predictor of numbers."""
    return server.fit(data.number_rows(900), holdout_fraction=0.2, **data.QUICK_REGRESSION)


@pytest.fixture(scope="session")
def predictor(server):
    return server.fit(
        make_rows(400),
        label_column=LABEL_COLUMN,
        learner="logistic_regression",
        method="split",
        holdout_fraction=0.2,
    )
