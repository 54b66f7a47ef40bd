"""Long sessions and large fits, on generated data, through a real server."""

import statistics
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

import httpx
import numpy as np
import polars as pl
import psutil

from benchmarks.report import print_table
from benchmarks.speed import own_server
from tests.support.data import make_rows
from tests.support.server import Server

STEPS, BATCH = 1_000_000, 10_000


def seconds(action: Callable[[], Any]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def step_and_read_ms(server: Server, paths: list[str]) -> list[list[float]]:
    """For each session, the median step and read. They take turns, so noise hits all alike."""
    times = [
        [
            (
                seconds(lambda p=path, r=row: server.post(f"{p}/observations", rows=[r])),
                seconds(lambda p=path: server.get(p)),
            )
            for path in paths
        ]
        for row in make_rows(100, seed=2)
    ]
    return (1000 * np.median(times, axis=0)).tolist()


def long_session(server: Server, title: str, spec: dict[str, Any], rule: str) -> list[str]:
    predictor = server.fit(make_rows(5000), **spec)
    short, long = (server.session(predictor, set_rule=rule) for _ in range(2))
    server.post(f"{short}/observations", rows=make_rows(50, seed=1))
    size = server.data_dir.joinpath("epredict.db").stat().st_size
    rows = (make_rows(BATCH, seed=10 + turn) for turn in range(STEPS // BATCH))
    batches = [seconds(partial(server.post, f"{long}/observations", rows=part)) for part in rows]
    size = server.data_dir.joinpath("epredict.db").stat().st_size - size
    early, late = step_and_read_ms(server, [short, long])
    server.stop()
    server.start().wait_until_ready()
    resumed = seconds(lambda: server.post(f"{long}/observations", rows=make_rows(1)))
    return [
        title,
        f"{early[0]:.1f} / {late[0]:.1f}",
        f"{early[1]:.1f} / {late[1]:.1f}",
        f"{1000 / late[0]:,.0f}",
        f"{BATCH / statistics.median(batches):,.0f}",
        f"{resumed:.2f}",
        f"{size / STEPS:.0f}",
        deletion(server, long, short),
    ]


def deletion(server: Server, path: str, other: str) -> str:
    """Its seconds, another session's longest step meanwhile, and the most that the disk grew."""

    def disk() -> int:
        return sum(file.stat().st_size for file in server.data_dir.glob("epredict.db*"))

    step, before, during = partial(server.post, f"{other}/steps", rows=make_rows(1)), disk(), []
    with ThreadPoolExecutor(1) as pool:
        deleting = pool.submit(seconds, lambda: server.client.delete(path).raise_for_status())
        while not deleting.done():
            during.append((seconds(step), disk() - before))
    wait, growth = np.max(during, axis=0)
    return f"{deleting.result():.0f} / {wait:.2f} / {growth / 1e6:.0f}"


def wide_csv(row_count: int) -> bytes:
    rng = np.random.default_rng(0)
    features = rng.normal(size=(row_count, 50))
    signal = features[:, :10].sum(axis=1) + 2 * features[:, 10] * features[:, 11]
    frame = pl.from_numpy(features).with_columns(label=signal + rng.normal(size=row_count) > 0)
    return frame.write_csv(float_precision=4).encode()


def memory_of(server: Server) -> int:
    """Summed over all the service's processes, counting shared pages once (PSS)."""
    return sum(process.memory_full_info().pss for process in server.family())


def time_and_peak(server: Server, action: Callable[[], Any], rest: int = 0) -> list[str]:
    peak, done = [0], threading.Event()

    def sample() -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peak.append(memory_of(server) - rest)

    threading.Thread(target=sample, daemon=True).start()
    taken = seconds(action)
    done.set()
    return [f"{taken:.1f}", f"{max(peak) / 1e9:.2f}"]


def large_fit(row_count: int, learner: str) -> list[str]:
    content = wide_csv(row_count)
    with own_server() as server:
        server.fit(make_rows(100))
        upload = time_and_peak(server, lambda: server.upload(content))
        body = {"dataset_id": server.get("/v1/datasets")["items"][0]["id"], "label_column": "label"}
        server.client.timeout = httpx.Timeout(3600)
        start = partial(server.post, "/v1/predictors?wait=3500", **body, learner=learner)
        fit = time_and_peak(server, start)
        if (newest := server.get("/v1/predictors")["items"][0])["status"] != "ready":
            raise RuntimeError(f"The fit is {newest['status']}: {newest['error']}")
    return [f"{row_count:,}", f"`{learner}`", f"{len(content) / 1e6:.0f}", *upload, *fit]


def main() -> None:
    fits = [(10**5, "gradient_boosting"), (10**6, "gradient_boosting"), (10**6, "auto")]
    headings = ["rows", "learner", "CSV MB", "upload s", "peak GB", "fit s", "peak GB"]
    print_table("Fitting 50 features", headings, [large_fit(*fit) for fit in fits])
    sessions = []
    for title, spec, rule in [
        ("cross, `bb`", {}, "bb"),
        ("split, grouped", {"method": "split", "group_by": ["colour", "label"]}, "bb"),
        ("cross, `conformal`", {}, "conformal"),
    ]:
        with own_server() as server:
            sessions.append(long_session(server, title, spec, rule))
    headings = ["session", "step ms, near 100 / 1,000,000", "read ms", "single steps a second"]
    headings += ["in batches", "first step after a restart, s", "bytes a step"]
    headings += ["deleting: s / longest other step, s / extra MB of disk"]
    print_table("Sessions", headings, sessions)


if __name__ == "__main__":
    main()
