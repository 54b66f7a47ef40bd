"""What a reader does on a page."""

import subprocess

from playwright.sync_api import expect


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def follow(scope, name):
    scope.get_by_role("link", name=name, exact=True).click()


def card(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title))


def figure(page, name):
    return page.locator(f".tiles > div:has(dt:text-is('{name}')) .figure")


def choose_file(scope, file):
    scope.get_by_label("Drop a file here").set_input_files(file)


def open_page(page, server, route, title):
    page.goto(f"{server.url}/#/{route}")
    expect(page.get_by_role("heading", name=title).first).to_be_visible()


def id_in_address(page):
    return page.url.split("#/")[1].split("/")[1]


def curl_arguments(scope):
    """The arguments that a real shell makes of the command shown."""
    scope.get_by_text("Show as curl").click()
    script = "curl() { printf '%s\\0' \"$@\"; }\n" + scope.locator("pre").inner_text()
    output = subprocess.check_output(["/bin/sh", "-c", script], env={"EPREDICT_KEY": "from-env"})
    return output.decode().split("\0")[:-1]
