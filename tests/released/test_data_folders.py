"""What was stored in an earlier format opens whole, and gives the answers that it gave then."""

import json

import pytest

from tests.released.record import RELEASED, archives, unpack

# Sentences may be reworded, and later versions may add fields.
FREE_TO_CHANGE = {"guarantee", "warnings"}


def assert_holds(now, then):
    if isinstance(then, dict):
        for key in then.keys() - FREE_TO_CHANGE:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-7) if isinstance(then, float) else then)


@pytest.mark.parametrize("archive", archives("exchanges.json"), ids=lambda path: path.name)
def test_released_data_still_answers_and_its_predictors_travel(archive, start_server, tmp_path):
    folder = unpack(archive, tmp_path / "old")
    server = start_server(folder, ready="/healthz", fit_worker=False)
    exchanges = json.loads((folder / "exchanges.json").read_text())
    for method, path, body, reply in exchanges:
        assert_holds(server.client.request(method, path, json=body).json(), reply)
    for _, path, body, reply in exchanges:
        if path.endswith("/predict"):
            file = server.client.get(path.removesuffix("predict") + "file").content
            moved = server.client.post("/v1/predictors/import", content=file).json()
            again = server.post(f"/v1/predictors/{moved['id']}/predict", **body)
            assert_holds(again["predictions"], reply["predictions"])


def test_full_sessions_that_had_lost_a_step_lose_their_bounds(start_server, tmp_path):
    folder = unpack(RELEASED / "format-2-wide.tar.xz", tmp_path / "old")
    server = start_server(folder, ready="/healthz", fit_worker=False)
    sessions = server.get("/v1/sessions", limit=100)["items"]
    withdrawn = [own for own in sessions if own["drift"]["withdrawn_at"] is not None]
    assert [(own["drift"]["withdrawn_at"], own["count"]) for own in withdrawn] == [(20, 24)] * 2
    assert all((own["bounds"]["chernoff"] is None) == (own in withdrawn) for own in sessions)


@pytest.mark.parametrize("archive", archives("exported"), ids=lambda path: path.name)
def test_released_predictor_files_still_import(archive, server, tmp_path):
    exchanges = json.loads((unpack(archive, tmp_path) / "exchanges.json").read_text())
    predictions = [each for each in exchanges if each[1].endswith("/predict") and "rows" in each[2]]
    assert predictions
    for _, path, body, reply in predictions:
        file = (tmp_path / "exported" / path.split("/")[-2]).read_bytes()
        moved = server.client.post("/v1/predictors/import", content=file).json()
        assert_holds(server.predict(moved, **body)["predictions"], reply["predictions"])
