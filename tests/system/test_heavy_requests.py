"""A heavy request gets the same answer as light ones would, and costs other callers nothing."""

import csv
import io
import json
import time
import zlib
from contextlib import suppress

import numpy as np
import psutil
import pytest

from tests.support.data import QUICK, QUICK_REGRESSION, make_rows, number_rows
from tests.support.forged_files import with_field
from tests.support.replies import figures, metric, refusal
from tests.support.server import Server, eventually, is_running

LABELS = ("a", "b", 'two\n"lines"')
FEW = [row | {"id": f"r{at}"} for at, row in enumerate(make_rows(1000, 1, LABELS))]
# More rows than one request may send.
COPIES = 105


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    limits = {"max_request_memory_bytes": 900 * 2**20, "max_bytes_in_flight": 60 * 2**20}
    running = Server(tmp_path_factory.mktemp("heavy") / "data", fit_processes=1, **limits).start()
    yield running.wait_until_ready()
    running.kill()


@pytest.fixture(scope="module")
def path(server):
    predictor = server.fit(make_rows(300, 0, LABELS), **QUICK, group_by=["colour"])
    return "/v1/predictors/" + predictor["id"]


@pytest.fixture(scope="module")
def large(server):
    return {"dataset_id": server.upload(FEW * COPIES)["id"]}


def endless_request(server):
    """Left to run, it would take many minutes."""
    predictor = server.fit(make_rows(2000, signal=0.3), learner="svm")
    body = json.dumps({"rows": make_rows(2000, seed=1)}).encode()
    return f"/v1/predictors/{predictor['id']}/predict", body


def test_a_dataset_of_any_size_is_predicted(server, path, large):
    expected = server.post(path + "/predict", rows=FEW, id_columns=["id"])
    sets = metric(server, "epredict_prediction_sets_total")
    reply = server.post(path + "/predict", **large, id_columns=["id"])
    assert reply == expected | {"predictions": expected["predictions"] * COPIES}
    assert metric(server, "epredict_prediction_sets_total") == sets + len(FEW) * COPIES
    few, many = (
        server.client.post(path + "/predict", json=body, headers={"Accept": "text/csv"})
        for body in ({"rows": FEW}, large)
    )
    header, *lines = csv.reader(io.StringIO(few.text))
    assert list(csv.reader(io.StringIO(many.text))) == [header, *lines * COPIES]
    assert all(
        many.headers[name] == few.headers[name] for name in ("content-type", "x-predictor-id")
    )


def test_it_is_evaluated_and_selected_on(server, path, large):
    few, many = (server.post(path + "/evaluate", **body) for body in ({"rows": FEW}, large))
    assert many["set_sizes"] == [COPIES * count for count in few["set_sizes"]]
    for ours, theirs in zip([few, *few["groups"]], [many, *many["groups"]], strict=True):
        assert all(ours[key] == pytest.approx(theirs[key]) for key in ("coverage", "observed_log"))
    # Copies of a batch move Benjamini and Hochberg's cut nowhere.
    options = {"false_discovery_rate": 0.2, "id_columns": ["id"]}
    few, many = (
        server.post(path + "/select", **body, **options) for body in ({"rows": FEW}, large)
    )
    assert many["accepted_count"] == COPIES * few["accepted_count"] > 0
    assert many["predictions"] == few["predictions"] * COPIES
    session = server.session({"id": path.rpartition("/")[2]})
    refusal(server.client.post(session + "/steps", json=large), 422, "too_many_rows")


def test_many_candidates_and_tensors_come_back_whole(server):
    predictor, rows = server.fit(number_rows(200), **QUICK_REGRESSION), number_rows(500, seed=1)
    candidates = np.linspace(0, 20, 1000).tolist()
    expected = server.predict(predictor, rows, candidates=candidates)["predictions"]
    inputs = [
        {"name": name, "shape": [1500], "datatype": kind, "data": [row[name] for row in rows] * 3}
        for name, kind in {"x": "FP64", "z": "FP64", "colour": "BYTES", "weight": "FP64"}.items()
    ]
    asked = {"parameters": {"candidates": candidates}, "outputs": [{"name": "e_values"}]}
    [output] = server.post(f"/v2/models/{predictor['id']}/infer", inputs=inputs, **asked)["outputs"]
    assert output["data"] == [e for row in expected * 3 for e in row["e_values"]]


def test_a_heavy_write_is_one_with_the_light_ones(server, path):
    predictor = {"id": path.rpartition("/")[2]}
    heavy, light = (server.session(predictor, set_rule="conformal", seed=1) for _ in range(2))
    bulky = [row | {"note": "n" * 60_000} for row in FEW[10:110]]
    for rows, plain in ((FEW[:10], FEW[:10]), (bulky, FEW[10:110]), (FEW[:10], FEW[:10])):
        assert (
            server.post(heavy + "/observations", rows=rows)["steps"]
            == server.post(light + "/observations", rows=plain)["steps"]
        )
    assert figures(server.get(heavy)) == figures(server.get(light))
    assert [s["row"] for s in server.get(heavy + "/steps", offset=10)["items"]] == bulky


