"""A full disk, and a database that is away."""

import sqlite3
import subprocess
from contextlib import closing, suppress

import pytest

from tests.support import worked
from tests.support.data import make_rows
from tests.support.replies import refusal
from tests.support.server import eventually

OBSERVATION = {"rows": worked.SESSION_ROWS * 200}


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", folder], check=False
    ).returncode:
        pytest.skip("mounting a small disk needs root")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def assert_recovers(server, path, count):
    server.wait_until_ready()
    assert server.post(path + "/observations", **OBSERVATION)["session"]["count"] == count + 800
    assert server.fit(worked.CALIBRATION, **worked.SPEC)["status"] == "ready"


def test_a_full_disk(small_disk, start_server, database):
    server = start_server(small_disk, **database)
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC)
    path, count = server.session(predictor), 0
    eventually(lambda: not list(small_disk.glob("fits/*")))
    with (small_disk / "filler").open("wb", buffering=0) as filler, suppress(OSError):
        for _ in range(20_000):
            filler.write(bytes(4096))

    refusal(server.client.post("/v1/datasets", json=make_rows(2000)), 503, "storage_unavailable")
    refusal(server.client.get("/readyz"), 503)
    assert server.predict(predictor, worked.ROWS)["predictions"]
    if not database:
        while (reply := server.client.post(path + "/observations", json=OBSERVATION)).is_success:
            count += 800
        refusal(reply, 503, "database_unavailable")
    (small_disk / "filler").unlink()
    assert server.get("/v1/datasets")["total"] == len(list(small_disk.glob("datasets/*"))) == 1
    assert_recovers(server, path, count)


def test_postgresql_crashes_during_a_fit_and_comes_back(start_server, postgres):
    server = start_server(database_url=postgres.new_database())
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC)
    path = server.session(predictor)
    server.post(path + "/observations", **OBSERVATION)
    fitting = server.fit(make_rows(1500), wait=0, folds=3, learner_params={"max_iter": 2000})
    eventually(lambda: server.get(f"/v1/predictors/{fitting['id']}")["progress"])
    postgres.stop()
    try:
        refusal(
            server.client.post(path + "/observations", json=OBSERVATION),
            503,
            "database_unavailable",
        )
        refusal(server.client.post("/v1/datasets", json=worked.ROWS), 503, "database_unavailable")
        refusal(server.client.get("/readyz"), 503)
        assert server.predict(predictor, worked.ROWS)["predictions"]
        assert "epredict_database_up 0.0" in server.client.get("/metrics").text
        eventually(lambda: server.log.count("The database failed") > 15)
    finally:
        postgres.start()
    assert_recovers(server, path, 800)
    assert server.wait_for_fit(fitting)["status"] == "ready"


def test_sqlite_is_locked_by_another_program(start_server):
    server = start_server()
    path = server.session(server.fit(worked.CALIBRATION, **worked.SPEC))
    with closing(sqlite3.connect(server.data_dir / "epredict.db", timeout=60)) as intruder:
        intruder.execute("BEGIN EXCLUSIVE")
        refusal(
            server.client.post(path + "/observations", json=OBSERVATION),
            503,
            "database_unavailable",
        )
        refusal(server.client.get("/readyz"), 503)
    assert_recovers(server, path, 0)
