"""The service, the command line and the library give the same numbers for untidy tables."""

import csv
import io
import json
import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sklearn.base import clone
from typer.testing import CliRunner

import epredict
from epredict.cli import app
from tests.support.data import patient_rows
from tests.support.replies import refusal

LABELS = [
    ("2", "10", "30"),
    ("no", "yes"),
    (1, 2, 7),
    ("3.1", "3.10"),
    (False, True),
    ("-1", "1.0"),
]
# Each makes a column from a generator and the rows' classes.
COLUMNS = {
    "case": lambda rng, kinds: [f"case-{n}" for n in rng.permutation(10_000)[: len(kinds)]],
    "customer_id": lambda rng, kinds: rng.permutation(10_000)[: len(kinds)],
    "counter": lambda rng, kinds: np.arange(len(kinds)),
    "constant": lambda rng, kinds: ["north"] * len(kinds),
    "empty": lambda rng, kinds: np.full(len(kinds), np.nan),
    "gaps": lambda rng, kinds: np.where(rng.random(len(kinds)) < 0.3, np.nan, kinds + 0.5),
    "colour": lambda rng, kinds: rng.choice(np.array(["red", "Red", " blue", None]), len(kinds)),
    "flag": lambda rng, kinds: rng.random(len(kinds)) < 0.3 + 0.2 * kinds,
    "price": lambda rng, kinds: [f"${n}" if n else "NA" for n in rng.poisson(2 + kinds)],
    "code": lambda rng, kinds: [f"0{n}" for n in rng.poisson(1 + kinds)],
    "day": lambda rng, kinds: np.datetime64("2024-01-01") + rng.poisson(30 + 20 * kinds),
    "grade": lambda rng, kinds: pd.Categorical(rng.choice(["low", "high"], len(kinds))),
}


