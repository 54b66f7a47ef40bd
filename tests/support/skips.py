"""With EPREDICT_TEST_STRICT set, as in CI, a skip fails unless it is listed here."""

import os
import re

import pytest

# A pattern for the skip's message, and why that test may be missing from a CI run.
ALLOWED = {
    "SCIPY_ARRAY_API is not set": "The estimator takes no GPU arrays.",
    "mounting a small disk needs root": "Many CI containers may not mount.",
    "the pickles hold Python 3.11's code": "No other Python could load the release's pickles.",
    "EPREDICT_TEST_DATA is not set": "The public data sets do not ship with the project.",
}


def _refuse_unlisted(report):
    if report.skipped and os.environ.get("EPREDICT_TEST_STRICT"):
        message = str(report.longrepr)
        if not any(re.search(pattern, message) for pattern in ALLOWED):
            report.outcome = "failed"
            report.longrepr = f"This skip is not listed in tests/support/skips.py: {message}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _refuse_unlisted((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _refuse_unlisted((yield))