def test_errors_are_the_same_and_a_deletion_is_seen(server, large):
    path = "/v1/predictors/" + server.fit(make_rows(100), **QUICK)["id"]
    reply = server.client.post(path + "/predict", json={"rows": [*FEW * 60, {"x": 1}]})
    assert "Row 60001" in refusal(reply, 422, "missing_column") and reply.headers["x-request-id"]
    server.client.delete(path)
    refusal(server.client.post(path + "/predict", json=large), 404)


def test_rows_are_counted_before_they_are_parsed_and_memory_is_capped(server, path):
    objects = b"{}," * 15_000_000
    reply = server.client.post(path + "/predict", content=b'{"rows":[%s{}]}' % objects)
    assert "15,000,001 rows" in refusal(reply, 422, "too_many_rows")
    reply = server.client.post(path + "/predict", content=b'{"rows":[{"x":[%s{}]}]}' % objects)
    assert "One row" in refusal(reply, 413, "too_large")
    within_limits = b'{"rows":[%s{}]}' % (b'{"x":[%s{}]},' % (b'{"a":1},' * 99) * 60_000)
    reply = server.client.post(path + "/predict", content=within_limits)
    assert "EPREDICT_MAX_REQUEST_MEMORY_BYTES" in refusal(reply, 413, "too_large")
    assert len(server.post(path + "/predict", rows=FEW * 50)["predictions"]) == 50_000


def test_bytes_in_flight_are_bounded(server, path):
    padded = json.dumps({"rows": FEW[:1]}).encode() + b" " * 10 * 2**20

    def send():
        return server.client.post(path + "/predict", content=padded)

    def spooled():
        with suppress(FileNotFoundError):
            return sum(file.stat().st_size for file in server.data_dir.glob("scratch/*/*"))

    with server.unanswered(path + "/predict", b" " * 58 * 2**20, length=60 * 2**20):
        eventually(lambda: spooled() == 58 * 2**20)
        refusal(refused := send(), 429, "too_much_in_flight")
        assert refused.headers["retry-after"] and server.post(path + "/predict", rows=FEW)
    eventually(lambda: send().is_success)
    eventually(lambda: spooled() == 0)


def test_a_compressed_body_is_weighed_and_limited_as_unpacked(server, path):
    def send(padding):
        packer, body = zlib.compressobj(1, wbits=31), json.dumps({"rows": FEW[:3]}).encode()
        parts = [*map(packer.compress, [body, *[b" " * 2**20] * padding]), packer.flush()]
        headers = {"Content-Encoding": "gzip"}
        return server.client.post(path + "/predict", content=b"".join(parts), headers=headers)

    assert send(20).json() == server.post(path + "/predict", rows=FEW[:3])
    assert "Unpacked" in refusal(send(257), 413, "too_large")


def test_a_heavy_predictor_file_is_imported_and_takes_its_name_at_once(server, path):
    file = server.client.get(path + "/file").content
    padded = with_field(file, b"training_values", b"[%s1]" % (b"1," * 300_000))
    for form in ({"content": padded}, {"files": {"file": padded}}, {"content": padded}):
        imported = server.client.post("/v1/predictors/import?name=moved", **form).json()
        assert server.predict({"id": "moved"}, FEW[:1])["predictor_id"] == imported["id"]


@pytest.mark.parametrize("padding", [0, 5 * 2**20], ids=["costly", "large too"])
def test_work_stops_when_its_client_leaves(server, padding):
    path, body = endless_request(server)
    route = "/v1/predictors/{predictor_id}/predict"
    abandoned = f'epredict_requests_total{{method="POST",route="{route}",status="408"'
    before = metric(server, abandoned)

    def busy():
        family = list(filter(is_running, server.family()))
        with suppress(psutil.NoSuchProcess):
            start = sum(process.cpu_times().user for process in family)
            time.sleep(0.5)
            return sum(process.cpu_times().user for process in family) - start > 0.1
        return True

    eventually(lambda: not busy())
    with server.unanswered(path, body + b" " * padding):
        eventually(busy)
    eventually(lambda: metric(server, abandoned) > before)
    eventually(lambda: not busy())


def test_a_stop_does_not_wait_for_it_past_the_drain(start_server):
    server = start_server(drain_seconds=1)
    path, body = endless_request(server)
    before = set(server.family())
    with server.unanswered(path, body + b" " * 5 * 2**20):
        [side] = eventually(lambda: set(server.family()) - before)
        assert server.stop() == 0
    eventually(lambda: not is_running(side))
