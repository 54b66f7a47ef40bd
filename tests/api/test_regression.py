import csv
import io

import numpy as np
import pytest
import tritonclient.http as triton

import epredict
from tests.api.test_openapi import DOCUMENT, validate
from tests.support import data
from tests.support.data import QUICK_REGRESSION, REGRESSION, codes, number_rows, own_model_rows
from tests.support.replies import figures, refusal

TRAIN, NEW = number_rows(300), number_rows(12, seed=1)
SPEC = QUICK_REGRESSION | {"group_by": ["colour"], "holdout_fraction": 0.1}
UNSEEN = NEW[0] | {"colour": "pink"}


def conforming(reply, schema):
    assert schema in DOCUMENT["components"]["schemas"]
    validate(reply, {"$ref": f"#/components/schemas/{schema}"})
    return reply


@pytest.fixture(scope="module")
def fitted(server):
    return conforming(server.fit(TRAIN, **SPEC), "Predictor")


def test_predictions_are_the_librarys_in_json_and_in_csv(server, fitted):
    rows, options = [*NEW, UNSEEN], {"candidates": [5, 2.5e-7], "id_columns": ["colour"]}
    reply = conforming(server.predict(fitted, rows, **options), "Predictions")
    expected = data.predict(data.fit_rows(TRAIN, **SPEC), rows, candidates=(5.0, 2.5e-7)).records()
    assert reply["predictions"] == [
        record | {"ids": {"colour": row["colour"]}}
        for record, row in zip(expected, rows, strict=True)
    ]
    assert reply["predictions"][-1]["interval"] == [None, None]
    assert "an interval misses the true value" in reply["guarantee"]
    path, accept = f"/v1/predictors/{fitted['id']}/predict", {"Accept": "text/csv"}
    text = server.client.post(path, json={"rows": rows, **options}, headers=accept).text
    header, first, *_, last = csv.reader(io.StringIO(text))
    assert header == ["colour", "value", "low", "high", "e_value_5", "e_value_2.5e-07"]
    own = expected[0]
    assert list(map(float, first[1:])) == [own["value"], *own["interval"], *own["e_values"]]
    assert last[2:4] == ["", ""]


def test_reports(server, fitted):
    assert (fitted["task"], fitted["labels"], fitted["score"]) == ("regression", [], None)
    assert fitted["evaluation"]["row_count"] == 30
    report = server.post(f"/v1/predictors/{fitted['id']}/evaluate", rows=NEW, epsilon=0.2)
    assert conforming(report, "RegressionEvaluation") == data.evaluate(
        data.fit_rows(TRAIN, **SPEC), NEW, 0.2
    )


@pytest.mark.parametrize(
    ("action", "body", "code"),
    [
        ("select", {}, "only_for_classification"),
        ("predict", {"max_set_size": 1}, "only_for_classification"),
        ("predict", {"p_values": True}, "only_for_classification"),
        ("predict", {"probabilities": True}, "only_for_classification"),
        ("predict", {"candidates": [True]}, "invalid_request"),
        ("evaluate", {"rows": [NEW[0] | {"label": "high"}]}, "invalid_value"),
        ("evaluate", {"rows": [NEW[0] | {"label": 1e305}]}, "infinite_label"),
        ("predict", {"rows": NEW * 2000, "candidates": [1] * 1000}, "too_many_rows"),
    ],
)
def test_what_regression_lacks_is_refused(server, fitted, action, body, code):
    path = f"/v1/predictors/{fitted['id']}/{action}"
    refusal(server.client.post(path, json={"rows": NEW} | body), 422, code)


def test_a_classifier_refuses_candidates(server, predictor):
    body = {"rows": data.make_rows(1), "candidates": [1]}
    reply = server.client.post(f"/v1/predictors/{predictor['id']}/predict", json=body)
    assert "`task`" in refusal(reply, 422, "only_for_regression")


@pytest.mark.parametrize("binary", [True, False])
def test_the_open_inference_protocol(server, fitted, binary):
    inputs, rows = [], [NEW[0], UNSEEN]
    with triton.InferenceServerClient(server.url.removeprefix("http://")) as client:
        metadata = client.get_model_metadata(fitted["id"])
        for column in metadata["inputs"]:
            kind = float if column["datatype"] == "FP64" else object
            inputs.append(triton.InferInput(column["name"], [2], column["datatype"]))
            inputs[-1].set_data_from_numpy(np.array([row[column["name"]] for row in rows], kind))
        outputs = [triton.InferRequestedOutput(o["name"], binary) for o in metadata["outputs"]]
        result = client.infer(
            fitted["id"], inputs, outputs=outputs, parameters={"candidates": "5,9"}
        )
    [own, _] = server.predict(fitted, rows, candidates=[5, 9])["predictions"]
    assert {name: result.as_numpy(name)[0].tolist() for name in own} == own
    unbounded = [-np.inf, np.inf] if binary else [np.nan] * 2
    np.testing.assert_array_equal(result.as_numpy("interval")[1], unbounded)


