"""epredict against MAPIE (cross) and crepes (split), over HTTP, one server process each."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import httpx

from benchmarks import public_data
from benchmarks.load import Load, run_wrk
from benchmarks.public_data import Rows
from benchmarks.report import print_table
from tests.support.server import Server, eventually, free_port

ROUNDS = 3


@contextmanager
def peer_server() -> Iterator[httpx.Client]:
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "benchmarks.peer_app:app", "--port", str(port)]
    client = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=900, trust_env=False)

    def answers() -> bool:
        with suppress(httpx.TransportError):
            return client.post("/empty").is_success
        return False

    with subprocess.Popen([*command, "--no-access-log", "--log-level", "error"]) as process:
        try:
            eventually(answers)
            yield client
        finally:
            process.kill()


@contextmanager
def own_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(Path(scratch, "data")).start()
        try:
            yield server.wait_until_ready()
        finally:
            server.kill()


def in_turns(*measures: Callable[[], Any], rounds: int = ROUNDS) -> list[Any]:
    """Each measure's median. They take turns, so that a noisy machine hits all alike."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median_low(column) for column in zip(*results, strict=True)]


def timed(action: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = action(*arguments, **options)
    return time.perf_counter() - start, result


def best_load(client: httpx.Client, path: str, rows: Rows, batch: int, **options: Any) -> Load:
    """Each server gets whichever of one connection or several suits it better."""
    loads = []
    for connections in (1, 16 if batch == 1 else 4):
        # This warms the server up, and waits out what the last run left queued.
        client.post(path, json={"rows": rows[:batch]}).raise_for_status()
        loads.append(run_wrk(str(client.base_url.join(path)), rows, batch, connections, **options))
    client.post(path, json={"rows": rows[:1]})
    return max(loads)


def fit(server: Server, dataset: dict[str, Any], **spec: Any) -> str:
    body = {"dataset_id": dataset["id"], "label_column": "label", **spec}
    return "/v1/predictors/" + str(server.post("/v1/predictors?wait=280", **body)["id"])


def rate_cell(ours: Load, theirs: Load) -> str:
    we, they = ours.per_second, theirs.per_second
    return f"{we:,.0f} / {they:,.1f} = **{we / they:.1f}×**"


def fit_cell(ours: float, theirs: float) -> str:
    return f"{ours:.2f} / {theirs:.2f}: **{theirs / ours:.2f}×**"


def compare(
    server: Server, peer: httpx.Client, name: str, rows: Rows, tables: dict[str, list[Any]]
) -> None:
    train, test = public_data.every_fourth(rows)
    dataset = server.upload(train)
    peer.post("/load", json={"rows": train}).raise_for_status()
    for method, rival in (("cross", "MAPIE"), ("split", "crepes")):
        (our_fit, path), (their_fit, reply) = in_turns(
            partial(timed, fit, server, dataset, method=method),
            partial(timed, peer.post, f"/{method}/fit"),
            rounds=1 if name == "letter" else ROUNDS,
        )
        reply.raise_for_status()
        routes = [(server.client, f"{path}/predict"), (peer, f"/{method}/predict")]
        empty_route = [(peer, "/empty")] * (method == "cross")
        singles = in_turns(*(partial(best_load, *route, test, 1) for route in routes + empty_route))
        batches = in_turns(*(partial(best_load, *route, test, 1000) for route in routes))
        cells = rate_cell(*singles[:2]), rate_cell(*batches), fit_cell(our_fit, their_fit)
        tables["peers"].append([name, f"{method}, {rival}", *cells])
        if method == "cross":
            ours, _, empty = singles
            alone = run_wrk(f"{server.url}{path}/predict", test, 1, 1)
            share = f"{ours.per_second / empty.per_second:.0%} of {empty.per_second:,.0f}"
            latencies = [f"{load.p50_ms:.2f} / {load.p99_ms:.2f}" for load in (alone, ours)]
            report = server.post(f"{path}/evaluate", rows=test)
            quality = f"{report['observed_log']:.2f}", f"{report['coverage']:.3f}"
            tables["single"].append([name, share, *latencies, *quality])
        if (name, method) == ("adult", "cross"):
            grouped = fit(server, dataset, group_by=list(public_data.ADULT_GROUPS))
            plain, slow = (
                run_wrk(f"{server.url}{p}/predict", test, 1000, 1).p50_ms for p in (path, grouped)
            )
            ratio = f"{slow:.1f} / {plain:.1f} ms = {slow / plain:.1f}×"
            tables["other"].append(
                ["1,000 adult rows, grouped by sex, race and label / ungrouped", ratio]
            )
            standing, usual = in_turns(
                partial(run_wrk, f"{server.url}{path}/select", test, 1, 16, standing=True),
                partial(run_wrk, f"{server.url}{path}/predict", test, 1, 16),
                rounds=5,
            )
            ratio = f"{standing.per_second:,.0f} / {usual.per_second:,.0f}"
            tables["other"].append(["Single adult rows a second, `standing` / `predict`", ratio])


def second_start(server: Server) -> float:
    server.stop()
    start = time.perf_counter()
    server.start().wait_until_ready()
    return time.perf_counter() - start


def main() -> None:
    folder = public_data.data_folder(__doc__)
    tables: dict[str, list[Any]] = {"peers": [], "single": [], "other": []}
    with own_server() as server, peer_server() as peer:
        for name in ("sat", "adult", "letter"):
            compare(server, peer, name, public_data.load(folder, name), tables)
        starts = [second_start(server) for _ in range(5)]
    spread = f"{statistics.median(starts):.1f} s (median of 5; slowest {max(starts):.1f})"
    tables["other"].append(["A second start, to ready", spread])
    headings = ["data", "method, peer", "1-row requests a second", "1,000-row requests a second"]
    print_table("epredict / peer", [*headings, "seconds to fit"], tables["peers"])
    headings = ["data", "share of the empty route", "p50 / p99 ms, 1 connection", "at full load"]
    print_table(
        "Default cross predictor", [*headings, "observed log", "BB coverage"], tables["single"]
    )
    print_table("Other", ["what", "result"], tables["other"])


if __name__ == "__main__":
    main()
