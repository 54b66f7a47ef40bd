"""The manual's examples run as pasted."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import epredict

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)


def run(command, folder, **variables):
    variables = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"} | variables
    return subprocess.check_output(command, cwd=folder, env=variables, text=True)


def test_the_command_line_and_the_library(tmp_path):
    assert "coverage" in run(["bash", "-ec", "".join(blocks("docs/local.md", "sh"))], tmp_path)
    assert ",true\n" in (tmp_path / "decisions.csv").read_text()
    assert (
        float(run([sys.executable, "-c", "".join(blocks("docs/local.md", "python"))], tmp_path))
        > 0.9
    )


def test_the_pages_that_go_on_from_the_readme(server, tmp_path):
    (tmp_path / ".venv").symlink_to(TOOLS.parent)
    commands = [block for block in blocks("README.md", "sh") if "curl" in block]
    commands += blocks("docs/predictor-files.md", "sh") + blocks("docs/real-rows.md", "sh")
    commands += blocks("docs/regression.md", "sh") + blocks("docs/learners.md", "sh")
    printed = run(
        ["bash", "-ec", "".join(commands).replace("localhost:8000", server.url)], tmp_path
    )
    assert '"name":"copy"' in printed and "e_value_class_0" in printed
    assert '"interval":[' in printed
    assert all(
        f'"prediction_set":{kept}' in printed
        for kept in ('["billing"]', '["cat"]', '["cat","dog"]')
    )
    assert '"unknown_ids":["B9"]' in printed
    run([sys.executable, "-c", *blocks("docs/predictor-files.md", "python")], tmp_path)


def test_a_learner_is_one_file_and_one_line(tmp_path):
    shutil.copytree(Path(epredict.__file__).parent, tmp_path / "epredict")
    learners = tmp_path / "epredict/learners"
    (learners / "inductive/sgd.py").write_text(*blocks("docs/architecture.md", "python"))
    registry = (learners / "registry.py").read_text()
    (learners / "registry.py").write_text(
        registry.replace('"full.svm",', '"inductive.sgd", "full.svm",')
    )
    script = """
    python -m epredict sample wine
    python -m epredict fit wine.csv --label cultivar --learner sgd --output saved
    python -m epredict evaluate saved wine.csv --json
    """
    assert (
        float(re.search(r'"accuracy": ([\d.]+)', run(["bash", "-ec", script], tmp_path))[1]) > 0.8
    )
