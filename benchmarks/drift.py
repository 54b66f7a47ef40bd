"""False alarms without drift, and the delay with it, beside crepes's Simple Jumper."""

from pathlib import Path

import numpy as np
from crepes.martingales import SimpleJumper
from joblib import Parallel, delayed
from scipy.stats import binomtest

from benchmarks import public_data
from benchmarks.public_data import Rows
from benchmarks.report import print_table
from benchmarks.streams import DELTA, model_outputs
from tests.support.data import fit_rows, stream

STREAMS, QUIET_STEPS, SEEDS = 500, 2000, 20
EARLY, FITTED, LATER = 20_000, 10_000, 5000


def false_alarms(outputs: Rows, seeds: range) -> int:
    rung = 0
    for seed in seeds:
        rows = public_data.shuffled(outputs, seed)
        predictor = fit_rows(rows[:500], learner="probabilities")
        rung += (
            stream(predictor, rows[500 : 500 + QUIET_STEPS], seed=seed)[0].totals.alarm_at
            is not None
        )
    return rung


def delays(folder: Path, seed: int) -> list[float]:
    """Ours and crepes's on the same p-values, with no quiet steps first and then with 10,000."""
    rows = public_data.load(folder, "elec")
    early, later = public_data.shuffled(rows[:EARLY], seed), rows[EARLY : EARLY + LATER]
    predictor, found = fit_rows(early[:FITTED], seed=seed), []
    for quiet in ([], early[FITTED:]):
        online, recorded = stream(predictor, quiet + later, seed=seed)
        jumper = SimpleJumper().apply(np.array([step.p_value for step in recorded]))
        crossings = np.flatnonzero(np.asarray(jumper) >= 1 / DELTA) + 1
        alarms = online.totals.alarm_at or np.inf, crossings[0] if len(crossings) else np.inf
        found += [alarm - len(quiet) for alarm in alarms]
    return found


def spread(values: np.ndarray) -> str:
    rung = values[np.isfinite(values) & (values > 0)]
    notes = [
        (np.isinf(values).sum(), f"silent after {LATER:,}"),
        ((values <= 0).sum(), "rang early"),
    ]
    extent = f" ({rung.min():,.0f} to {rung.max():,.0f})" if len(rung) else ""
    median = np.median(values[values > 0])
    return f"{median:,.0f}{extent}" + "".join(f"; {count} {note}" for count, note in notes if count)


def report(folder: Path) -> None:
    adult = public_data.shuffled(public_data.load(folder, "adult"), 0)
    outputs = model_outputs(adult[:10_000], adult[10_000:])
    rung = sum(
        Parallel(-1)(delayed(false_alarms)(outputs, range(at, STREAMS, 4)) for at in range(4))
    )
    p_value = binomtest(rung, STREAMS, DELTA, alternative="greater").pvalue
    headings = ["drift-free streams", "ever rang", f"one-sided p against δ = {DELTA}"]
    print_table(
        "False alarms", headings, [[f"{STREAMS} of {QUIET_STEPS:,} steps", rung, f"{p_value:.2f}"]]
    )
    found = np.array(Parallel(-1)(delayed(delays)(folder, seed) for seed in range(SEEDS))).T
    rows = [
        ["at the start", *map(spread, found[:2])],
        ["after 10,000 quiet steps", *map(spread, found[2:])],
    ]
    print_table(
        "Steps to the alarm on elec: median (range)", ["drift", "epredict", "Simple Jumper"], rows
    )


if __name__ == "__main__":
    report(public_data.data_folder(__doc__))
