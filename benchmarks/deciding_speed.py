"""What a policy adds to a single row, and what a long session's corrections cost others."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import public_data
from benchmarks.load import run_wrk
from benchmarks.report import print_table
from benchmarks.scale import own_server
from tests.support.data import make_rows
from tests.support.server import Server

STEPS, AT_ONCE, TURNS = 500_000, 10_000, 5
POLICIES: dict[str, dict[str, dict[str, Any]]] = {
    "adult": {
        "a batch": {},
        "standing": {"standing": True},
        "a batch with `rates`": {"rates": {"<=50K": 0.05, ">50K": 0.2}},
        "`rates` and `miss_rates`": {
            "standing": True,
            "rates": {"<=50K": 0.05, ">50K": 0.2},
            "miss_rates": {">50K": 0.05},
        },
    },
    "letter": {"26 `rates`": {"standing": True, "rates": {chr(65 + n): 0.2 for n in range(26)}}},
    "california": {"`tolerance`": {"standing": True, "tolerance": {"relative": 0.35}}},
}


def single_rows(server: Server, folder: Path) -> list[list[Any]]:
    lines = []
    for name, policies in POLICIES.items():
        train, test = public_data.every_fourth(public_data.load(folder, name))
        spec = {"task": "regression"} if name in public_data.REGRESSION_FILES else {}
        url = f"{server.url}/v1/predictors/{server.fit(train, **spec)['id']}"
        for title, policy in policies.items():
            ratios = [
                run_wrk(url + "/predict", test, 1, 16).per_second
                / run_wrk(url + "/select", test, 1, 16, **policy).per_second
                for _ in range(TURNS)
            ]
            lines.append([name, title, f"{statistics.median(ratios):.2f}"])
    return lines


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def long_session(server: Server, title: str, policy: dict[str, Any] | None) -> list[Any]:
    predictor, rows = server.fit(make_rows(5000)), make_rows(AT_ONCE, seed=1)
    path, other = (server.session(predictor, policy=policy) for _ in range(2))

    def step(at: str) -> float:
        return seconds(partial(server.post, at + "/observations", rows=rows[:1]))

    batches = sum(
        seconds(partial(server.post, path + "/observations", rows=make_rows(AT_ONCE, seed=2 + n)))
        for n in range(STEPS // AT_ONCE)
    )
    early, late = zip(*((step(other), step(path)) for _ in range(200)), strict=True)
    [first] = server.get(path + "/history", limit=1)["items"]
    correct = partial(server.client.put, f"{path}/steps/{first['step']}/label", json={"label": "z"})
    with ThreadPoolExecutor(1) as pool:
        correcting, waits = pool.submit(seconds, lambda: correct().raise_for_status()), []
        while not correcting.done():
            waits.append((step(path), step(other)))
    report = f"{seconds(partial(server.get, path + '/report')):.1f}" if policy else ""
    return [
        title,
        " / ".join(f"{1000 * statistics.median(own):.1f}" for own in (early, late)),
        f"{STEPS / batches:,.0f}",
        f"{correcting.result():.1f}",
        " / ".join(f"{max(own):.2f}" for own in zip(*waits, strict=True)),
        report,
    ]


def main() -> None:
    folder = public_data.data_folder(__doc__)
    with own_server() as server:
        print_table(
            "One row", ["data", "policy", "cost over `predict`"], single_rows(server, folder)
        )
    lines = []
    for title, policy in (("no policy", None), ("a policy", {"false_discovery_rate": 0.1})):
        with own_server() as server:
            lines.append(long_session(server, title, policy))
    headings = ["session", f"step ms, new / after {STEPS:,}", "steps a second in batches"]
    headings += ["correcting its first label, s", "longest step meanwhile, its own / another's, s"]
    print_table("A long session", [*headings, "report, s"], lines)


if __name__ == "__main__":
    main()
