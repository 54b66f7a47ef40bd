"""The heaviest requests that the limits allow, and what they cost other callers."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import httpx
import numpy as np
import orjson

from benchmarks.report import print_table
from benchmarks.scale import memory_of, time_and_peak, wide_csv
from benchmarks.speed import own_server
from tests.support.server import Server

MEBIBYTE = 2**20


def beside_health_checks(server: Server, action: Callable[[], Any], rest: int) -> list[str]:
    """Its seconds, its peak memory above rest, and the slowest health check meanwhile."""
    waits, done = [], threading.Event()

    def check() -> None:
        with httpx.Client(trust_env=False, timeout=60) as client:
            while not done.wait(0.01):
                waits.append(client.get(server.url + "/healthz").elapsed.total_seconds())

    (checker := threading.Thread(target=check)).start()
    try:
        return [*time_and_peak(server, action, rest), f"{max(waits):.3f}"]
    finally:
        done.set()
        checker.join()


def send(server: Server, path: str, body: bytes, status: int, accept: str = "*/*") -> None:
    """In pieces, so that this process does not hold up its own health checks."""
    pieces = (body[start : start + MEBIBYTE] for start in range(0, len(body), MEBIBYTE))
    with server.client.stream("POST", path, content=pieces, headers={"Accept": accept}) as reply:
        if reply.status_code != status:
            raise RuntimeError(reply.read().decode()[:500])
        for _ in reply.iter_raw():
            pass


def wide_rows(count: int, width: int) -> bytes:
    values = np.random.default_rng(0).normal(size=(100, width)).round(4).tolist()
    rows = [{f"column_{at}": value for at, value in enumerate(row)} for row in values]
    return orjson.dumps({"rows": rows * (count // 100)})


def main() -> None:
    lines = []
    with own_server() as server:
        path = "/v1/predictors/" + server.fit(wide_csv(20_000))["id"]
        stored = orjson.dumps({"dataset_id": server.upload(wide_csv(10**6))["id"]})
        full, objects = wide_rows(100_000, 127), b"{}," * (247 * MEBIBYTE // 3)
        light = wide_rows(3_500, 50)
        requests = [
            (
                f"{len(light) / MEBIBYTE:.1f} MiB of rows, in the server's process",
                "predict",
                light,
                200,
            ),
            ("A million stored rows: `predict` as CSV", "predict", stored, 200, "text/csv"),
            ("The same as JSON", "predict", stored, 200),
            ("The same, `evaluate`", "evaluate", stored, 200),
            ("The same, `select`", "select", stored, 200),
            (f"{len(full) / MEBIBYTE:.0f} MiB of rows", "predict", full, 200),
            ("247 MiB of `{},` as rows: 422", "predict", b'{"rows":[%s{}]}' % objects, 422),
            ("The same within one row: 413", "predict", b'{"rows":[{"x":[%s{}]}]}' % objects, 413),
        ]
        send(server, f"{path}/predict", wide_rows(100, 50), 200)
        time.sleep(10)
        rest = memory_of(server)
        for title, route, *request in requests:
            action = partial(send, server, f"{path}/{route}", *request)
            lines.append([title, *beside_health_checks(server, action, rest)])
    headings = ["request", "seconds", f"peak GB above {rest / 1e9:.2f} at rest"]
    print_table("Heavy requests", [*headings, "slowest health check, s"], lines)


if __name__ == "__main__":
    main()
