"""Starting, stopping and starting again."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.data import make_rows
from tests.support.replies import figures
from tests.support.server import clean_environment, eventually, is_running

README = Path(__file__).parents[2] / "README.md"
VARYING = re.compile(r"\b(ds|pr|se)_[0-9a-f]{24}\b")
NUMBER = re.compile(r"-?\d+\.\d+(?:e-?\d+)?")


def test_answers_and_sessions_survive_a_restart_and_a_backup(start_server, tmp_path):
    server, rows = start_server(), make_rows(40, seed=1)
    predictor = server.fit(make_rows(200), folds=2, name="kept", learner_params={"max_iter": 10})
    answers = server.predict(predictor, rows, set_rule="conformal_randomized")
    unbroken, broken = (
        server.session(predictor, set_rule="conformal", epsilon=0.2, seed=1) for _ in range(2)
    )
    expected = server.post(unbroken + "/observations", rows=rows)
    server.post(broken + "/observations", rows=rows[:20])
    backup = [
        sys.executable,
        "-m",
        "epredict",
        "backup",
        tmp_path / "copy",
        "--data-dir",
        server.data_dir,
    ]
    subprocess.run(backup, check=True, env=clean_environment())

    family = server.family()
    os.killpg(server.popen.pid, signal.SIGINT)
    assert server.popen.wait(60) == 0 and "Traceback" not in server.log
    eventually(lambda: not any(map(is_running, family)))

    for folder in (server.data_dir, tmp_path / "copy"):
        again = start_server(folder, ready="/healthz", fit_worker=False)
        assert again.predict({"id": "kept"}, rows, set_rule="conformal_randomized") == answers
        resumed = again.post(broken + "/observations", rows=rows[20:])
        assert resumed["steps"] == expected["steps"][20:]
        assert figures(resumed["session"]) == figures(expected["session"])
        assert again.get(f"/v1/datasets/{predictor['dataset_id']}/rows")["total"] == 200


def test_a_port_in_use_is_one_line(server, start_server):
    second = start_server(ready=None, port=server.settings["port"])
    assert second.popen.wait(60) == 1
    assert "EPREDICT_PORT" in second.log and second.log.count("\n") == 1


def test_the_readme_runs_as_pasted(server, tmp_path):
    """Its `sh` blocks with curl, in one shell, print its `json` blocks."""
    text = README.read_text(encoding="utf-8")
    commands = [block for block in re.findall(r"```sh\n(.*?)```", text, re.S) if "curl" in block]
    script = "\n".join(commands).replace("localhost:8000", server.url)
    (tmp_path / ".venv").symlink_to(Path(sys.executable).parents[1])
    printed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, text=True)
    # The audits are drawn at random, so only the sum of the decisions is fixed.
    end = printed.rindex("}") + 1
    printed, decided = printed[:end], printed[end:]
    counts = {own: int(count) for count, own in re.findall(r'(\d+) "decision":"(\w+)"', decided)}
    assert counts["automatic"] > 150 and counts["review"] and sum(counts.values()) == 200
    shown = "".join(re.findall(r"```json\n(.*?)```", text, re.S))
    printed, shown = ("".join(VARYING.sub("id", part).split()) for part in (printed, shown))
    assert shown and NUMBER.sub("#", printed) == NUMBER.sub("#", shown)
    numbers = [list(map(float, NUMBER.findall(part))) for part in (printed, shown)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-6)
