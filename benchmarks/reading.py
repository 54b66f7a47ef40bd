"""Reading and storing a CSV file, against polars reading it alone.

Run `python -m benchmarks.reading`. Each figure is the median of a few runs in new processes.
"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl
import psutil

from epredict.tables import read_table

Result = TypeVar("Result")

MEGABYTE = 10**6


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float


def mixed_rows(count: int) -> pl.DataFrame:
    """An id, a date, measurements, counts and categories, some with gaps."""
    random = np.random.default_rng(0)

    def pick(values: list[str]) -> pl.Series:
        return pl.Series(values).gather(random.integers(len(values), size=count))

    def with_gaps(values: pl.Series) -> pl.Series:
        return values.scatter(np.flatnonzero(random.random(count) < 0.05), None)

    columns = {
        "customer_id": "C" + pl.Series(random.permutation(count) + 10**7).cast(pl.String),
        "joined": pl.Series(random.integers(15_000, 20_000, count)).cast(pl.Date),
        "age": pl.Series(random.integers(18, 90, count)),
        "visits": pl.Series(random.poisson(3, count)),
        "income": with_gaps(pl.Series(random.lognormal(10, 1, count).round(2))),
        "balance": pl.Series(random.normal(0, 5000, count).round(2)),
        **{f"sensor_{n}": pl.Series(random.normal(size=count).round(6)) for n in range(4)},
        "score": pl.Series(random.random(count)),
        "plan": pick(["Month-to-month", "One year", "Two year"]),
        "payment": with_gaps(pick(["Card", "Cheque, mailed", "Bank transfer (automatic)"])),
        "town": pick([f"Town {number}" for number in range(3000)]),
        "active": pick(["true", "false"]),
        "label": pick(["stays", "leaves", "pauses"]),
    }
    return pl.DataFrame(columns)


def write_file(path: Path, megabytes: float) -> int:
    bytes_per_row = len(mixed_rows(10_000).write_csv()) / 10_000
    count = round(megabytes * MEGABYTE / bytes_per_row)
    mixed_rows(count).write_csv(path)
    return count


def with_polars(path: Path) -> None:
    pl.read_csv(path)


def with_epredict(path: Path) -> None:
    read_table(path).save(path.with_suffix(".parquet"))


def measure(read: Callable[[Path], None], path: Path, warm_up: Path) -> Cost:
    """Memory is the process's peak, less what it held before."""
    read(warm_up)
    before = psutil.Process().memory_info().rss
    start = time.perf_counter()
    read(path)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) - before)


def in_new_process(function: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def median_cost(read: Callable[[Path], None], path: Path, warm_up: Path, runs: int) -> Cost:
    costs = [in_new_process(measure, read, path, warm_up) for _ in range(runs)]
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def report(folder: Path, megabytes: float, runs: int) -> None:
    warm_up, path = folder / "warm_up.csv", folder / "table.csv"
    write_file(warm_up, 0.05)
    print("| file | rows | polars | read and save | time ratio | peak memory | memory / size |")
    print("|---|---|---|---|---|---|---|")
    seconds = []
    for share in (0.1, 1):
        rows = in_new_process(write_file, path, share * megabytes)
        size = path.stat().st_size
        alone = median_cost(with_polars, path, warm_up, runs)
        ours = median_cost(with_epredict, path, warm_up, runs)
        seconds.append(ours.seconds)
        print(
            f"| {size / MEGABYTE:.0f} MB | {rows:,} | {alone.seconds:.2f} s "
            f"| {ours.seconds:.2f} s | {ours.seconds / alone.seconds:.1f} "
            f"| {ours.peak_bytes / MEGABYTE:.0f} MB | {ours.peak_bytes / size:.1f} |"
        )
    print(f"\nTen times the rows take {seconds[1] / seconds[0]:.1f} times as long.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        report(Path(folder), arguments.megabytes, arguments.runs)


if __name__ == "__main__":
    main()
