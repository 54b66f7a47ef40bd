"""The warnings that each public data set gets at a fit, and how long the checks take."""

import statistics
import time
from collections.abc import Callable
from typing import Any
from unittest import mock

from benchmarks.public_data import FILES, REGRESSION_FILES, data_folder
from benchmarks.report import print_table
from epredict.predictors import PredictorSpec, fit, prepare, warm_up
from epredict.predictors.fitting import preparing
from epredict.tables import Table, read_table

_MORE_FILES = {
    "penguins": ("penguins.csv", "species"),
    "adult's test file": ("adult-test.csv", "column_15"),
    "ecoli": ("ecoli.csv", "column_8"),
    "bank sample": ("bank-additional.csv", "y"),
}
_SETTINGS: dict[str, dict[str, Any]] = {
    **{name: {"task": "regression"} for name in [*REGRESSION_FILES, "Parkinson's"]},
    **{name: {"features": ["text"]} for name in ("banking77", "clinc150")},
    **{name: {"learner": "probabilities"} for name in ("CIFAR-10", "MMLU")},
}
_REPEATS = 3


def _timed(work: Callable[..., Any], seconds: list[float]) -> Callable[..., Any]:
    def run(*arguments: Any) -> Any:
        start = time.perf_counter()
        result = work(*arguments)
        seconds.append(time.perf_counter() - start)
        return result

    return run


def _measure(table: Table, spec: PredictorSpec) -> list[str]:
    checks, wholes = list[float](), list[float]()
    with mock.patch.object(preparing, "hazard_notices", _timed(preparing.hazard_notices, checks)):
        for _ in range(_REPEATS):
            _timed(lambda: fit(prepare(table, spec)), wholes)()
    checking, whole = statistics.median(checks), statistics.median(wholes)
    codes = ", ".join(notice["code"] for notice in prepare(table, spec).warnings)
    return [f"{whole:.2f}", f"{1000 * checking:.0f}", f"{checking / (whole - checking):.1%}", codes]


def main() -> None:
    folder, rows = data_folder(__doc__), []
    warm_up(for_fitting=True)
    for name, (file, label) in (FILES | _MORE_FILES | REGRESSION_FILES).items():
        spec = PredictorSpec(label_column=label, **_SETTINGS.get(name, {}))
        rows.append([name, *_measure(read_table(folder / file), spec)])
    print_table("Warnings", ["data", "fit, s", "checks, ms", "they add", "warnings"], rows)


if __name__ == "__main__":
    main()
