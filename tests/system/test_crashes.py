"""Real processes, killed."""

import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import psutil

from tests.support import data, worked
from tests.support.data import make_rows
from tests.support.replies import figures, metric
from tests.support.server import eventually, is_running
from tests.support.streams import replayed_serially, write_at_once

LENGTHY = {"folds": 8, "learner_params": {"max_iter": 500, "learning_rate": 0.02}}
ENDLESS = {"method": "split", "learner": "random_forest", "learner_params": {"n_estimators": 1000}}


def progress(server, predictor):
    return server.get(f"/v1/predictors/{predictor['id']}")["progress"]


def busy_with(server, predictor):
    """A fit process maps the training file only while it works on a fold."""
    for process in server.fit_processes():
        with suppress(psutil.NoSuchProcess):
            if any(predictor["id"] in region.path for region in process.memory_maps()):
                return process
    return None


def test_a_kill_during_an_upload_a_fit_and_session_commands(start_server, database):
    server, rows = start_server(**database), make_rows(1500)
    path = server.session(server.fit(worked.CALIBRATION, **worked.SPEC))
    replies = []

    def observe(target, number):
        body, key = {"rows": data.probability_rows(3, number)}, {"Idempotency-Key": str(number)}
        return target.client.post(path + "/observations", json=body, headers=key).content

    def write_until_killed():
        with suppress(httpx.TransportError):
            for number in range(20_000):
                replies.append(observe(server, number))

    with (
        socket.create_connection(("127.0.0.1", server.settings["port"])) as upload,
        ThreadPoolExecutor() as pool,
    ):
        upload.sendall(
            b"POST /v1/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\na,b\n"
        )
        [partial] = eventually(lambda: list(server.data_dir.glob("scratch/*/*")))
        fitting = server.fit(rows, wait=0, **LENGTHY)
        eventually(lambda: progress(server, fitting) > 0.1)
        pool.submit(write_until_killed)
        eventually(lambda: len(replies) > 5)
        assert progress(server, fitting) < 1
        server.kill()

    again = start_server(server.data_dir, **database)
    assert again.get("/v1/datasets")["total"] == 2 and not partial.exists()
    assert [observe(again, number) for number in range(len(replies))] == replies
    assert json.loads(observe(again, len(replies)))["session"]["count"] == 3 * (len(replies) + 1)
    assert replayed_serially(again, path)[1] == figures(again.get(path))
    assert again.wait_for_fit(fitting)["status"] == "ready"
    expected = data.predict(data.fit_rows(rows, **LENGTHY), rows[:5]).records()
    assert again.predict(fitting, rows[:5])["predictions"] == expected


def test_a_fit_whose_process_keeps_dying_fails_with_the_reason(start_server, database):
    server = start_server(**database)
    doomed = server.fit(make_rows(20_000), wait=0, **ENDLESS)

    def kill_and_look():
        for process in server.fit_processes():
            process.kill()
        return server.get(f"/v1/predictors/{doomed['id']}")["error"]

    error = eventually(kill_and_look)
    assert error["code"] == "fit_crashed" and "SIGKILL" in error["detail"]
    assert server.fit(worked.CALIBRATION, **worked.SPEC)["status"] == "ready"


def test_a_fit_whose_worker_keeps_dying_fails_with_the_reason(start_server, database):
    server = start_server(**database)
    doomed = server.fit(make_rows(20_000), wait=0, **ENDLESS)

    def kill_a_busy_worker_and_look():
        if process := busy_with(server, doomed):
            process.parent().kill()
            eventually(lambda: not is_running(process))
        return server.get(f"/v1/predictors/{doomed['id']}")["error"]

    error = eventually(kill_a_busy_worker_and_look, 280)
    assert error["code"] == "fit_crashed" and "worker died" in error["detail"]


def test_clean_stops_do_not_count_as_deaths(start_server, database):
    server = start_server(**database)
    patient = server.fit(make_rows(20_000), wait=0, **ENDLESS)
    for _ in range(6):
        eventually(lambda: busy_with(server, patient))
        server.stop()
        server.start().wait_until_ready()
    eventually(lambda: busy_with(server, patient))
    assert server.get(f"/v1/predictors/{patient['id']}")["status"] == "fitting"


def test_a_fit_stops_at_its_time_or_memory_limit(start_server, database):
    for limit, code in [
        ({"max_fit_seconds": 1}, "fit_time_limit"),
        ({"max_fit_memory_bytes": 10**7}, "fit_memory_limit"),
    ]:
        server = start_server(**database, **limit)
        assert (
            server.wait_for_fit(server.fit(make_rows(20_000), wait=0, **ENDLESS))["error"]["code"]
            == code
        )
        server.stop()


def test_sigterm_lets_requests_finish(start_server, database):
    server = start_server(**database)
    with socket.create_connection(("127.0.0.1", server.settings["port"])) as upload:
        upload.sendall(
            b"POST /v1/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 8\r\n\r\na,b\n"
        )
        eventually(lambda: list(server.data_dir.glob("scratch/*/*")))
        family = server.family()
        server.popen.terminate()

        def refuses_newcomers():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", server.settings["port"])) != 0

        eventually(refuses_newcomers)
        upload.sendall(b"1,2\n")
        assert upload.recv(12) == b"HTTP/1.1 201"
    assert server.popen.wait(60) == 0
    eventually(lambda: not any(map(is_running, family)))


def test_server_workers_share_sessions_and_metrics_and_die_with_their_parent(
    start_server, database
):
    server, rows = start_server(workers=2, **database), make_rows(120, seed=1)
    predictor = server.fit(make_rows(100), **data.QUICK)
    for rule in ("bb", "conformal"):
        path = server.session(predictor, set_rule=rule)
        steps = write_at_once([server], path, rows)
        assert [step["step"] for step in steps] == list(range(1, 121))
        assert replayed_serially(server, path) == (steps, figures(server.get(path)))
    route = 'route="/v1/sessions/{session_id}/observations"'
    assert metric(server, f'epredict_requests_total{{method="POST",{route}') == 2 * 61

    family = server.family()
    os.kill(server.popen.pid, signal.SIGKILL)
    eventually(lambda: not any(map(is_running, family)))
