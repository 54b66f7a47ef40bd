"""The manual's examples run as pasted."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import epredict
from tests.support.data import fit_rows, predict
from tests.support.server import clean_environment, free_port

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)


def run(command, folder, **variables):
    variables = (
        clean_environment() | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"} | variables
    )
    return subprocess.check_output(command, cwd=folder, env=variables, text=True)


def recipe(title, folder):
    section = (ROOT / "docs/recipes.md").read_text(encoding="utf-8").partition(f"## {title}\n")[2]
    script = re.search(r"```sh\n(.*?)```", section, re.S)[1].replace("8001", str(free_port()))
    # A recipe that fails midway must not leave its server running.
    return run(
        ["bash", "-ec", f"trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n{script}"], folder
    )


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_most_easy_cases_are_settled(tmp_path):
    settled, left = map(int, recipe("Automate the easy cases", tmp_path).split())
    assert settled + left == 169 and settled > 100


def both_reports(title, line, folder):
    """The accuracy, coverage and set size on that line of each of a recipe's two reports."""
    lines = re.findall(rf"{line} +[\d,]+(.*)", recipe(title, folder))
    return [[float(figure) for figure in found.split()[:3]] for found in lines]


def test_grouping_protects_the_rare_label(tmp_path):
    plain, grouped = both_reports("Protect a rare label", "label fraud", tmp_path)
    assert plain[1] < 0.7 and grouped[1] > 0.95 and grouped[2] < 1.4


def test_naming_the_patient_ends_the_flattery(tmp_path):
    plain, named = both_reports("Patients and time", "all rows", tmp_path)
    assert plain[0] > 0.97 and named[0] < 0.9
    assert named[1] > 0.95 and plain[2] < named[2] < 1.4


def test_a_number_gets_bounded_intervals(tmp_path):
    recipe("Predict a number", tmp_path)
    rows = table(tmp_path / "intervals.csv")
    assert len(rows) == 42 and all(0 < float(r["high"]) - float(r["low"]) < 500 for r in rows)


def test_an_own_model_mostly_gets_single_labels(tmp_path):
    recipe("Bring your own model", tmp_path)
    assert sum(len(row["prediction_set"]) == 1 for row in table(tmp_path / "sets.csv")) > 150


def test_another_models_answers_are_accepted_only_as_right(tmp_path):
    printed = recipe("Check another model's answers", tmp_path)
    accepted, wrong = map(float, re.search(r"all cases +1,000 +(\S+) +(\S+)", printed).groups())
    assert 0.45 < accepted < 0.55 and wrong < 0.02
    assert {row["label"] for row in table(tmp_path / "decisions.csv")} == {"right"}


def test_reviews_make_a_better_predictor_that_takes_over(tmp_path):
    verdict, accepted, proposal = recipe("Learn from the reviews", tmp_path).splitlines()
    assert (verdict, proposal) == ("better", "duplicate")
    assert 0.6 < float(re.search(r"'candidate': ([\d.]+)", accepted)[1]) < 0.75


def test_a_deployment_answers_and_is_backed_up(tmp_path):
    assert '"prediction_set":["class_0"]' in recipe("Deploy", tmp_path)
    assert list(tmp_path.glob("backup-*/epredict.db"))


def test_the_example_worked_by_hand():
    rows = [{"ham": p, "spam": 1 - p, "label": "ham"} for p in (0.9, 0.8, 0.8)]
    rows.append({"ham": 0.5, "spam": 0.5, "label": "spam"})
    predictor = fit_rows(rows, learner="probabilities", smoothing=1e-12)
    answer = predict(predictor, [{"ham": 0.95, "spam": 0.05}], 0.25)
    page = (ROOT / "docs/concepts.md").read_text(encoding="utf-8")
    assert all(f"| {e_value:.2f} |\n" in page for e_value in answer.e_values[0])
    assert answer.records()[0]["prediction_set"] == ["ham"]


def test_the_library(tmp_path):
    script = "".join(blocks("docs/local.md", "python"))
    assert float(run([sys.executable, "-c", script], tmp_path)) > 0.9


def test_sessions_in_the_library(tmp_path):
    script = "".join(blocks("docs/library-sessions.md", "python"))
    printed = run([sys.executable, "-c", script], tmp_path).split()
    *_, error_rate, alarm, alarm_at, settled, least, most, pending = printed
    assert int(settled) > 400 and int(least) < 30 < int(most)
    assert float(error_rate) < 0.08 and alarm == "False"
    assert 400 < int(alarm_at) < 450 and pending == "1"


def test_the_pages_that_go_on_from_the_readme(server, tmp_path):
    (tmp_path / ".venv").symlink_to(TOOLS.parent)
    commands = [block for block in blocks("README.md", "sh") if "curl" in block]
    commands += blocks("docs/predictor-files.md", "sh") + blocks("docs/real-rows.md", "sh")
    commands += blocks("docs/regression.md", "sh") + blocks("docs/learners.md", "sh")
    commands += blocks("docs/api.md", "sh") + blocks("docs/policies.md", "sh")
    commands += blocks("docs/reasons.md", "sh")
    printed = run(
        ["bash", "-ec", "".join(commands).replace("localhost:8000", server.url)], tmp_path
    )
    assert '"name":"copy"' in printed and "e_value_class_0" in printed
    assert '"interval":[' in printed and '"reasons":[{"column":"' in printed
    assert '"benign":{"count":100,"accepted_count":56,"wrong_count":0,' in printed
    assert all(
        f'"prediction_set":{kept}' in printed
        for kept in ('["billing"]', '["cat"]', '["cat","dog"]')
    )
    assert server.get("/v1/predictors/digits")["evaluation"]["mean_set_size"] < 2
    assert '"unknown_ids":["B9"]' in printed
    run([sys.executable, "-c", *blocks("docs/predictor-files.md", "python")], tmp_path)


def test_a_deciding_session_pauses_and_opens_again(server, tmp_path):
    (tmp_path / ".venv").symlink_to(TOOLS.parent)
    script = "".join(blocks("docs/automation.md", "sh"))
    printed = run(["bash", "-ec", script.replace("localhost:8000", server.url)], tmp_path)
    assert re.search(r'"opened".*"paused".*"opened"', printed, re.DOTALL)
    assert "wrong_at_most,verdict" in printed
    new_steps = server.client.get("/v1/sessions/desk/steps?offset=26900")
    assert '"labelled_by":"desk 1"' in new_steps.text


def test_a_learner_is_one_file_and_one_line(tmp_path):
    shutil.copytree(Path(epredict.__file__).parent, tmp_path / "epredict")
    learners = tmp_path / "epredict/learners"
    (learners / "inductive/sgd.py").write_text(*blocks("docs/architecture.md", "python"))
    registry = (learners / "registry.py").read_text()
    (learners / "registry.py").write_text(
        registry.replace('"full.svm":', '"inductive.sgd": "Descent", "full.svm":')
    )
    script = """
    python -m epredict sample wine
    python -m epredict fit wine.csv --label cultivar --learner sgd --output saved
    python -m epredict evaluate saved wine.csv --json
    """
    assert (
        float(re.search(r'"accuracy": ([\d.]+)', run(["bash", "-ec", script], tmp_path))[1]) > 0.8
    )
