"""The main journey in Firefox, which Playwright cannot drive, so Marionette does."""

import shutil
import subprocess

import pytest
from marionette_driver import By, Wait
from marionette_driver.errors import NoSuchElementException, StaleElementException
from marionette_driver.marionette import Marionette

from tests.support.server import free_port
from tests.system.console.examples import claim_rows, csv_file

BROWSERS = ("firefox-esr", "firefox")
# Only keeps a broken test from hanging.
PATIENCE_SECONDS = 120
# Nothing but the service is asked for anything.
PREFERENCES = """
user_pref("marionette.port", {port});
user_pref("network.proxy.type", 0);
user_pref("network.dns.disabled", true);
"""


@pytest.fixture(scope="module")
def browser():
    """In place of Chromium."""


@pytest.fixture
def firefox(tmp_path):
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip(f"This test needs one of these on PATH: {', '.join(BROWSERS)}.")
    port, profile = free_port(), tmp_path / "profile"
    profile.mkdir()
    (profile / "user.js").write_text(PREFERENCES.format(port=port))
    command = [path, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            driver = Marionette("127.0.0.1", port=port)
            driver.start_session(timeout=PATIENCE_SECONDS)
            yield Reader(driver)
            driver.delete_session()
        finally:
            process.terminate()


class Reader:
    """Each gesture waits until its target is there."""

    def __init__(self, driver):
        self.driver = driver

    def _on(self, xpath, act=lambda element: None):
        def attempt(driver):
            element = driver.find_element(By.XPATH, xpath)
            act(element)
            return element

        passing = NoSuchElementException, StaleElementException
        wait = Wait(self.driver, PATIENCE_SECONDS, ignored_exceptions=passing)
        return wait.until(attempt, message=xpath)

    def see(self, text):
        return self._on(f'//body//*[text()[contains(., "{text}")]]').text

    def press(self, text):
        scope = "//*[self::main or self::dialog]//*[self::a or self::button or self::label]"
        self._on(f'{scope}[normalize-space()="{text}"]', lambda element: element.click())

    def type(self, label, text):
        control = f'//*[@id=//label[starts-with(., "{label}")]/@for]'
        self._on(control, lambda element: element.send_keys(text))

    def key(self, key):
        self._on("//body", lambda element: element.send_keys(key))

    def drop(self, folder, name, rows):
        (folder / name).write_bytes(csv_file(name, rows)["buffer"])
        self._on("//input[@type='file']", lambda element: element.send_keys(str(folder / name)))


def test_from_a_file_to_a_promoted_refit(firefox, server, tmp_path):
    firefox.driver.navigate(server.url)
    firefox.drop(tmp_path, "firefox.csv", claim_rows(1200, gap=2))
    firefox.press("Looks right: fit a predictor")
    firefox.press("Fit")
    firefox.see("In a test,")
    firefox.press("Set the policy")
    firefox.see("Left for people")
    firefox.type("Share to audit", "50%")
    firefox.press("Start deciding")

    firefox.press("Many rows")
    firefox.drop(tmp_path, "replayed.csv", claim_rows(300, seed=1, gap=2))
    firefox.press("Add to the session")
    firefox.see("Added steps 1 to 300")
    session = server.get("/v1/sessions/firefox-kind")
    path, own = f"/v1/sessions/{session['id']}", session["automation"]
    firefox.see(f"{own['accepted'] - own['audited']} of 300 cases.")
    server.post(f"{path}/steps", rows=claim_rows(40, seed=2))
    first, second = server.get(f"{path}/queue", limit=2)["items"]

    firefox.press("Review cases")
    firefox.type("Your name", "Ada")
    firefox.press("Start reviewing")
    firefox.see(f"Case {first['id']}")
    firefox.key("1")
    firefox.see(f"Case {second['id']}")
    [step] = server.get(f"{path}/steps", id=first["id"])["items"]
    assert (step["label"], step["labelled_by"]) == (first["prediction"]["label"], "Ada")

    firefox.driver.go_back()
    firefox.press("Improve")
    firefox.press("Refit")
    firefox.press("Promote")
    firefox.press("Make it live")
    firefox.see("Go back")
    assert server.get("/v1/predictors/firefox-kind")["origin"]["session_id"] == session["id"]
