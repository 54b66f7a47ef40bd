"""Two replicas and two workers, with nothing in common but PostgreSQL and the files."""

import itertools
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from tests.support import data, reference_session, worked
from tests.support.data import make_rows
from tests.support.receiver import Receiver
from tests.support.replies import figures, metric
from tests.support.server import Process, eventually
from tests.support.services import s3_server
from tests.support.sessions import assert_agrees
from tests.support.streams import replayed_serially, write_at_once

SPEC = {"folds": 10, "learner_params": {"max_iter": 500, "learning_rate": 0.02}}


@pytest.fixture(params=["s3", "folder"])
def files(request, tmp_path):
    if request.param == "folder":
        yield {"files_url": tmp_path / "files"}
        return
    with s3_server() as variables:
        yield {"files_url": "s3://files/epredict", "env": variables}


def test_a_cluster(start_server, started, postgres, files, tmp_path):
    url = postgres.new_database()
    common = {"database_url": url, "worker_timeout_seconds": 4, **files}
    # All four start at once on an empty database, and race to migrate it.
    workers = [
        Process("worker", tmp_path / f"worker-{n}", fit_processes=1, **common).start()
        for n in (1, 2)
    ]
    started.extend(workers)
    one, two = (start_server(ready=None, fit_worker=False, **common) for _ in range(2))
    for replica in (one, two):
        replica.wait_until_ready()
    ids = [eventually(lambda w=w: re.search(r"worker (\w+) is running", w.log))[1] for w in workers]

    def executors(name, status):
        with psycopg.connect(url) as connection:
            query = "SELECT executor_id FROM dbos.workflow_status WHERE name = %s AND status = %s"
            return {row[0] for row in connection.execute(query, (name, status))}

    rows = make_rows(1500)
    predictor = one.fit(rows, wait=0, name="shared", **SPEC)
    eventually(lambda: executors("fold", "SUCCESS") == set(ids))
    [leader] = executors("fit", "PENDING")
    workers[ids.index(leader)].kill()
    assert two.wait_for_fit(predictor)["status"] == "ready"
    expected = data.predict(data.fit_rows(rows, **SPEC), rows[:5]).records()
    for replica in (one, two):
        assert replica.predict(predictor, rows[:5])["predictions"] == expected
        assert metric(replica, 'epredict_fits_total{status="ready"}') == 1
    assert not list(tmp_path.glob("data-*/predictors"))

    path = one.session(predictor, set_rule="conformal")
    steps = write_at_once([one, two], path, make_rows(80, seed=1))
    assert replayed_serially(two, path) == (steps, figures(one.get(path)))

    by_patient = one.fit(data.patient_rows(20), entity_column="patient", **data.QUICK)
    path = one.session(by_patient, id_column="visit", set_rule="adaptive")
    visits = [row | {"visit": n} for n, row in enumerate(data.patient_rows(3, seed=1))]
    one.post(path + "/steps", rows=visits)
    two.post(path + "/labels", rows=visits[:1])
    reply = one.post(path + "/labels", rows=visits)
    assert (reply["session"]["count"], reply["session"]["repeats"]) == (3, len(visits) - 3)
    assert reply["already_labelled"] == ["0"]

    def answering():
        body = {"rows": [rows[0] | worked.ROWS[0]]}
        return (
            two.client.post("/v1/predictors/shared/predict", json=body).json().get("predictor_id")
        )

    assert answering() == predictor["id"]
    newer = one.fit(worked.CALIBRATION, **worked.SPEC, name="shared")
    eventually(lambda: answering() == newer["id"])
    one.client.delete(f"/v1/predictors/{newer['id']}")
    eventually(lambda: answering() == predictor["id"])


