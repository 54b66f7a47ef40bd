"""How long the service and the command line take with no compiled code, and with it."""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import public_data
from benchmarks.report import print_table
from benchmarks.speed import timed
from tests.support.data import make_rows
from tests.support.server import Server, clean_environment


def start(scratch: Path, cache: dict[str, str]) -> float:
    """Until it is ready, and has fitted a small predictor."""
    server = Server(Path(tempfile.mkdtemp(dir=scratch), "data"), env=cache)
    try:
        return timed(lambda: server.start().wait_until_ready().fit(make_rows(100), folds=2))[0]
    finally:
        server.kill()


def evaluate(table: Path, cache: dict[str, str]) -> float:
    command = [sys.executable, "-m", "epredict", "evaluate", table, "--label", "species"]
    options = {"env": clean_environment() | cache, "check": True, "capture_output": True}
    return timed(subprocess.run, command, **options)[0]


def main() -> None:
    penguins, lines = public_data.data_folder(__doc__) / "penguins.csv", []
    with tempfile.TemporaryDirectory() as scratch:
        for title, measure in {
            "`epredict serve`, until a first small fit is ready": partial(start, Path(scratch)),
            "`epredict evaluate` on 344 penguins": partial(evaluate, penguins),
        }.items():
            caches = [{"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=scratch)} for _ in range(3)]
            # Each cache is used twice: once empty, and once filled.
            times = [statistics.median(map(measure, caches)) for _ in range(2)]
            lines.append([title, *(f"{seconds:.1f}" for seconds in times)])
    print_table("Starting", ["what", "seconds, first time", "later"], lines)


if __name__ == "__main__":
    main()
