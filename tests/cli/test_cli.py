import csv
import io
import json
import subprocess
import sys

import pytest

from epredict.cli import main
from epredict.cli.flag_names import _FLAGS, with_flags
from tests.support import data

QUICK = ["--label", "label", "--learner", "logistic_regression", "--fit", "folds=3"]


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "train").write_text(json.dumps(data.make_rows(200)))
    (tmp_path / "new").write_text(json.dumps(data.make_rows(5, seed=1)))
    (tmp_path / "other").write_text("a,b\n1,2\n")

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["epredict", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capfd.readouterr()

    return command


def test_predict_writes_only_the_table_with_the_services_numbers(run):
    status, out, err = run("predict", "train", "new", *QUICK, "--id-column", "colour")
    table, rows = list(csv.DictReader(io.StringIO(out))), data.make_rows(5, seed=1)
    expected = data.predict(data.fit_rows(data.make_rows(200), **data.QUICK), rows).e_values
    assert [
        [float(line[f"e_value_{label}"]) for label in "abc"] for line in table
    ] == expected.tolist()
    assert [line["colour"] for line in table] == [row["colour"] for row in rows]
    assert status == 0 and "fold 3 of 3" in err


def test_a_saved_predictor_answers_as_a_fresh_fit_does(run):
    status, out, err = run("fit", "train", *QUICK, "--output", "saved")
    assert (status, out) == (0, "") and "Of the training data, it holds" in err
    for command, *options in (
        ["predict", "--set-rule", "conformal_randomized", "--id-column", "colour"],
        ["evaluate", "--json", "--epsilon", "0.2"],
        ["select", "--false-discovery-rate", "0.3", "--id-column", "label"],
    ):
        status, out, _ = run(command, "saved", "new", *options)
        assert (status, out) == run(command, "train", "new", *QUICK, *options)[:2] and status == 0
    assert out.startswith("input_label,label,accepted\n") and "true" in out
    assert "200 of these 200 rows" in run("predict", "saved", "train")[2]
    assert "fitted already" in run("predict", "saved", "new", "--seed", "0")[2]
    assert "labelled rows" in run("evaluate", "saved")[2]
    assert (
        "coverage" in run("fit", "train", *QUICK, "--fit", "holdout_fraction=0.2", "-o", "saved")[1]
    )


def test_evaluate_prints_a_report(run):
    status, out, _ = run("evaluate", "train", *QUICK, "--group-by", "colour")
    assert status == 0 and "coverage" in out and "group colour=red" in out
    assert json.loads(run("evaluate", "train", "new", *QUICK, "--json")[1])["row_count"] == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["predict", "absent", "new", *QUICK], "absent"),
        (["predict", "train", "new"], "--label"),
        (["predict", "train", "new", "--label", "lable"], "label"),
        (["predict", "train", "other", *QUICK], "x"),
        (["predict", "train", "new", *QUICK, "--epsilon", "2"], "--epsilon"),
        (["evaluate", "train", *QUICK, "--method", "jackknife"], "method"),
        (["evaluate", "train", *QUICK, "--read", "decimal"], "NAME=VALUE"),
        (["fit", "train", *QUICK, "-o", "other"], "already holds"),
        (["fit", "train", *QUICK, "-o", "absent/saved"], "absent"),
        (["select", "train", "new", *QUICK, "--false-discovery-rate", "0"], "between 0 and 1"),
        (["sample", "beer"], "wine"),
        (["sample", "wine", "-o", "train"], "already holds"),
        (["backup", "copy"], "no database"),
        (["frobnicate"], "frobnicate"),
    ],
)
def test_a_mistake_is_one_line(run, arguments, message):
    status, out, err = run(*arguments)
    assert status != 0 and out == ""
    assert err.count("\n") == 1 and message in err and "unexpected" not in err


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "epredict", "predict", "--help"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split()[-1] for line in shown.stderr.splitlines()}
    assert "--label" in shown.stdout and "typer" in imported
    assert not {"numpy", "pydantic", "sqlalchemy", "fastapi"} & imported


def test_a_fit_on_the_way_says_how_the_latest_rows_fared(run, tmp_path):
    rows = data.make_rows(400) + data.make_rows(100, 1, labels=("c", "b", "a"))
    (tmp_path / "drifting").write_text(json.dumps(rows))
    for command in (["predict", "drifting", "new"], ["fit", "drifting", "-o", "saved"]):
        status, _, err = run(*command, *QUICK, "--in-time-order")
        assert status == 0 and "The data drifts over time" in err


def test_regression_from_a_sample_to_a_saved_predictor(run):
    assert "--task regression" in run("sample", "diabetes")[2]
    fitting = ["diabetes.csv", "--label", "progression", "--task", "regression"]
    fitting += ["--learner", "linear_regression", "--fit", "folds=2"]
    status, out, _ = run("evaluate", *fitting)
    assert status == 0 and "Intervals by" in out and "median width" in out
    assert run("fit", *fitting, "--output", "saved")[0] == 0
    out = run("predict", "saved", "diabetes.csv", "--candidate", "900", "--id-column", "bmi")[1]
    [first, *_] = csv.DictReader(io.StringIO(out))
    assert float(first["low"]) < float(first["value"]) < float(first["high"]) < 900
    assert float(first["e_value_900"]) > 20
    status, _, err = run("select", "saved", "diabetes.csv")
    assert status and "is for classification" in err


def test_warnings_and_errors_name_flags_that_exist(run, tmp_path):
    (tmp_path / "visits").write_text(json.dumps(data.patient_rows(60)))
    assert "--entity-column" in (said := run("evaluate", "visits", *QUICK)[2]) and "`" not in said
    assert "--fit entity_prefix=_" in with_flags("Set `entity_prefix=_`.")
    assert with_flags("`decimal=,`, `standing: true`, `bb`") == "--read decimal=,, --standing, `bb`"
    status, _, said = run("select", "train", "new", *QUICK, "--miss-rate", "a=0.1")
    assert status and "--standing" in said
    helps = "".join(run(command, "--help")[1] for command in ("predict", "select"))
    assert all(flag in helps for own in _FLAGS.values() for flag in own.split(" or "))
