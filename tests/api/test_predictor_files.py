import pytest

from tests.support import worked
from tests.support.data import QUICK, codes, make_rows
from tests.support.replies import refusal
from tests.support.server import Server


def export(server, predictor):
    return server.client.get(f"/v1/predictors/{predictor['id']}/file").raise_for_status().content


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    """A second service, which has keys and no fit worker."""
    settings = {"api_keys": "full", "predict_keys": "limited", "max_upload_bytes": 200_000}
    running = Server(
        tmp_path_factory.mktemp("other") / "data", fit_worker=False, max_labels=3, **settings
    )
    try:
        yield running.start().wait_until_ready("/healthz")
    finally:
        running.kill()


def test_a_predictor_moves_to_another_service_whole(server, other):
    rows, fresh = [*make_rows(200), make_rows(1)[0] | {"label": None}], make_rows(40, seed=1)
    predictor = server.fit(rows, **QUICK, holdout_fraction=0.2, group_by=["colour"])
    file = export(server, predictor)
    reply = other.client.post("/v1/predictors/import?name=moved", content=file)
    moved, own = reply.json(), ("id", "name", "created_at", "dataset_id")
    assert reply.status_code == 201 and moved == other.get("/v1/predictors/moved")
    assert moved == predictor | {key: moved[key] for key in own} | {
        "requested": None,
        "is_live": True,
    }
    assert "unlabelled_rows" in codes(moved["warnings"]) and moved["evaluation"]["row_count"] == 40
    assert export(other, moved) == file
    for action in ("predict", "evaluate", "select"):
        here, there = (
            each.post(f"/v1/predictors/{id}/{action}", rows=fresh) | {"predictor_id": None}
            for each, id in ((server, predictor["id"]), (other, "moved"))
        )
        assert here == there
    here, there = (
        each.post(each.session(its, seed=1) + "/observations", rows=fresh)
        for each, its in ((server, predictor), (other, moved))
    )
    assert (here["steps"], here["session"]["drift"]) == (there["steps"], there["session"]["drift"])


def test_it_says_what_training_values_it_holds(server, predictor):
    bag = server.fit(make_rows(20), learner="svm")
    assert "Every training row: its features and its label." in bag["training_values"]
    assert not any("Every training row" in line for line in predictor["training_values"])


def test_files_need_a_full_key(server, other, worked_predictor):
    file, limited = export(server, worked_predictor), {"Authorization": "Bearer limited"}
    refusal(other.client.post("/v1/predictors/import", content=file, headers=limited), 403)
    moved = other.client.post("/v1/predictors/import", files={"file": file}).json()
    refusal(other.client.get(f"/v1/predictors/{moved['id']}/file", headers=limited), 403)
    assert len(other.predict(moved, worked.ROWS)["predictions"]) == 2


def test_a_refused_file_leaves_nothing_behind(server, other, worked_predictor):
    file, before = export(server, worked_predictor), other.get("/v1/predictors")["total"]
    four_labels = export(server, server.fit(make_rows(40, labels="abcd"), **QUICK))
    for content, query, status, code in [
        (file[:-1], "", 422, "damaged_predictor_file"),
        (b"x,label\n1,a\n", "", 422, "not_a_predictor_file"),
        (b"", "", 422, "not_a_predictor_file"),
        (file + bytes(200_000), "", 413, "too_large"),
        (four_labels, "", 422, "too_many_labels"),
        (file, "?name=../x", 422, "invalid_request"),
        (file, "?name=" + worked_predictor["id"], 422, "invalid_name"),
    ]:
        refusal(other.client.post("/v1/predictors/import" + query, content=content), status, code)
    assert (
        other.get("/v1/predictors")["total"]
        == before
        == len(list(other.data_dir.glob("predictors/*")))
    )
    queued = other.fit(make_rows(30), wait=0)
    refusal(other.client.get(f"/v1/predictors/{queued['id']}/file"), 409, "predictor_not_ready")
