"""How many rows `select` accepts, and how many of those are wrong, over random splits."""

from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.report import mean_and_error, print_table
from tests.support import data
from tests.support.data import fit_rows

SPLITS, RATE = 20, 0.05
NAMES = ("sat", "adult", "Telco", "wine quality", "dry bean")


def one_split(folder: Path, name: str, seed: int) -> tuple[float, float]:
    rows = public_data.shuffled(public_data.load(folder, name), seed)
    test, train = rows[: len(rows) // 5], rows[len(rows) // 5 :]
    predictor = fit_rows(train, seed=seed)
    labels, accepted = data.select(predictor, test, RATE)
    wrong = np.array(predictor.plan.labels)[labels] != [row["label"] for row in test]
    return accepted.mean(), (wrong & accepted).sum() / max(1, accepted.sum())


def main() -> None:
    folder, lines = public_data.data_folder(__doc__), []
    for name in NAMES:
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        shares, wrong = np.array(splits).T
        lines.append([name, mean_and_error(shares), mean_and_error(wrong, 4), (shares == 0).sum()])
    headings = ["data", "accepted", "wrong among them", "splits with none accepted"]
    print_table("Selection", headings, lines)


if __name__ == "__main__":
    main()
