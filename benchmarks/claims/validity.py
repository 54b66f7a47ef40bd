"""Validity in space, in time, and within groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from matplotlib.axes import Axes

from benchmarks import public_data
from benchmarks.claims.finding import Finding, near
from benchmarks.public_data import Rows
from benchmarks.report import mean_and_error
from benchmarks.streams import CAP, DELTA
from epredict.conformal.bounds import chernoff
from epredict.conformal.calibration import e_value_of_last
from tests.support.data import fit_rows, make_rows, probability_rows, stream, true_e_values

METHODS = {
    "split": {"method": "split", "learner_params": {"max_iter": 20}},
    "cross": {"method": "cross", "learner_params": {"max_iter": 20}},
    "full `nearest_neighbors`": {"learner": "nearest_neighbors"},
    "full `svm`": {"learner": "svm"},
}


def space_wise() -> Iterator[Finding]:
    def trial(spec: dict[str, Any], seed: int) -> float:
        rows = make_rows(140, seed)
        return float(true_e_values(fit_rows(rows[:100], **spec), rows[100:]).mean())

    for name, spec in METHODS.items():
        means = Parallel(-1)(delayed(trial)(spec, seed) for seed in range(400))
        yield Finding(
            f"The true label's e-value has mean 1: {name}", mean_and_error(means), near(means, 1)
        )


def time_wise(axes: Axes) -> Iterator[Finding]:
    steps, finals, frozen, over = np.arange(1, 20_001), [], [], 0
    for seed in range(20):
        rows = probability_rows(100 + len(steps), seed, sharpness=1)
        predictor = fit_rows(rows[:100], learner="probabilities")
        online, recorded = stream(predictor, rows[100:])
        averages = np.cumsum([step.e_value for step in recorded]) / steps
        axes.plot(steps, averages, color="C0", linewidth=0.6, alpha=0.6)
        finals.append(averages[-1])
        frozen.append(true_e_values(predictor, rows[100:]).mean())
        over += online.totals.capped_total / len(steps) > chernoff(len(steps), CAP, DELTA)
    axes.set(
        title="20 sessions",
        xscale="log",
        xlim=(10, None),
        ylim=(0, 3),
        xlabel="steps",
        ylabel="average e-value",
    )
    measured = (
        f"{min(finals):.2f} to {max(finals):.2f} after 20,000 steps ({min(frozen):.2f} to "
        f"{max(frozen):.2f} with calibration frozen); {over} of 20 over the Chernoff bound"
    )
    yield Finding(
        "Online, the time average tends to 1", measured, near(finals, 1) and np.ptp(finals) < 0.25
    )


def unbounded(axes: Axes) -> Iterator[Finding]:
    """The score is 1 for the largest observation so far, and 0 for the rest."""
    steps, finals = np.arange(1, 100_001), []
    for seed in range(200):
        values, e_values = np.random.default_rng(seed).random(len(steps)), np.zeros(len(steps))
        # A row that is not the largest so far scores 0, and so has the e-value 0.
        for place in np.flatnonzero(values == np.maximum.accumulate(values)):
            bag = values[: place + 1]
            e_values[place] = e_value_of_last((bag == bag.max()).astype(np.float64)[None]).item()
        averages = e_values.cumsum() / steps
        finals.append(averages[-1])
        if seed < 3:
            axes.plot(steps, averages, linewidth=0.9)
    axes.set(
        title="An unbounded e-predictor", xscale="log", xlabel="steps", ylabel="average e-value"
    )
    low, high = np.quantile(finals, [0.05, 0.95])
    measured = (
        f"{low:.2f} to {high:.2f} (5% to 95%) after 100,000 steps; mean {mean_and_error(finals, 2)}"
    )
    yield Finding("Without a bound on e-values, it need not settle", measured, high - low > 1)


def within_groups(adult: Rows, axes: Axes) -> tuple[Finding, list[list[str]]]:
    columns = public_data.ADULT_GROUPS
    groups = [
        (column, value) for column in columns for value in sorted({row[column] for row in adult})
    ]

    def trial(rows: Rows, seed: int) -> list[list[float]]:
        train, test = public_data.every_fourth(public_data.shuffled(rows, seed))
        members = [np.array([row[column] == value for row in test]) for column, value in groups]
        fits = (fit_rows(train, seed=seed, group_by=by) for by in ([], list(columns)))
        return [
            [e[member].mean() for member in members] for e in (true_e_values(p, test) for p in fits)
        ]

    trials = np.array(Parallel(-1)(delayed(trial)(adult, seed) for seed in range(20)))
    plain, grouped = trials.transpose(1, 2, 0)
    names = [f"{columns[column]} {value}" for column, value in groups]
    for means, label in ((plain, "without groups"), (grouped, "with groups")):
        errors = means.std(axis=1, ddof=1) / np.sqrt(means.shape[1])
        axes.errorbar(means.mean(axis=1), names, xerr=errors, fmt="o", label=label)
    axes.set(title="Mean e-value in each group of adult", xlabel="mean e-value of the true label")
    axes.legend()
    extents = [
        f"{m.mean(axis=1).min():.2f} to {m.mean(axis=1).max():.2f}" for m in (grouped, plain)
    ]
    finding = Finding(
        "Overlapping groups can all have mean 1",
        f"{extents[0]} with groups; {extents[1]} without",
        all(near(means, 1) for means in grouped),
    )
    table = zip(names, plain, grouped, strict=True)
    return finding, [[name, mean_and_error(a, 2), mean_and_error(b, 2)] for name, a, b in table]
