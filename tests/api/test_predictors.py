from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest

from tests.support import data, worked
from tests.support.data import QUICK, make_rows
from tests.support.replies import refusal
from tests.support.server import eventually

SLOW = {"learner_params": {"max_iter": 2000, "learning_rate": 0.01}, "folds": 50}


def test_a_fit_runs_in_the_background_and_shows_its_settings(server):
    body = {
        "dataset_id": server.upload(make_rows(200))["id"],
        "label_column": "label",
        "holdout_fraction": 0.2,
    }
    reply = server.client.post("/v1/predictors", json=body | {"learner_params": {"max_iter": 5}})
    assert (reply.status_code, reply.json()["status"]) == (202, "queued")
    ready = server.wait_for_fit(reply.json())
    shown = {
        key: ready[key] for key in ("status", "progress", "method", "learner", "folds", "labels")
    }
    assert list(shown.values()) == ["ready", 1, "cross", "gradient_boosting", 5, ["a", "b", "c"]]
    assert (ready["smoothing"], ready["calibration_sizes"]) == (3 / 128, [32] * 5)
    assert ready["evaluation"]["row_count"] == 40
    eventually(lambda: not (server.data_dir / "fits" / ready["id"]).exists())


def test_a_ready_predictor_lists_no_label_that_only_held_out_rows_have(server):
    rare = [row | {"label": f"rare {place}"} for place, row in enumerate(make_rows(20))]
    predictor = server.fit(make_rows(100) + rare, **QUICK, holdout_fraction=0.5)
    unknown = [
        part
        for part in predictor["evaluation"]["labels"]
        if part["name"] not in predictor["labels"]
    ]
    assert len(predictor["labels"]) == 23 - len(unknown) < 23
    assert {part["coverage"] for part in unknown} == {0}


def is_plain(value):
    if type(value) is dict:
        return all(type(key) is str and is_plain(item) for key, item in value.items())
    if type(value) is list:
        return all(map(is_plain, value))
    if type(value) is np.ndarray:
        return value.dtype.kind in "biuf"
    return type(value) in (str, int, float, bool, type(None))


@pytest.mark.parametrize("kind", data.KINDS[1::2] + data.KINDS[-2:-1], ids=data.kind_id)
def test_the_stored_file_is_plain_data_and_answers_as_the_fit_did(server, kind):
    rows, fresh, spec = make_rows(60), make_rows(3, seed=1), kind | {"group_by": ["colour"]}
    predictor = server.fit(rows, **spec)
    [path] = (server.data_dir / "predictors" / predictor["id"]).iterdir()
    assert is_plain(joblib.load(path))
    local = data.fit_rows(rows, **spec)
    assert server.predict(predictor, fresh)["predictions"] == data.predict(local, fresh).records()


def test_a_name_means_the_newest_ready_predictor(server):
    def answering():
        return server.predict({"id": "triage"}, worked.ROWS)["predictor_id"]

    first = server.fit(worked.CALIBRATION, **worked.SPEC, name="triage")
    assert answering() == first["id"]
    second = server.fit(worked.CALIBRATION, **worked.SPEC, name="triage")
    assert answering() == second["id"] == server.get("/v1/predictors/triage")["id"]
    assert server.get("/v1/predictors", name="triage")["total"] == 2
    assert "never a name" in refusal(server.client.delete("/v1/predictors/triage"), 404)
    server.client.delete(f"/v1/predictors/{second['id']}")
    assert answering() == first["id"]
    refusal(
        server.client.post(f"/v1/predictors/{second['id']}/predict", json={"rows": worked.ROWS}),
        404,
    )


def test_a_predictor_outlives_its_dataset(server):
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC)
    assert server.client.delete(f"/v1/datasets/{predictor['dataset_id']}").status_code == 204
    assert len(server.predict(predictor, worked.ROWS)["predictions"]) == 2


def test_a_fit_that_fails_on_its_data(server):
    dataset = server.upload([*worked.CALIBRATION, worked.CALIBRATION[0] | {"a": 0.5}])
    body = {"dataset_id": dataset["id"], "label_column": "label", **worked.SPEC}
    reply = server.client.post("/v1/predictors?wait=100", json=body)
    assert "Row 10" in refusal(reply, 422, "invalid_probabilities")
    path = f"/v1/predictors/{reply.json()['predictor_id']}"
    assert server.get(path)["status"] == "failed"
    refusal(
        server.client.post(path + "/predict", json={"rows": worked.ROWS}), 409, "predictor_failed"
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fold": 3}, "`fold` is not a known field"),
        ({"folds": 1}, "`folds`"),
        ({"name": "../x"}, "`name`"),
        ({"label_column": "lable"}, "'label'"),
    ],
)
def test_a_wrong_request_is_refused_at_once(server, predictor, change, message):
    body = {"dataset_id": predictor["dataset_id"], "label_column": "label"} | change
    assert message in refusal(server.client.post("/v1/predictors", json=body), 422)


def test_deleting_a_fitting_predictor_stops_its_work(server):
    dataset = server.upload(make_rows(9000))
    body = {"dataset_id": dataset["id"], "label_column": "label", "name": "slow", **SLOW}
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(server.post, "/v1/predictors?wait=250", **body)
        [slow] = eventually(
            lambda: [p for p in server.get("/v1/predictors", name="slow")["items"] if p["progress"]]
        )
        assert server.get("/healthz") == {"status": "ok"}
        refusal(server.client.post(f"/v1/predictors/{slow['id']}/predict", json={"rows": []}), 409)
        refusal(server.client.delete(f"/v1/datasets/{dataset['id']}"), 409, "dataset_in_use")
        assert server.client.delete(f"/v1/predictors/{slow['id']}").status_code == 204
        assert waiting.result()["status"] == "cancelled"
    # The one fit process is free again, long before fifty such folds could have ended.
    eventually(lambda: not list(server.data_dir.rglob(slow["id"])), seconds=60)
    assert server.fit(make_rows(30), **QUICK)["status"] == "ready"


def test_a_damaged_file_affects_its_predictor_alone_until_restored(server, worked_predictor):
    damaged = server.fit(worked.CALIBRATION, **worked.SPEC)
    [path] = (server.data_dir / "predictors" / damaged["id"]).iterdir()
    content = path.read_bytes()
    path.write_bytes(content[:-9] + b"\0" + content[-8:] + b"\0")
    refusal(
        server.client.post(f"/v1/predictors/{damaged['id']}/predict", json={"rows": worked.ROWS}),
        503,
        "damaged_file",
    )
    expected = server.predict(worked_predictor, worked.ROWS)["predictions"]
    path.write_bytes(content)
    assert server.predict(damaged, worked.ROWS)["predictions"] == expected


def test_a_full_queue_says_when_to_retry(start_server):
    server = start_server(ready="/healthz", fit_worker=False, max_queued_fits=1)
    queued = server.fit(make_rows(30), wait=0)
    reply = server.client.post(
        "/v1/predictors", json={"dataset_id": queued["dataset_id"], "label_column": "label"}
    )
    refusal(reply, 429, "queue_full")
    assert int(reply.headers["retry-after"]) > 0
    eventually(lambda: server.client.get("/readyz").json()["code"] == "no_worker")
