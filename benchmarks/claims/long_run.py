"""How time averages approach 1: how fast, and within groups."""

from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.claims.finding import Finding, near
from benchmarks.public_data import Rows
from benchmarks.streams import model_outputs
from epredict.conformal import Calibration, iterated_logarithm_envelope
from tests.support.data import fit_rows, stream

# At this cap the paper's envelope and a session's are the same, and a fair coin comes closest.
_CAP = 2
_LOOKS, _STREAMS = (100, 10_000, 1_000_000), 1000


def _averages_of_a_coin(seed: int) -> Any:
    """Each step stands as a fold, whose calibration rows are all the steps before it."""
    scores = np.random.default_rng(seed).integers(2, size=_LOOKS[-1]).astype(np.float64)
    growing = Calibration(np.arange(len(scores)), scores.cumsum() - scores)
    capped = np.minimum(growing.e_values(scores[:, None, None]).ravel(), _CAP)
    return [capped[:count].mean() for count in _LOOKS]


def iterated_logarithm() -> Finding:
    averages = np.array(Parallel(-1)(map(delayed(_averages_of_a_coin), range(_STREAMS))))
    envelope = np.array([iterated_logarithm_envelope(count, _CAP) for count in _LOOKS])
    reached = (averages - 1) / (envelope - 1)
    shares = ", ".join(f"{share:.1%}" for share in (reached > 1).mean(axis=0))
    measured = (
        f"{shares} of streams are above it after 100, 10,000 and 1,000,000 steps; the highest "
        f"ends at {reached[:, -1].max():.2f} of its height"
    )
    claim = "In the long run the average stays under the iterated-logarithm envelope"
    return Finding(claim, measured, (reached[:, -1] > 1).mean() < 0.02)


def group_time_averages(adult: Rows) -> Finding:
    columns = list(public_data.ADULT_GROUPS)
    groups = sorted({(column, row[column]) for row in adult for column in columns})

    def trial(rows: Rows, seed: int) -> list[list[float]]:
        rows = public_data.shuffled(rows, seed)
        outputs = zip(model_outputs(rows[:5000], rows[5000:]), rows[5000:], strict=True)
        rows = [own | {column: row[column] for column in columns} for own, row in outputs]
        members = [np.array([row[name] == value for row in rows[100:]]) for name, value in groups]
        averages = []
        for by in (columns, []):
            predictor = fit_rows(rows[:100], learner="probabilities", group_by=by)
            e_values = np.array([step.e_value for step in stream(predictor, rows[100:])[1]])
            averages.append([e_values[member].mean() for member in members])
        return averages

    grouped, plain = np.array(Parallel(-1)(delayed(trial)(adult, s) for s in range(10))).transpose(
        1, 2, 0
    )
    extents = [f"{own.min():.2f} to {own.max():.2f}" for own in (grouped, plain)]
    measured = f"{extents[0]} with groups; {extents[1]} without"
    agrees = all(near(averages, 1) for averages in grouped)
    return Finding("Online, each group's time average tends to 1", measured, agrees)
