"""One policy, through the service, the command line, the library and a predictor file."""

import csv
import io
import json

import pandas as pd
import pytest
from sklearn.linear_model import Ridge

import epredict
from tests.released.record import RELEASED, unpack
from tests.support import data
from tests.support.replies import refusal
from tests.test_three_faces import command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASES = {
    "never": (
        {"never_labels": [2], "false_discovery_rate": 0.1},
        "--never-label 2 --false-discovery-rate 0.1",
    ),
    "rates": (
        {"rates": {1: 0.2, 10: 0.1}, "miss_rates": {2: 0.2}, "standing": True, "delta": 0.2},
        "--rate 1=0.2 --rate 10=0.1 --miss-rate 2=0.2 --standing --delta 0.2",
    ),
    "tolerance": (
        {
            "tolerance": {"absolute": 2.0, "relative": 0.1},
            "standing": True,
            "false_discovery_rate": 0.1,
        },
        "--absolute-tolerance 2 --relative-tolerance 0.1 --standing --false-discovery-rate 0.1",
    ),
}


@pytest.mark.parametrize(("policy", "flags"), CASES.values(), ids=CASES)
def test_every_face_gives_the_same_verdicts_and_report(server, tmp_path, policy, flags):
    is_number = "tolerance" in policy
    rows = data.number_rows(1000) if is_number else data.make_rows(1000, labels=(1, 2, 10))
    train, new, spec = rows[:900], rows[900:], data.REGRESSION if is_number else {}
    path = f"/v1/predictors/{server.fit(train, folds=2, **spec)['id']}"
    served = server.post(path + "/select", rows=new, **policy)
    decisions = server.post(path + "/evaluate", rows=new, policy=policy)["decisions"]
    assert 0 < served["accepted_count"] == decisions["accepted_count"] < 100
    assert served["guarantee"] == decisions["guarantee"]

    (saved := tmp_path / "saved").write_bytes(server.client.get(path + "/file").content)
    (file := tmp_path / "new").write_text(json.dumps(new))
    printed = command("select", saved, file, *flags.split())
    as_csv = {"json": {"rows": new, **policy}, "headers": {"accept": "text/csv"}}
    assert printed == server.client.post(path + "/select", **as_csv).text
    assert next(csv.reader(io.StringIO(printed)))[0] == ("value" if is_number else "label")
    reported = json.loads(command("evaluate", saved, file, "--json", *flags.split()))
    assert reported["decisions"] == decisions
    assert f"{decisions['accepted']:.3f}" in command("evaluate", saved, file, *flags.split())

    X, fresh = pd.DataFrame(train), pd.DataFrame(new)
    y, truths = X.pop("label"), fresh.pop("label")
    estimator = epredict.ConformalERegressor if is_number else epredict.ConformalEClassifier
    model = estimator(folds=2, random_state=0).fit(X, y)
    for face in (model, epredict.load(saved)):
        frame = face.select(fresh, as_frame=True, **policy)
        if not is_number:
            frame["label"] = frame["label"].astype(str)
        assert frame[list(served["predictions"][0])].to_dict("records") == served["predictions"]
        assert face.evaluate(fresh, truths, policy=policy)["decisions"] == decisions
    if "rates" in policy:
        by_class = {int(label): own for label, own in served["thresholds"].items()}
        assert model.select(fresh, **policy).thresholds == by_class and "threshold" not in served


@pytest.mark.parametrize("prefit", [False, True])
def test_a_tolerance_works_around_your_own_regressor(prefit):
    frame = pd.DataFrame(data.number_rows(2500))
    X, y = pd.get_dummies(frame[["x", "colour"]]).astype(float), frame["label"]
    model = epredict.ConformalERegressor(Ridge().fit(X[:300], y[:300]), prefit=prefit)
    model.fit(X[300:2000], y[300:2000])
    values, accepted = model.select(X[2000:], 0.1, tolerance={"absolute": 3}, standing=True)
    assert accepted.mean() > 0.5 and (abs(values - y[2000:]) > 3)[accepted].mean() < 0.1


def test_a_request_without_a_policy_gets_no_new_field(server, predictor):
    path, rows = f"/v1/predictors/{predictor['id']}", data.make_rows(30, 1)
    usual = ["predictor_id", "false_discovery_rate", "accepted_count", "guarantee", "warnings"]
    assert list(server.post(path + "/select", rows=rows)) == [*usual, "predictions"]
    assert "decisions" not in server.post(path + "/evaluate", rows=rows, trade_offs=True)


@pytest.mark.parametrize(
    ("policy", "code", "words"),
    [
        ({"never_labels": ["z"]}, "unknown_label", "Its labels are 'a', 'b', 'c'"),
        ({"rates": {"a": 0.1}, "false_discovery_rate": 0.1}, "invalid_policy", "leave"),
        ({"rates": {}}, "invalid_request", "`rates`"),
        ({"miss_rates": {"a": 1}, "standing": True}, "invalid_request", "`miss_rates.a`"),
        ({"tolerance": {"relativ": 0.1}}, "invalid_request", "`tolerance.relativ`"),
    ],
)
def test_a_bad_policy_is_a_422(server, predictor, policy, code, words):
    path, rows = f"/v1/predictors/{predictor['id']}", data.make_rows(3, 1)
    assert words in refusal(
        server.client.post(path + "/select", json={"rows": rows} | policy), 422, code
    )
    refusal(
        server.client.post(path + "/evaluate", json={"rows": rows, "policy": policy}), 422, code
    )


def test_a_predictor_from_format_2_must_be_fitted_again_for_the_new_fields(server, tmp_path):
    exchanges = json.loads(
        (unpack(RELEASED / "format-2.tar.xz", tmp_path) / "exchanges.json").read_text()
    )
    asked = set()
    for _, path, body, _ in (own for own in exchanges if own[1].endswith("/predict")):
        file = (tmp_path / "exported" / path.split("/")[-2]).read_bytes()
        old = server.client.post("/v1/predictors/import", content=file).json()
        if old["method"] != "full" and old["task"] not in asked:
            asked.add(old["task"])
            policy = (
                {"never_labels": old["labels"][:1]}
                if old["labels"]
                else {"tolerance": {"absolute": 1}}
            )
            request = {"rows": body["rows"], **policy}
            reply = server.client.post(f"/v1/predictors/{old['id']}/select", json=request)
            assert "Fit it again" in refusal(reply, 422, "fit_again")
        if len(asked) == 2:
            break
    assert len(asked) == 2


@pytest.mark.parametrize("columns", [{}, {"probability_columns": {"right": "score"}}])
def test_another_models_answers_are_pointed_to_their_recipe(server, columns):
    rows = [{"score": n % 11, "label": "right" if n % 3 else "wrong"} for n in range(60)]
    body = {"dataset_id": server.upload(rows)["id"], "label_column": "label", **columns}
    reply = server.client.post("/v1/predictors?wait=100", json=body | {"learner": "probabilities"})
    assert "Check another model's answers" in refusal(reply, 422)