def test_a_file_answers_as_its_predictor_does(server, fitted, tmp_path):
    content = server.client.get(f"/v1/predictors/{fitted['id']}/file").content
    copy = server.client.post("/v1/predictors/import", content=content).json()
    expected = server.predict(fitted, NEW, candidates=[5])["predictions"]
    assert server.predict(copy, NEW, candidates=[5])["predictions"] == expected
    assert copy["evaluation"] == fitted["evaluation"]
    (tmp_path / "file").write_bytes(content)
    model = epredict.load(tmp_path / "file")
    assert model.predict_interval(NEW).tolist() == [record["interval"] for record in expected]
    assert model.predict_e(NEW, 5).tolist() == [record["e_values"] for record in expected]


def test_settings_that_the_fit_settles_are_shown(server):
    gaussian = server.fit(TRAIN[:10], **REGRESSION, method="full", features=[])
    assert (gaussian["learner"], gaussian["learner_params"]) == ("gaussian", {"power": 4})
    assert None not in server.predict(gaussian, [{}])["predictions"][0]["interval"]
    own = server.fit(
        own_model_rows(100), **REGRESSION, learner="predictions", scale_column="Spread"
    )
    assert (own["features"], own["calibration_sizes"]) == (["prediction", "spread"], [90])
    assert 1 < own["knee"] < 4 and own["scale_column"] == "spread"


def test_the_sample_names_its_task_and_a_classification_of_it_does_too(server):
    sample = next(each for each in server.get("/v1/samples")["items"] if each["name"] == "diabetes")
    assert (sample["task"], sample["label_column"]) == ("regression", "progression")
    dataset = server.upload(server.client.get("/v1/samples/diabetes").content)
    wanted = {"dataset_id": dataset["id"], "label_column": "progression"}
    mistaken = server.post("/v1/predictors", **wanted, learner="nearest_neighbors")
    assert "`task`" in mistaken["warnings"][0]["detail"]
    right = server.post(
        "/v1/predictors?wait=200", **wanted, **QUICK_REGRESSION, holdout_fraction=0.2
    )
    assert right["warnings"] == [] and right["evaluation"]["mean_absolute_error"] < 55


@pytest.mark.parametrize(
    ("spec", "rule"),
    [
        (None, "bb"),
        (None, "conformal"),
        (None, "adaptive"),
        ({"learner": "gaussian"}, "conformal"),
        ({"learner": "gaussian", "features": []}, "bb"),
    ],
)
def test_a_session_is_the_same_however_its_rows_are_sent(server, fitted, spec, rule):
    predictor = server.fit(TRAIN[:30], **REGRESSION, **spec) if spec else fitted
    rows = [UNSEEN, *NEW]
    whole, single = (server.session(predictor, set_rule=rule, epsilon=0.2, seed=1) for _ in "ab")
    reply = conforming(server.post(whole + "/observations", rows=rows), "ObservedSteps")
    for step, (row, expected) in enumerate(zip(rows, reply["steps"], strict=True), 1):
        [issued] = conforming(server.post(single + "/steps", rows=[row]), "IssuedSteps")["steps"]
        labelled = server.post(
            single + "/labels", labels=[{"step": step, "label": str(row["label"])}]
        )
        assert issued | labelled["steps"][0] == expected
    assert figures(server.get(single)) == figures(reply["session"])
    assert ("Gaussian" in reply["session"]["guarantee"]) == bool(spec)
    records = conforming(server.get(single + "/steps"), "StepPage")["items"]
    assert [record["label"] for record in records] == [row["label"] for row in rows]
    again = {"labels": [{"step": 2, "label": NEW[0]["label"]}]}
    assert server.post(single + "/labels", **again)["session"]["count"] == len(rows)
    again["labels"][0]["label"] += 1e-9
    refusal(server.client.post(single + "/labels", json=again), 409, "label_conflict")
    dataset = server.post(single + "/dataset")
    assert (dataset["columns"][-1]["type"], dataset["row_count"]) == ("number", len(rows))


def test_late_values_arrive_as_a_file(server, fitted):
    session = server.session(fitted, id_column="case")
    server.post(session + "/steps", rows=[row | {"case": f"c{n}"} for n, row in enumerate(NEW)])
    outcomes = server.upload("case;label\nc1;1.000,5\nc0;7,25\nc2;\n")
    reply = server.post(session + "/labels", dataset_id=outcomes["id"])
    assert codes(reply["warnings"]) == {"unlabelled_rows"}
    labels = [record["label"] for record in server.get(session + "/steps", limit=3)["items"]]
    assert labels == [7.25, 1000.5, None]
