"""Sets from free text, and from an image model's and a language model's outputs."""

from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.report import mean_and_error, print_table
from tests.support.data import evaluate, fit_rows, select

SPLITS, LEVEL = 10, 0.05
SPECS: dict[str, dict[str, Any]] = {
    "banking77": {"features": ["text"]},
    "CIFAR-10": {"learner": "probabilities"},
    "MMLU": {"learner": "probabilities"},
}


def one_split(folder: Path, name: str, seed: int) -> list[float]:
    train, test = public_data.random_split(folder, name, seed)
    predictor, figures = fit_rows(train, seed=seed, **SPECS[name]), []
    for rule in ("bb", "conformal_randomized"):
        report = evaluate(predictor, test, LEVEL, rule)
        figures += [report["mean_set_size"], report["coverage"]]
    labels, accepted = select(predictor, test, LEVEL)
    wrong = np.array(predictor.plan.labels)[labels] != [row["label"] for row in test]
    share_wrong = (wrong & accepted).sum() / max(1, accepted.sum())
    return [report["accuracy"], *figures, accepted.mean(), share_wrong]


def by_topic(folder: Path, seed: int) -> dict[str, list[float]]:
    """Each topic's coverage and set size, without groups and then with them."""
    train, test = public_data.random_split(folder, "MMLU", seed)
    predictors = [
        fit_rows(train, seed=seed, group_by=by, **SPECS["MMLU"]) for by in ([], ["topic"])
    ]
    figures = {}
    for topic in sorted({row["topic"] for row in test}):
        rows = [row for row in test if row["topic"] == topic]
        reports = [evaluate(own, rows, 2 * LEVEL, "conformal_randomized") for own in predictors]
        figures[topic] = [own[key] for own in reports for key in ("coverage", "mean_set_size")]
    return figures


def main() -> None:
    folder, lines = public_data.data_folder(__doc__), []
    for name in SPECS:
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        lines.append([name, *map(mean_and_error, np.array(splits).T)])
    headings = ["data", "accuracy", "`bb` size", "coverage", "`conformal_randomized` size"]
    print_table("Sets", [*headings, "coverage", "`select` accepts", "wrong among them"], lines)
    topics = Parallel(-1)(delayed(by_topic)(folder, seed) for seed in range(5 * SPLITS))
    lines = [
        [topic, *(f"{mean:.2f}" for mean in np.mean([own[topic] for own in topics], axis=0))]
        for topic in topics[0]
    ]
    print_table(
        "MMLU", ["topic", "coverage", "size", "coverage, by topic", "size, by topic"], lines
    )


if __name__ == "__main__":
    main()
