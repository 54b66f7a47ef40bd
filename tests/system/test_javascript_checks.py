"""`make lint-js` finds each kind of fault in a new file, and leaves the exempt ones alone."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CONSOLE = "app/epredict/console"
SETTINGS = ["package.json", "package-lock.json", "eslint.config.js", "tsconfig.json"]
API_TYPES = '/** @import { components } from "api-types" */\n'


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    if not shutil.which("npm"):
        pytest.skip("npm is not installed")
    folder = tmp_path_factory.mktemp("checks")
    for name in (CONSOLE, "lint"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Makefile", "openapi.yaml", *SETTINGS):
        shutil.copy(ROOT / name, folder)
    (folder / "tests").mkdir()
    return folder


def check_with(copy, name, text):
    (copy / name).write_text(text)
    try:
        command = ["make", "lint-js"]
        run = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    finally:
        (copy / name).unlink()
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, copy / name)
    return run.returncode, run.stdout + run.stderr


def test_a_typed_file_may_use_the_api_types_and_exempt_files(copy):
    text = API_TYPES + (
        'import { percent } from "./ui/format.js";\n'
        '/** @param {components["schemas"]["Predictions"]} reply @returns {number} */\n'
        "export const evidence = ({ predictions: [first] }) =>\n"
        '  "interval" in first ? first.e_values[0] : first.e_values["a"];\n'
        "document.title = percent(0.5);\n"
    )
    status, output = check_with(copy, f"{CONSOLE}/new.js", text)
    assert status == 0, output


FAULTS = {
    "no-unused-vars": (f"{CONSOLE}/new.js", "const unused = 1;"),
    "no-undef": ("tests/new.test.js", "misspelt();"),
    "Expression expected": (f"{CONSOLE}/start.js", "export const broken = ;"),
    "implicitly has an 'any' type": (f"{CONSOLE}/new.js", "export const same = (value) => value;"),
    "Property 'state' does not exist": (
        f"{CONSOLE}/ui/new.js",
        API_TYPES + '/** @param {components["schemas"]["Predictor"]} predictor */\n'
        "export const stateOf = (predictor) => predictor.state;",
    ),
}


@pytest.mark.parametrize("complaint", FAULTS)
def test_each_check_can_fail(copy, complaint):
    status, output = check_with(copy, *FAULTS[complaint])
    assert status != 0 and complaint in output


def test_every_exempt_file_exists():
    """Or a new file could take its name, and go unchecked."""
    exempt = (ROOT / "lint/exempt.txt").read_text().split()
    assert [name for name in exempt if not (ROOT / name).is_file()] == []


def test_the_pins_name_no_registry():
    assert "://" not in (ROOT / "package-lock.json").read_text()
