"""Free text and blends, through a real server."""

import numpy as np
import pandas as pd
import pytest

import epredict
from tests.support.data import ticket_rows
from tests.support.replies import figures

TRAIN, NEW = ticket_rows(400), ticket_rows(40, seed=1)


@pytest.fixture(scope="module", params=["text", "auto"])
def fitted(server, request):
    return server.fit(TRAIN, learner=request.param, folds=2, group_by=["channel"])


def test_the_predictor_shows_its_text_column_and_members(server, fitted):
    assert fitted["columns"][0] == {"name": "message", "type": "text", "examples": []}
    if fitted["learner"] == "text":
        assert fitted["members"] is None
    else:
        assert (
            sum(fitted["members"].values()) == pytest.approx(1) and fitted["members"]["text"] > 0.7
        )
    chosen = server.post(
        f"/v1/predictors/{fitted['id']}/select", rows=NEW, false_discovery_rate=0.2
    )
    assert chosen["accepted_count"] > 30


def test_every_way_in_gives_the_same_e_values(server, fitted, tmp_path):
    expected = [
        list(own["e_values"].values()) for own in server.predict(fitted, NEW)["predictions"]
    ]
    inputs = [
        {"name": name, "datatype": "BYTES", "shape": [40], "data": [row[name] for row in NEW]}
        for name in ("message", "channel")
    ]
    outputs = server.post(f"/v2/models/{fitted['id']}/infer", inputs=inputs)["outputs"]
    assert (
        next(o["data"] for o in outputs if o["name"] == "e_values") == np.ravel(expected).tolist()
    )
    content = server.client.get(f"/v1/predictors/{fitted['id']}/file").content
    assert (
        server.client.post("/v1/predictors/import", content=content).json()["members"]
        == fitted["members"]
    )
    (tmp_path / "file").write_bytes(content)
    assert epredict.load(tmp_path / "file").predict_e(NEW).tolist() == expected
    model = epredict.ConformalEClassifier(fitted["learner"], folds=2, group_by="channel")
    train = pd.DataFrame(TRAIN)
    model.fit(train, train.pop("label"))
    np.testing.assert_allclose(model.predict_e(pd.DataFrame(NEW).drop(columns="label")), expected)


def test_a_session_keeps_texts_for_late_labels_and_a_new_fit(server, fitted):
    at_once, late = (server.session(fitted, seed=1) for _ in "ab")
    expected = server.post(at_once + "/observations", rows=NEW)["session"]
    server.post(late + "/steps", rows=NEW)
    labels = [{"step": step, "label": row["label"]} for step, row in enumerate(NEW, 1)]
    session = server.post(late + "/labels", labels=labels)["session"]
    assert figures(session)["average"] == figures(expected)["average"]
    dataset = server.post(late + "/dataset")
    assert server.get(f"/v1/datasets/{dataset['id']}/rows", limit=40)["rows"] == NEW


def test_the_estimator_takes_a_list_of_texts():
    texts, labels = ([row[name] for row in TRAIN] for name in ("message", "label"))
    model = epredict.ConformalEClassifier("text", folds=2).fit(texts, labels)
    assert model.predict(["my parcel is delayed", "reset the password"]).tolist() == [
        "delivery",
        "access",
    ]
