"""What a reader sees on a page."""

import re
import subprocess

from playwright.sync_api import expect


def card(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title))


def figure(page, name):
    return page.locator(f".tiles > div:has(dt:text-is('{name}')) .figure")


def id_in_address(page):
    return page.url.split("#/")[1].split("/")[1]


def column(scope, title):
    headers = scope.get_by_role("columnheader")
    # Reading the titles does not wait for the table to be drawn.
    expect(headers.filter(has_text=re.compile(f"^{re.escape(title)}$"))).not_to_have_count(0)
    titles = headers.all_text_contents()
    return scope.locator(f"tbody td:nth-child({titles.index(title) + 1})")


def fitted(page, server):
    """The predictor whose report the page shows, once it does."""
    expect(page.locator(".verdict h2")).to_be_visible()
    return server.get(f"/v1/predictors/{id_in_address(page)}")


def curl_arguments(scope):
    """The arguments that a real shell makes of the command shown."""
    scope.get_by_text("Show as curl").click()
    script = "curl() { printf '%s\\0' \"$@\"; }\n" + scope.locator("pre").inner_text()
    output = subprocess.check_output(["/bin/sh", "-c", script], env={"EPREDICT_KEY": "from-env"})
    return output.decode().split("\0")[:-1]
