"""What one key can and cannot do to another, or learn of the training data."""

import pytest

from tests.support.data import QUICK, codes, make_rows
from tests.support.replies import refusal
from tests.support.server import Server, eventually

TRAIN, NEW = [*make_rows(200), make_rows(1)[0] | {"colour": "secret"}], make_rows(3, seed=1)


def bearer(key, **others):
    return {"Authorization": f"Bearer {key}", **others}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("callers")
    (folder / "keys").write_text("# Ours\npredict one\n\npredict two\n")
    settings = {"api_keys": "full", "keys_file": folder / "keys", "fit_processes": 1}
    server = Server(folder / "data", **settings).start().wait_until_ready()
    server.fit(TRAIN, **QUICK, group_by=["colour"], name="m")
    yield server
    server.kill()


def test_an_idempotency_key_starts_a_session_for_each_api_key(guarded):
    def start(key):
        headers = bearer(key, **{"Idempotency-Key": "same"})
        return guarded.client.post(
            "/v1/sessions", json={"predictor_id": "m"}, headers=headers
        ).json()

    assert start("one")["id"] == start("one")["id"] != start("two")["id"]


def test_a_predict_key_sees_no_stored_label_or_group_value(guarded):
    def texts(key):
        def post(path, **body):
            return guarded.client.post(path, json=body, headers=bearer(key))

        created = post("/v1/sessions", predictor_id="m")
        path = f"/v1/sessions/{created.json()['id']}"
        observed = post(f"{path}/observations", rows=[NEW[0] | {"label": "c"}])
        conflict = post(f"{path}/labels", labels=[{"step": 1, "label": "a"}])
        refusal(conflict, 409, "label_conflict")
        assert "'c'" not in conflict.text
        assert NEW[0]["colour"] in str(observed.json()["session"]["groups"])
        predicted = post("/v1/predictors/m/predict", rows=NEW)
        assert "small_group" in codes(predicted.json()["warnings"])
        inputs = [{"name": "all", "datatype": "BYTES", "shape": [1, 4], "data": [0, 0, "red", 1]}]
        return [
            r.text
            for r in (created, observed, predicted, post("/v2/models/m/infer", inputs=inputs))
        ]

    assert all("secret" in text for text in texts("full"))
    assert not any("secret" in text for text in texts("one"))


def test_a_step_keeps_no_bulk_and_a_group_no_long_name(guarded):
    session = guarded.session({"id": "m"})
    rows = [
        NEW[0] | {"scan": "x" * 10**6, "note": "kept", "colour": "y" * 5000 + end} for end in "ab"
    ]
    reply = guarded.post(f"{session}/observations", rows=rows)
    assert "fields_not_kept" in codes(reply["warnings"])
    names = [group["name"] for group in reply["session"]["groups"]]
    assert len(set(names)) == 6 and max(map(len, names)) < 250
    del rows[0]["scan"]
    assert guarded.get(f"{session}/steps")["items"][0]["row"] == rows[0]


def test_the_file_of_keys_is_read_again(guarded):
    def status(key):
        return guarded.client.get("/v1/datasets", headers=bearer(key)).status_code

    def write(text):
        guarded.settings["keys_file"].with_suffix(".new").write_text(text)
        guarded.settings["keys_file"].with_suffix(".new").replace(guarded.settings["keys_file"])

    write("full three\npredict one\n")
    eventually(lambda: status("three") == 200)
    assert (status("one"), status("two")) == (403, 401)
    write("hidden-key\n")
    eventually(lambda: status("three") == 200 and "Line 1 of EPREDICT_KEYS_FILE" in guarded.log)
    assert "hidden-key" not in guarded.log
    write("")
    eventually(lambda: status("three") == 401)
    assert (status("full"), status("none")) == (200, 401)
    write("predict one\npredict two\n")
    eventually(lambda: status("two") == 403)


def test_each_key_has_a_rate_of_its_own(start_server):
    server = start_server(ready="/healthz", api_keys="a,b", rate_limit="3/hour", fit_worker=False)
    replies = [server.client.get("/v1/datasets", headers=bearer(key)) for key in "aaaab"]
    assert [reply.status_code for reply in replies] == [200, 200, 200, 429, 200]
    refusal(replies[3], 429, "rate_limited")
    assert 3000 < int(replies[3].headers["Retry-After"]) <= 3600
    assert server.client.get("/healthz").is_success


@pytest.mark.parametrize("setting", [{"rate_limit": "often"}, {"keys_file": "absent"}])
def test_a_bad_setting_stops_the_start_in_one_line(start_server, setting):
    server = start_server(ready=None, **setting)
    assert server.popen.wait(60) == 1
    assert f"EPREDICT_{next(iter(setting)).upper()}" in server.log and server.log.count("\n") == 1