def untidy_frame(seed, labels, columns):
    rng = np.random.default_rng(seed)
    kinds = rng.integers(len(labels), size=80)
    made = {name: COLUMNS[name](rng, kinds) for name in columns}
    frame = pd.DataFrame({"x": rng.normal(2 * kinds), **made, "label": np.array(labels)[kinds]})
    return frame[:70], frame[70:].drop(columns="label")


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def as_arrays(text, labels):
    lines = list(csv.DictReader(io.StringIO(text)))
    e_values = [[float(line[f"e_value_{label}"]) for label in labels] for line in lines]
    # A set such as -1|1 has an apostrophe before it, or a spreadsheet would run it.
    sets = [line["prediction_set"].removeprefix("'").split("|") for line in lines]
    return e_values, [[label in own for label in labels] for own in sets]


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=8)
@example(0, LABELS[0], list(COLUMNS), "cross", False)
@example(1, LABELS[3], list(COLUMNS), "split", True)
@example(0, LABELS[5], [], "split", False)
@given(
    st.integers(0, 999),
    st.sampled_from(LABELS),
    st.lists(st.sampled_from(list(COLUMNS)), unique=True),
    st.sampled_from(["split", "cross"]),
    st.booleans(),
)
def test_all_three_agree(server, tmp_path_factory, seed, labels, columns, method, grouped):
    train, new = untidy_frame(seed, labels, columns)
    folder, rule = tmp_path_factory.mktemp("faces"), "conformal_randomized"
    train.to_csv(folder / "train", index=False)
    new.to_csv(folder / "new", index=False)
    by, shared = ["constant"] * ("constant" in columns), {"method": method, "folds": 2}

    spec = shared | {"seed": seed, "group_by": ["label", *by] * grouped}
    predictor = server.fit((folder / "train").read_bytes(), **spec)
    body = {
        "dataset_id": server.upload((folder / "new").read_bytes())["id"],
        "epsilon": 0.2,
        "set_rule": rule,
    }
    path = f"/v1/predictors/{predictor['id']}"
    served = server.client.post(path + "/predict", json=body, headers={"accept": "text/csv"}).text

    fitting = ["--label", "label", "--method", method, "--seed", seed, "--fit", "folds=2"]
    fitting += [part for name in spec["group_by"] for part in ("--group-by", name)]
    (folder / "saved").write_bytes(server.client.get(path + "/file").content)
    for source, options in (("train", fitting), ("saved", [])):
        arguments = [
            "predict",
            folder / source,
            folder / "new",
            "--epsilon",
            0.2,
            "--set-rule",
            rule,
        ]
        assert command(*arguments, *options) == served

    model = epredict.ConformalEClassifier(
        **shared, random_state=seed, group_by=["y", *by] * grouped
    )
    model.fit(train.drop(columns="label"), train["label"])
    # The service lists labels as they are here, which is not always the order of `classes_`.
    order = [model.classes_.tolist().index(label) for label in labels]
    loaded = epredict.load(folder / "saved")
    for face, rows, places in [
        (pickle.loads(pickle.dumps(model)), new, order),
        (loaded, new[new.columns[::-1]], slice(None)),
        (pickle.loads(pickle.dumps(loaded)), new.to_dict("records"), slice(None)),
        (loaded, new[loaded.feature_names_in_].to_numpy(), slice(None)),
    ]:
        answers = face.predict_e(rows), face.predict_set(rows, 0.2, rule)
        assert tuple(each[:, places].tolist() for each in answers) == as_arrays(
            served, predictor["labels"]
        )


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_all_three_agree_on_patients_in_time_order(server, tmp_path):
    train, new = (pd.DataFrame(patient_rows(count, count)) for count in (240, 30))
    train["seen"], new["seen"] = np.arange(len(train)) / 7, 1e3
    for name, frame in {"train": train, "new": new}.items():
        frame.to_csv(tmp_path / name, index=False)
    shared = {"method": "split", "time_column": "seen"}
    predictor = server.fit((tmp_path / "train").read_bytes(), entity_column="patient", **shared)
    path, rows = f"/v1/predictors/{predictor['id']}", new.to_dict("records")
    chosen = server.post(
        path + "/select", rows=rows, standing=True, false_discovery_rate=0.8, delta=0.3
    )
    report = server.post(path + "/evaluate", rows=rows)
    assert predictor["evaluation"]["entity_count"] == 48 and chosen["accepted_count"]

    fitting = [
        "--label",
        "label",
        "--method",
        "split",
        "--entity-column",
        "patient",
        "--time-column",
        "seen",
    ]
    command("fit", tmp_path / "train", "-o", tmp_path / "saved", *fitting)
    files = tmp_path / "saved", tmp_path / "new"
    assert json.loads(command("evaluate", *files, "--json")) == report
    lines = command("select", *files, "--standing", "--false-discovery-rate", 0.8, "--delta", 0.3)
    assert lines.count(",true,") == chosen["accepted_count"]

    X, y, fresh = train.drop(columns="label"), train["label"], new.drop(columns="label")
    with_column = epredict.ConformalEClassifier(**shared).fit(X, y, groups=X["patient"])
    without = clone(with_column).fit(X.drop(columns="patient"), y, X["patient"].tolist())
    assert with_column.evaluation_ == without.evaluation_ == predictor["evaluation"]
    for model, asked, groups in [
        (with_column, fresh, None),
        (epredict.load(files[0]), fresh, None),
        (without, fresh.drop(columns="patient"), new["patient"]),
    ]:
        assert model.evaluate(asked, new["label"], groups=groups) == report
        accepted = model.select(asked, 0.8, standing=True, delta=0.3, groups=groups).accepted
        assert accepted.tolist() == [each["accepted"] for each in chosen["predictions"]]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("learner", "columns", "settings", "rule"),
    [
        (None, list(COLUMNS), {"folds": 2}, "conformal_randomized"),
        (None, ["grade", "gaps"], {"method": "split", "group_by": ["grade"]}, "bb"),
        ("gaussian", ["case", "price", "day", "flag"], {}, "conformal"),
    ],
)
def test_all_three_agree_on_numbers(server, tmp_path, learner, columns, settings, rule):
    train, new = untidy_frame(0, (1.5, 4.0, 9.0), columns)
    train = train.assign(label=train["label"] + np.random.default_rng(1).normal(size=len(train)))
    for name, frame in {"train": train, "new": new}.items():
        frame.to_csv(tmp_path / name, index=False)
    spec = settings | {"task": "regression", "learner": learner, "seed": 3}
    path = "/v1/predictors/" + server.fit((tmp_path / "train").read_bytes(), **spec)["id"]
    body = {"epsilon": 0.3, "set_rule": rule, "candidates": [0, 5]}
    body["dataset_id"] = server.upload((tmp_path / "new").read_bytes())["id"]
    served = server.client.post(path + "/predict", json=body, headers={"accept": "text/csv"}).text
    expected = pd.read_csv(io.StringIO(served), dtype=str).map(float)
    assert expected[["low", "high"]].notna().any(axis=None)

    (tmp_path / "saved").write_bytes(server.client.get(path + "/file").content)
    asked = ["--epsilon", 0.3, "--set-rule", rule, "--candidate", 0, "--candidate", 5]
    fitting = [f"--fit={name}={json.dumps(value)}" for name, value in spec.items()]
    for source, options in (("train", ["--label", "label", *fitting]), ("saved", [])):
        assert command("predict", tmp_path / source, tmp_path / "new", *asked, *options) == served

    model = epredict.ConformalERegressor(learner, **settings, random_state=3)
    model.fit(train.drop(columns="label"), train["label"])
    expected = expected.fillna({"low": -np.inf, "high": np.inf}).to_numpy().tolist()
    for face in (model, pickle.loads(pickle.dumps(model)), epredict.load(tmp_path / "saved")):
        answers = (
            face.predict(new),
            face.predict_interval(new, 0.3, rule),
            face.predict_e(new, [0, 5]),
        )
        assert np.column_stack(answers).tolist() == expected


