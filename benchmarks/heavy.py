"""The heaviest requests that the limits allow, and what they cost a caller with another key."""

import gzip
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import orjson
import psutil

from benchmarks.report import print_table
from benchmarks.scale import memory_of, time_and_peak, wide_csv
from tests.support.data import QUICK, QUICK_REGRESSION, make_rows, number_rows
from tests.support.forged_files import with_field
from tests.support.server import Server

MEBIBYTE = 2**20
CROWD_SECONDS, AFTER_SECONDS = 20, 10
WAITS = ["slowest health check, s", "other key's slowest request, s"]


class OtherCaller:
    """Asks for `/healthz`, and with a second key for a batch of 100 rows, a step and a list."""

    def __init__(self, server: Server) -> None:
        predictor, rows = server.fit(make_rows(1000), **QUICK), make_rows(100, seed=1)
        self._url = server.url
        self._health: list[tuple[str, str, Any]] = [("GET", "/healthz", None)]
        self._small: list[tuple[str, str, Any]] = [
            ("POST", f"/v1/predictors/{predictor['id']}/predict", {"rows": rows}),
            ("POST", server.session(predictor) + "/steps", {"rows": rows[:1]}),
            ("GET", "/v1/datasets", None),
        ]

    @contextmanager
    def asking(self) -> Iterator[list[str]]:
        """Once the block has ended, the list holds the longest waits."""
        done, slowest = threading.Event(), list[str]()
        waits: list[list[float]] = [[], []]
        threads = [
            threading.Thread(target=self._ask, args=(*own, done))
            for own in ((self._health, 0.01, waits[0]), (self._small, 0.1, waits[1]))
        ]
        for thread in threads:
            thread.start()
        try:
            yield slowest
        finally:
            done.set()
            for thread in threads:
                thread.join()
        slowest += [f"{max(own):.3f}" for own in waits]

    def _ask(
        self,
        calls: list[tuple[str, str, Any]],
        pause: float,
        waits: list[float],
        done: threading.Event,
    ) -> None:
        headers = {"Authorization": "Bearer other"}
        with httpx.Client(base_url=self._url, headers=headers, trust_env=False) as client:
            while not (waits and done.wait(pause)):
                for method, path, body in calls:
                    # A request that fails or times out shows as an endless wait.
                    waits.append(np.inf)
                    with suppress(httpx.HTTPError):
                        reply = client.request(method, path, json=body, timeout=60)
                        waits[-1] = reply.raise_for_status().elapsed.total_seconds()


def send(server: Server, path: str, body: bytes, status: int, **headers: str) -> None:
    """In pieces, so that this process does not hold up its own health checks."""
    pieces = (body[start : start + MEBIBYTE] for start in range(0, len(body), MEBIBYTE))
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    with server.client.stream("POST", path, content=pieces, headers=named) as reply:
        if reply.status_code != status:
            raise RuntimeError(reply.read().decode()[:500])
        for _ in reply.iter_raw():
            pass