@pytest.mark.parametrize("database", ["SQLite", "PostgreSQL"])
def test_two_replicas_decide_lend_correct_and_tell_as_one(
    database, server, start_server, request, tmp_path
):
    training, rows = (
        data.probability_rows(600, sharpness=0.2),
        data.probability_rows(900, 1, sharpness=0.2),
    )
    rows[500:600] = [row | {"label": "none of these"} for row in rows[500:600]]
    model = server.fit(training, learner="probabilities")
    file = server.client.get(f"/v1/predictors/{model['id']}/file").content
    policy = {"false_discovery_rate": 0.2, "audit_rate": 0.5, "probation": True}
    salt = data.fit_rows(training, learner="probabilities").salt
    reference = reference_session.Session([], policy, ["a", "b", "c"], salt, 0)
    with closing(Receiver()) as receiver, ThreadPoolExecutor(6) as pool:
        common = {"data_dir": tmp_path / "shared", "fit_worker": False, **receiver.settings}
        if database == "PostgreSQL":
            common["database_url"] = request.getfixturevalue("postgres").new_database()
        one, two = replicas = [start_server(ready="/healthz", **common) for _ in range(2)]
        imported = one.client.post("/v1/predictors/import", content=file).json()
        path = two.session(imported, policy=policy, seed=0, set_rule="conformal")

        def claim(turn):
            return replicas[turn % 2].post(path + "/claims", reviewer=str(turn), count=9)["items"]

        def correct(number):
            route, body = f"{path}/steps/{number}/label", {"label": rows[number - 1]["label"]}
            replicas[number % 2].client.put(route, json=body).raise_for_status()

        for start in range(0, 900, 100):
            if start == 400:
                one.kill()
                one.start().wait_until_ready("/healthz")
            new = rows[start : start + 100]
            steps = replicas[start // 100 % 2].post(path + "/steps", rows=new)["steps"]
            assert [step["decision"] for step in steps] == list(map(reference.issue, new))
            lent = sorted(step["step"] for part in pool.map(claim, range(12)) for step in part)
            assert lent == reference.waiting()
            labels = {n: rows[n - 1]["label"] for n in lent}
            # Slips on reviews, which no order of correcting can turn into a pause.
            slips = {
                n: "typo"
                for n in lent
                if steps[n - start - 1]["decision"] == "review" and n % 20 < 2
            }
            two.post(
                path + "/labels",
                labels=[{"step": n, "label": own} for n, own in (labels | slips).items()],
            )
            list(pool.map(correct, slips))
            for number, label in [*(labels | slips).items(), *((n, labels[n]) for n in slips)]:
                reference.label(number, label)
        events, session = one.get(path + "/events")["items"], two.get(path)
        assert_agrees(session["automation"], events, reference)
        assert session["automation"]["pauses"] and session["automation"]["open"]
        eventually(lambda: receiver.taken.keys() == {event["id"] for event in events})
    [period] = one.get(path + "/report", by="month")["items"]
    assert period["wrong_at_most"] == session["automation"]["wrong_at_most"]
    twin = one.session(imported, set_rule="conformal", seed=0)
    sampled = [row for row, step in zip(rows, reference.steps, strict=True) if step.is_sampled]
    expected = one.post(twin + "/observations", rows=sampled)["session"]
    assert (session["average"], session["drift"]) == (expected["average"], expected["drift"])


def test_a_switch_under_load_fails_no_request(start_server, postgres, server, tmp_path):
    common = {"database_url": postgres.new_database(), "files_url": tmp_path / "files"}
    replicas = [start_server(ready="/healthz", fit_worker=False, **common) for _ in range(2)]
    model = server.fit(worked.CALIBRATION, **worked.SPEC)
    file = server.client.get(f"/v1/predictors/{model['id']}/file").content

    def imported(live):
        path = f"/v1/predictors/import?name=busy&live={live}"
        return replicas[0].client.post(path, content=file).json()["id"]

    first, done, latest = imported(True), threading.Event(), [None] * 4

    def call(place):
        for _ in itertools.takewhile(lambda _: not done.is_set(), range(200_000)):
            reply = replicas[place % 2].post("/v1/predictors/busy/predict", rows=worked.ROWS)
            latest[place] = reply["predictor_id"]

    with ThreadPoolExecutor(4) as pool:
        callers = [pool.submit(call, place) for place in range(4)]
        try:
            for turn, id in enumerate([imported(False), first] * 2 + [imported(False), first]):
                replicas[turn % 2].post(f"/v1/predictors/{id}/promote")
                eventually(lambda id=id: latest == [id] * 4 or any(own.done() for own in callers))
        finally:
            done.set()
    assert [own.result() for own in callers] == [None] * 4 and latest == [first] * 4