def faces_of_a_sure_model(server, folder, **entity):
    """A model that was right, and equally sure, on 100 rows: served, saved, and in the library."""
    rows = [{"a": 0.9, "b": 0.1, "label": "a"}, {"a": 0.1, "b": 0.9, "label": "b"}] * 50
    rows = [row | {"patient": f"old-{at}"} for at, row in enumerate(rows)]
    path = "/v1/predictors/" + server.fit(rows, learner="probabilities", **entity)["id"]
    (folder / "saved").write_bytes(server.client.get(path + "/file").content)
    frame = pd.DataFrame(rows)
    model = epredict.ConformalEClassifier("probabilities")
    model.fit(frame[["a", "b"]], frame["label"], frame["patient"] if entity else None)
    return path, folder / "saved", model


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_all_three_take_a_standing_rate_and_delta_as_given(server, tmp_path):
    """Ten rows propose thresholds. The other 90 are right, and pass if (1 - rate)^90 ≤ delta."""
    path, saved, model = faces_of_a_sure_model(server, tmp_path)
    rows = [{"a": 0.9, "b": 0.1}]
    (tmp_path / "new").write_text(json.dumps(rows))
    for delta in (1e-9, 0.001, 0.05, 0.1, 0.3, 0.9):
        least_rate = 1 - delta ** (1 / 90)
        for rate, accepts in ((0.99 * least_rate, False), (1.01 * least_rate, True)):
            body = {"false_discovery_rate": rate, "standing": True, "delta": delta}
            options = ["--false-discovery-rate", rate, "--standing", "--delta", delta]
            assert [
                server.post(path + "/select", rows=rows, **body)["predictions"][0]["accepted"],
                ",true," in command("select", saved, tmp_path / "new", *options),
                model.select(pd.DataFrame(rows), **body).accepted[0],
            ] == [accepts] * 3, body


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_all_three_refuse_a_batch_that_repeats_an_entity_anywhere(server, tmp_path):
    path, saved, model = faces_of_a_sure_model(server, tmp_path, entity_column="patient")
    X, distinct = pd.DataFrame({"a": [0.9] * 5, "b": 0.1}), [f"new-{at}" for at in range(5)]
    assert model.select(X, groups=distinct).accepted.all()
    for first, second in combinations(range(5), 2):
        patients = distinct.copy()
        patients[second] = patients[first]
        rows = X.assign(patient=patients).to_dict("records")
        (tmp_path / "new").write_text(json.dumps(rows))
        reason = f"Rows {first + 1} and {second + 1} have the same entity"
        reply = server.client.post(path + "/select", json={"rows": rows})
        assert reason in refusal(reply, 422, "repeated_entities")
        with pytest.raises(ValueError, match=reason):
            command("select", saved, tmp_path / "new")
        with pytest.raises(ValueError, match=reason):
            model.select(X, groups=patients)
