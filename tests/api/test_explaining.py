import csv
import io
import json

import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression

import epredict
from tests.released.record import RELEASED, unpack
from tests.support import data, worked
from tests.support.data import QUICK, make_rows
from tests.support.replies import refusal
from tests.test_three_faces import command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CSV = {"Accept": "text/csv"}


def reasons(items):
    return [own.get("reasons") for own in items]


def lines(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("rows", "spec", "policy"),
    [
        (make_rows, QUICK | {"group_by": ["colour"], "features": ["x", "z"]}, {}),
        (data.number_rows, data.QUICK_REGRESSION, {"tolerance": {"absolute": 2}}),
        (data.ticket_rows, {"learner": "text", "folds": 2}, {}),
    ],
)
def test_every_face_gives_the_same_reasons(server, tmp_path, rows, spec, policy):
    predictor, new = server.fit(rows(300), **spec), rows(12, 1)
    url, file = f"/v1/predictors/{predictor['id']}", tmp_path / "file"
    served = reasons(server.predict(predictor, new, explain=True)["predictions"])
    assert all(len(own) == len(predictor["features"]) for own in served)
    assert reasons(server.predict(predictor, new[:1], explain=True)["predictions"]) == served[:1]
    assert reasons(server.predict(predictor, new[:1])["predictions"]) == [None]

    file.write_bytes(server.client.get(url + "/file").content)
    (tmp_path / "new").write_text(json.dumps(new))
    assert epredict.load(file).explain(new) == served
    table = server.client.post(url + "/predict", json={"rows": new, "explain": True}, headers=CSV)
    assert command("predict", file, tmp_path / "new", "--explain") == table.text
    for line, (first, *_) in zip(lines(table.text), served, strict=True):
        assert float(line[f"effect_{first['column']}"]) == first["effect"]

    path = server.session(predictor, policy=policy | {"probation": True})
    server.post(path + "/steps", rows=new)
    chosen = reasons(server.post(url + "/select", rows=new, explain=True, **policy)["predictions"])
    assert reasons(server.get(path + "/steps", explain=True)["items"]) == chosen
    lent = server.post(path + "/claims", reviewer="desk", count=3, explain=True)
    assert reasons(lent["items"]) == chosen[:3]
    exported = server.client.get(path + "/steps?explain=true&limit=2", headers=CSV)
    assert [json.loads(own["reasons"]) for own in lines(exported.text)] == chosen[:2]
    server.post((plain := server.session(predictor)) + "/steps", rows=new)
    assert reasons(server.get(plain + "/steps", explain=True)["items"]) == served


def test_the_reasons_of_select_are_for_the_label_that_it_proposes(server, tmp_path):
    predictor = server.fit(make_rows(300, labels="ab"), **QUICK)
    url, row = f"/v1/predictors/{predictor['id']}", make_rows(1)[0]
    by_label = {
        own["label"]: [reason["effect"] for reason in own["reasons"]]
        for never in "ab"
        for own in server.post(url + "/select", rows=[row], never_labels=[never], explain=True)[
            "predictions"
        ]
    }
    assert by_label["a"] == pytest.approx([-own for own in by_label["b"]]) and by_label["a"][0]
    (tmp_path / "file").write_bytes(server.client.get(url + "/file").content)
    model = epredict.load(tmp_path / "file")
    assert [own["effect"] for own in model.explain([row], ["b"])[0]] == by_label["b"]
    with pytest.raises(ValueError, match="a label that the model can give"):
        model.explain([row], ["z"])


def test_an_erased_step_has_no_reasons_even_in_a_repeated_claim(server):
    path = server.session(server.fit(make_rows(99), **QUICK))
    server.post(path + "/steps", rows=make_rows(2, 1))
    body = {"reviewer": "desk", "count": 2, "explain": True}
    request = {"json": body, "headers": {"Idempotency-Key": "one"}}
    first, second = reasons(server.client.post(path + "/claims", **request).json()["items"])
    server.client.delete(path + "/steps/1").raise_for_status()
    again = server.client.post(path + "/claims", **request).json()["items"]
    assert first and reasons(again) == [None, second]
    assert reasons(server.get(path + "/steps", explain=True)["items"]) == [None, second]


def test_a_request_is_bounded_and_a_refused_claim_lends_nothing(server, worked_predictor):
    predictor = server.fit(make_rows(99), **QUICK)
    url, body = f"/v1/predictors/{predictor['id']}", {"rows": make_rows(1001), "explain": True}
    for route in ("/predict", "/select"):
        refusal(server.client.post(url + route, json=body), 422, "too_many_rows")
    # This many are heavy enough for a side process, which starts the request again.
    server.post((path := server.session(predictor)) + "/steps", rows=body["rows"])
    lent = server.post(path + "/claims", reviewer="desk", count=400, explain=True)["items"]
    assert [own["step"] for own in lent] == list(range(1, 401)) and all(reasons(lent))
    refusal(server.client.get(path + "/steps?explain=true", headers=CSV), 422, "too_many_rows")

    server.post((path := server.session(worked_predictor)) + "/steps", rows=worked.ROWS)
    claim = server.client.post(path + "/claims", json={"reviewer": "desk", "explain": True})
    refusal(claim, 422, "cannot_explain")
    assert not any(own["claimed_by"] for own in server.get(path + "/queue")["items"])


def test_an_earlier_versions_predictor_asks_to_be_fitted_again(start_server, tmp_path):
    folder = unpack(RELEASED / "format-2.tar.xz", tmp_path / "old")
    server = start_server(folder, ready="/healthz", fit_worker=False)
    old = next(
        own
        for own in server.get("/v1/predictors")["items"]
        if own["learner"] == "gradient_boosting"
    )
    body = {"dataset_id": old["dataset_id"], "explain": True}
    refusal(server.client.post(f"/v1/predictors/{old['id']}/predict", json=body), 422, "fit_again")


def test_the_library_explains_its_own_learners_and_not_yours():
    frame = pd.DataFrame(make_rows(200))
    X, y = frame[["x", "weight"]].fillna(0), frame["label"]
    model = epredict.ConformalEClassifier(folds=2, holdout_fraction=0.2).fit(X, y)
    assert model.explain(X[:3]) == model.explain(X[:3], model.predict(X[:3]))
    assert model.evaluation_["importance"][0]["column"] == "x"
    with pytest.raises(ValueError, match="is your own"):
        epredict.ConformalEClassifier(LogisticRegression()).fit(X, y).explain(X[:1])
