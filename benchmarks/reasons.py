"""What reasons cost, how near the sampled ones come, and where one column dominates."""

import statistics
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import public_data
from benchmarks.report import print_table
from benchmarks.scale import seconds
from benchmarks.speed import own_server
from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import shapley_values
from epredict.predictors import Predictor, SetOptions, evaluate_held_out
from epredict.predictors.reasons.model import first_outputs
from tests.support.data import codes, fit_prepared, fit_rows, prepare_rows

ROWS_TIMED, ROWS_COMPARED, DRAWS = 200, 20, 50
NOT_TABLES = ("banking77", "clinc150", "CIFAR-10", "MMLU")
TABLES = [own for own in public_data.FILES | public_data.REGRESSION_FILES if own not in NOT_TABLES]


def milliseconds(folder: Path, name: str) -> list[float]:
    """Of a request with one row, without reasons and with them."""
    train, test = public_data.every_fourth(public_data.load(folder, name))
    with own_server() as server:
        predictor, times = server.fit(train), []
        for row in test[:ROWS_TIMED]:
            ask = (partial(server.predict, predictor, [row], explain=own) for own in (False, True))
            times.append(list(map(seconds, ask)))
    return [1000 * statistics.median(own) for own in zip(*times, strict=True)]


def sampling_error(predictor: Predictor, row: dict[str, Any]) -> float:
    """How far one draw of orders lies from the mean of many, as a share of all the effects."""
    batch, typical = predictor.read([row]), predictor.first_fold.typical_rows
    label = predictor.predict(batch, SetOptions()).points[0]
    assert typical is not None

    def mixed(taken: Bools, others: Ints) -> Floats:
        matrix = np.where(taken, batch.matrix[0], typical[others])
        return predictor.task.support(first_outputs(predictor, matrix, batch.texts), label)

    draws = np.array([shapley_values(mixed, *typical.shape[::-1], n) for n in range(DRAWS)])
    return float(np.abs(draws - draws.mean(0)).sum(1).mean() / np.abs(draws.mean(0)).sum())


def cost_and_error(folder: Path, name: str) -> list[Any]:
    train, test = public_data.every_fourth(public_data.load(folder, name))
    predictor = fit_rows(train)
    error = np.mean([sampling_error(predictor, row) for row in test[:ROWS_COMPARED]])
    times = " / ".join(f"{own:.1f}" for own in milliseconds(folder, name))
    return [name, len(predictor.plan.features), times, f"{error:.3f}"]


def leading_column(folder: Path, name: str) -> list[Any]:
    is_number = name in (*public_data.REGRESSION_FILES, "Parkinson's")
    task = "regression" if is_number else "classification"
    rows = public_data.shuffled(public_data.load(folder, name), 0)[:20_000]
    prepared = prepare_rows(rows, task=task, method="split", holdout_fraction=0.25)
    report = evaluate_held_out(fit_prepared(prepared), prepared.holdout_batch(), SetOptions())
    first, asks = report["importance"][0], "dominant_feature" in codes(report["warnings"])
    return [name, f"`{first['column']}`", f"{first['share']:.2f}", "yes" if asks else ""]


if __name__ == "__main__":
    folder = public_data.data_folder(__doc__)
    print_table(
        "Reasons for one row",
        ["data", "columns", "ms, without / with", "sampling error"],
        [cost_and_error(folder, name) for name in ("adult", "letter")],
    )
    print_table(
        "The most important column",
        ["data", "column", "share", "`dominant_feature`"],
        [leading_column(folder, name) for name in TABLES],
    )
