"""The cost of single steps spread over 10,000 live sessions, on each database."""

import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import psutil

from benchmarks.report import print_table
from tests.support.data import make_rows
from tests.support.server import Server
from tests.support.services import Postgres

SESSIONS, STEPS, CLIENTS = 10_000, 5000, 4


def cpu_seconds(parent: psutil.Process, with_children: bool) -> float:
    total = sum(parent.cpu_times()[: 4 if with_children else 2])
    for child in parent.children() if with_children else []:
        with suppress(psutil.NoSuchProcess):
            total += sum(child.cpu_times()[:2])
    return total


def measure(server: Server, postgres: Postgres | None) -> list[str]:
    predictor, rows = server.fit(make_rows(5000)), make_rows(STEPS, seed=1)
    api = psutil.Process(server.popen.pid)

    def used() -> list[float]:
        database = cpu_seconds(psutil.Process(postgres.pid), True) if postgres else 0.0
        return [cpu_seconds(api, False), database]

    with ThreadPoolExecutor(CLIENTS) as pool:
        paths = list(pool.map(lambda _: server.session(predictor), range(SESSIONS)))
        chosen, before = random.Random(0).choices(paths, k=STEPS), used()
        list(
            pool.map(
                lambda path, row: server.post(f"{path}/observations", rows=[row]), chosen, rows
            )
        )
    own, database = (
        1000 * (end - start) / STEPS for start, end in zip(before, used(), strict=True)
    )
    memory = f"{api.memory_info().rss / 1e6:.0f}"
    return [
        f"{own:.1f}",
        f"{database:.1f}" if postgres else "included",
        memory,
    ]


def main() -> None:
    results = []
    for name in ("SQLite", "PostgreSQL"):
        with ExitStack() as stack:
            postgres = stack.enter_context(closing(Postgres())) if name == "PostgreSQL" else None
            settings = {"database_url": postgres.new_database()} if postgres else {}
            server = Server(
                Path(stack.enter_context(tempfile.TemporaryDirectory()), "data"), **settings
            )
            stack.callback(server.start().kill)
            results.append([name, *measure(server.wait_until_ready(), postgres)])
    headings = [
        "database",
        "server CPU ms a step",
        "database CPU ms",
        "server MB",
    ]
    print_table(f"{SESSIONS:,} sessions", headings, results)


if __name__ == "__main__":
    main()