def wide_rows(count: int, width: int) -> bytes:
    values = np.random.default_rng(0).normal(size=(100, width)).round(4).tolist()
    rows = [{f"column_{at}": value for at, value in enumerate(row)} for row in values]
    return orjson.dumps({"rows": rows * (count // 100)})


def good_requests(server: Server, path: str) -> Iterator[tuple[str, Callable[[], None]]]:
    stored = orjson.dumps({"dataset_id": server.upload(wide_csv(10**6))["id"]})
    light, full = wide_rows(3_500, 50), wide_rows(100_000, 127)
    predict = partial(send, server, path + "/predict", status=200)
    title = f"{len(light) / MEBIBYTE:.1f} MiB of rows, in the server's process"
    yield title, partial(predict, light)
    yield "A million stored rows: `predict` as CSV", partial(predict, stored, accept="text/csv")
    yield "The same as JSON", partial(predict, stored)
    for route in ("evaluate", "select"):
        yield f"The same, `{route}`", partial(send, server, f"{path}/{route}", stored, 200)
    yield f"{len(full) / MEBIBYTE:.0f} MiB of rows", partial(predict, full)


def bad_requests(server: Server, path: str) -> Iterator[tuple[str, Callable[[], None]]]:
    objects, predict = b"{}," * (247 * MEBIBYTE // 3), path + "/predict"
    labels, infer = "/v1/sessions/absent/labels", f"/v2/models/{path.rpartition('/')[2]}/infer"
    forged = with_field(
        server.client.get(path + "/file").content, b"extra", b"[%s{}]" % objects[: 60 * MEBIBYTE]
    )
    for title, route, form, items, status in (
        ("4 MB of `1,` as `labels`", labels, b'{"labels":[%s1]}', b"1," * 2_000_000, 422),
        ("1 MB as `features`", "/v1/predictors", b'{"features":[%s1]}', b"1," * 500_000, 422),
        ("1 MB as `inputs` of `/v2`", infer, b'{"inputs":[%s1]}', b"1," * 500_000, 400),
        ("247 MiB of `{},` as rows", predict, b'{"rows":[%s{}]}', objects, 422),
        ("The same within one row", predict, b'{"rows":[{"x":[%s{}]}]}', objects, 413),
        ("The same in an upload", "/v1/datasets", b'[{"x":[%s{}]}]', objects, 413),
        ("60 MiB of it packed in a predictor file", "/v1/predictors/import", b"%s", forged, 413),
    ):
        yield f"{title}: {status}", partial(send, server, route, form % items, status)
    packed = gzip.compress(b" " * 300 * MEBIBYTE)
    action = partial(send, server, infer, packed, 413, content_encoding="gzip")
    yield "300 MiB of spaces as gzip: 413", action


def one_at_a_time(server: Server, other: OtherCaller) -> None:
    path, lines = "/v1/predictors/" + server.fit(wide_csv(20_000))["id"], []
    requests = [*good_requests(server, path), *bad_requests(server, path)]
    send(server, f"{path}/predict", wide_rows(100, 50), 200)
    time.sleep(10)
    rest = memory_of(server)
    for title, action in requests:
        before = memory_of(server)
        with other.asking() as slowest:
            figures = time_and_peak(server, action, before)
        lines.append([title, *figures, *slowest])
    headings = ["request", "seconds", "peak GB more than before it", *WAITS]
    print_table(f"Heavy requests, from {rest / 1e9:.2f} GB at rest", headings, lines)


def processor_seconds(server: Server) -> float:
    """With those of the processes that have ended."""
    total = 0.0
    for process in server.family():
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def in_crowds(server: Server, other: OtherCaller) -> None:
    svm = server.fit(make_rows(2000, signal=0.3), learner="svm")
    groups = [{"name": "heavy", "weight_column": "weight"}]
    fuzzy = server.fit(number_rows(5000), **QUICK_REGRESSION, groups=groups)
    candidates = {"rows": number_rows(200, seed=1), "candidates": list(range(1000))}
    lines = []
    for title, predictor, body, count in (
        ("45 of 100 rows to `svm`", svm, {"rows": make_rows(100, seed=1)}, 45),
        ("200 of one row to `svm`", svm, {"rows": make_rows(1, seed=1)}, 200),
        ("One of 200 rows and 1,000 candidates, with a fuzzy group", fuzzy, candidates, 1),
    ):
        path = f"/v1/predictors/{predictor['id']}/predict"
        with ExitStack() as connections, other.asking() as slowest:
            for _ in range(count):
                connections.enter_context(server.unanswered(path, orjson.dumps(body)))
            time.sleep(CROWD_SECONDS)
        before = processor_seconds(server)
        time.sleep(AFTER_SECONDS)
        lines.append([title, *slowest, f"{processor_seconds(server) - before:.1f}"])
    after = f"processor seconds in the {AFTER_SECONDS} after they leave"
    title = f"Costly requests from one key, which leave after {CROWD_SECONDS} seconds"
    print_table(title, ["requests", *WAITS, after], lines)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(Path(scratch, "data"), api_keys="heavy,other").start()
        try:
            other = OtherCaller(server.wait_until_ready())
            one_at_a_time(server, other)
            in_crowds(server, other)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
