"""Single steps a second in one session, beside single predictions, on each database."""

import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import public_data
from benchmarks.load import run_wrk
from benchmarks.report import print_table
from benchmarks.speed import in_turns
from tests.support.server import Server
from tests.support.services import Postgres

CLIENTS = (1, 32)
SESSIONS = {"no policy": None, "a policy": {"false_discovery_rate": 0.1}}


def lines_of(database: str, folder: Path, **settings: Any) -> list[list[Any]]:
    train, test = public_data.every_fourth(public_data.load(folder, "adult"))
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(Path(scratch, "data"), **settings).start()
        try:
            predictor, lines = server.wait_until_ready().fit(train), []
            paths = [f"/v1/predictors/{predictor['id']}/predict"]
            paths += [server.session(predictor, policy=own) + "/steps" for own in SESSIONS.values()]
            for clients in CLIENTS:
                loads = (partial(run_wrk, server.url + path, test, 1, clients) for path in paths)
                plain, *steps = (load.per_second for load in in_turns(*loads))
                shares = [f"{own:,.0f} = {own / plain:.0%}" for own in steps]
                lines.append([database, clients, f"{plain:,.0f}", *shares])
        finally:
            server.kill()
    return lines


def main() -> None:
    lines = lines_of("SQLite", folder := public_data.data_folder(__doc__))
    with closing(Postgres()) as postgres:
        lines += lines_of("PostgreSQL", folder, database_url=postgres.new_database())
    headings = ["database", "clients", "`predict`", *(f"steps, {own}" for own in SESSIONS)]
    print_table("Requests a second", headings, lines)


if __name__ == "__main__":
    main()
