"""The promise on repeated patients, drift, single cases and rare labels: before and after."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from crepes import WrapClassifier
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.guarantees import peer_learner
from benchmarks.public_data import Encoder, Rows
from benchmarks.report import mean_and_error, print_table
from epredict.arrays import Bools
from epredict.predictors import Policy, SetOptions
from tests.support import data

LEVEL, DELTA = 0.05, 0.1
# For each figure, its value before and after the setting. NaN where there is none.
Figures = dict[str, tuple[float, float]]


def parkinsons(folder: Path) -> Rows:
    """Severity in thirds, without the second measure of it."""
    rows = public_data.load(folder, "Parkinson's")
    cuts = np.quantile([float(row["label"]) for row in rows], [1 / 3, 2 / 3])
    for row in rows:
        row["patient"], _ = row.pop("subject"), row.pop("motor_UPDRS")
        row["label"] = ("mild", "moderate", "severe")[cuts.searchsorted(float(row["label"]))]
    return rows


def patients(rows: Rows, rules: list[SetOptions], seed: int) -> Figures:
    names = sorted({row["patient"] for row in rows})
    new = set(np.random.default_rng([seed, 1]).permutation(names)[: len(names) // 4].tolist())
    train, test = ([row for row in rows if (row["patient"] in new) == side] for side in (0, 1))
    owner = np.unique([row["patient"] for row in test], return_inverse=True)[1]
    weights, figures = 1 / np.bincount(owner)[owner], dict[str, Any]()
    for spec in ({}, {"entity_column": "patient"}):
        predictor = data.fit_rows(train, seed=seed, **spec)
        for options in rules:
            sets = predictor.predict(predictor.read(test), options).sets
            for name, values in _by_row(sets, predictor.plan.labels, test).items():
                key = f"{name}, `{options.rule}` at {options.epsilon}"
                figures.setdefault(key, []).append(np.average(values, weights=weights))
    return figures


def generated_patients(rules: list[SetOptions], seed: int) -> Figures:
    return patients(data.patient_rows(400, seed), rules, seed)


def drift(folder: Path, seed: int) -> Figures:
    rows, figures = public_data.load(folder, "elec"), dict[str, Any]()
    predictor = data.fit_rows(rows[:6000], seed=seed)
    for steps_waiting in (None, 1):
        steps = data.stream(predictor, rows[6000:26_000], steps_waiting=steps_waiting)[1]
        misses = np.array([step.label not in step.issued["prediction_set"] for step in steps])
        for name, value in {
            "misses": misses.mean(),
            "misses in the worst of 20 blocks": misses.reshape(-1, 1000).mean(axis=1).max(),
            "misses in the worst 1,000 steps anywhere": np.convolve(misses, [1e-3] * 1000).max(),
            "set size": np.mean([len(step.issued["prediction_set"]) for step in steps]),
        }.items():
            figures.setdefault(name, []).append(value)
    return figures


def single_cases(folder: Path, name: str, seed: int) -> Figures:
    train, test = _split(folder, name, seed)
    predictor = data.fit_rows(train, seed=seed)
    batch, options = predictor.read(test), Policy(LEVEL)
    predictor.outputs(batch)
    alone = [predictor.select(batch[at : at + 1], options).accepted[0] for at in range(len(test))]
    standing = predictor.select(batch, Policy(LEVEL, standing=True, delta=DELTA))
    wrong = np.array(predictor.plan.labels)[standing.labels] != [row["label"] for row in test]
    before, after = np.array(alone), standing.accepted
    return {
        "accepted": (before.mean(), after.mean()),
        "wrong among them": (wrong[before].mean(), wrong[after].mean()),
    }


def simulated_fit(seed: int) -> Figures:
    """A true model, whose top probability is uniform from 0.8 to 1.

    Above a threshold t its error rate is (1 − t)/2, which passes the level if t is under 0.9.
    """
    rng = np.random.default_rng([seed, 2])
    rows = [
        {"a": p, "b": 1 - p, "label": "a" if rng.random() < p else "b"}
        for p in rng.uniform(0.8, 1, 2000).tolist()
    ]
    predictor = data.fit_rows(rows, learner="probabilities", seed=seed)
    options = Policy(LEVEL, standing=True, delta=DELTA)
    threshold = predictor.select(predictor.read(rows[:1]), options).threshold
    return {
        "true error over q": (math.nan, threshold is not None and (1 - threshold) / 2 > LEVEL),
        "any threshold found": (math.nan, threshold is not None),
    }


def by_label(folder: Path, seed: int) -> Figures:
    train, test = _split(folder, "adult", seed)
    truth, figures = np.array([row["label"] for row in test]), dict[str, Any]()
    labels, encode = np.unique(truth), Encoder.of(train)

    def measure(name: str, sets: Bools) -> None:
        rows = _by_row(sets, labels, test)
        figures.setdefault(f"{name}: set size", []).append(rows["set size"].mean())
        for label in labels:
            covered = rows["coverage"][truth == label].mean()
            figures.setdefault(f"{name}: coverage of {label}", []).append(covered)

    for group_by in ([], ["label"]):
        predictor = data.fit_rows(train, seed=seed, group_by=group_by)
        for rule in ("bb", "conformal", "conformal_randomized"):
            measure(f"`{rule}`", data.predict(predictor, test, LEVEL, rule).sets)
    matrix, y = encode(train), labels.searchsorted([row["label"] for row in train])
    cut, crepes = len(y) // 4, WrapClassifier(peer_learner(encode, seed))
    crepes.fit(matrix[cut:], y[cut:])
    for conditional in (False, True):
        crepes.calibrate(matrix[:cut], y[:cut], class_cond=conditional, seed=seed)
        measure("crepes", crepes.predict_set(encode(test), confidence=1 - LEVEL, labels=False) > 0)
    return figures


def _split(folder: Path, name: str, seed: int) -> tuple[Rows, Rows]:
    return public_data.every_fourth(public_data.shuffled(public_data.load(folder, name), seed))


def _by_row(sets: Bools, labels: Any, rows: Rows) -> dict[str, Any]:
    own = np.array(labels) == np.array([row["label"] for row in rows])[:, None]
    return {"coverage": (sets & own).any(axis=1), "set size": sets.sum(axis=1)}


def _cell(values: Any, with_worst: bool) -> str:
    if np.isnan(values).all():
        return ""
    return mean_and_error(values, 4) + (f"; at most {values.max():.4f}" if with_worst else "")


def main() -> None:
    folder, lines = public_data.data_folder(__doc__), []
    usual = [SetOptions(LEVEL), SetOptions(LEVEL, "conformal_randomized")]
    few = [SetOptions(LEVEL), SetOptions(0.2, "conformal"), SetOptions(0.2, "conformal_randomized")]
    experiments: list[tuple[str, Callable[[int], Figures], int]] = [
        ("Parkinson's: `entity_column`", partial(patients, parkinsons(folder), few), 50),
        ("generated patients: `entity_column`", partial(generated_patients, usual), 50),
        ("elec: `adaptive`", partial(drift, folder), 10),
        ("adult: `standing`", partial(single_cases, folder, "adult"), 20),
        ("sat: `standing`", partial(single_cases, folder, "sat"), 20),
        ("simulated: `standing`", simulated_fit, 1000),
        ("adult: by label", partial(by_label, folder), 20),
    ]
    for title, run, count in experiments:
        runs = Parallel(-1)(delayed(run)(seed) for seed in range(count))
        for place, figure in enumerate(runs[0]):
            sides = np.array([each[figure] for each in runs], np.float64).T
            cells = [_cell(side, figure.startswith("misses")) for side in sides]
            lines.append(["" if place else f"{title} ({count:,})", figure, *cells])
    print_table("Real rows", ["data: setting (runs)", "figure", "before", "after"], lines)


if __name__ == "__main__":
    main()
