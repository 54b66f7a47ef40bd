"""Two replicas and two workers, with nothing in common but PostgreSQL and the files."""

import re

import psycopg
import pytest

from tests.support import data, worked
from tests.support.data import make_rows
from tests.support.replies import figures, metric
from tests.support.server import Process, eventually
from tests.support.services import s3_server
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
