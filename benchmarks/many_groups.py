"""What 120 overlapping groups cost beside 12, through a real server."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.report import print_table
from benchmarks.speed import in_turns, own_server, timed
from tests.support.data import make_rows

TRAINING_ROWS, NEW_ROWS = 10_000, 100


def crossed(count: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """Three columns, with a group for each of their values."""
    rng = np.random.default_rng(0)
    columns = {name: rng.integers(count // 3, size=TRAINING_ROWS + NEW_ROWS) for name in "pqr"}
    return columns, {"group_by": list(columns)}


def scattered(count: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each group is a random fifth of the rows."""
    rng = np.random.default_rng(0)
    columns = {f"g{at}": rng.integers(5, size=TRAINING_ROWS + NEW_ROWS) for at in range(count)}
    return columns, {"groups": [{"name": name, "where": {name: 0}} for name in columns]}


def rows_with(columns: dict[str, Any], task: str) -> list[dict[str, Any]]:
    rows = make_rows(TRAINING_ROWS + NEW_ROWS)
    for at, row in enumerate(rows):
        row |= {name: int(values[at]) for name, values in columns.items()}
        if task == "regression":
            row["label"] = row["x"] + row["weight"]
    return rows


def main() -> None:
    lines = []
    with own_server() as server:
        for layout, task in (
            (crossed, "classification"),
            (scattered, "classification"),
            (crossed, "regression"),
        ):
            requests = []
            for columns, spec in map(layout, (12, 120)):
                rows = rows_with(columns, task)
                features = ["x", "z", "colour"]
                predictor = server.fit(rows[NEW_ROWS:], features=features, task=task, **spec)
                server.predict(predictor, rows[:1])
                requests.append(partial(timed, server.predict, predictor, rows[:NEW_ROWS]))
            few, many = (1000 * seconds / NEW_ROWS for seconds, _ in in_turns(*requests))
            lines.append([layout.__doc__, task, f"{few:.2f}", f"{many:.1f}", f"{many / few:.0f}×"])
    print_table("Groups", ["layout", "task", "ms a row, 12 groups", "120 groups", "ratio"], lines)


if __name__ == "__main__":
    main()
