"""Deciding sessions on public streams, and how often their promises fail in simulations."""

from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.public_data import Rows
from benchmarks.report import mean_and_error, print_table
from epredict.conformal import NO_EVIDENCE, PAUSE_AT, after_label
from epredict.predictors import Predictor
from tests.support import known_truth
from tests.support.data import fit_rows
from tests.support.known_truth import policy_of
from tests.support.sessions import Driven

STREAMS, DRAWN, AT_ONCE = 8, 40_000, 50
SESSIONS, DELTA = 1000, 0.1
# The rows to fit on, whether the rest stay in their order, and the limits.
TRIALS = {
    "clinc150": (0, False, (0.05, 0.02)),
    "Telco": (3000, False, (0.05,)),
    "adult": (16_000, False, (0.05,)),
    "weather": (4000, True, (0.1,)),
    "elec": (6000, True, (0.1,)),
}
OUT_OF_SCOPE = 0.18


def rows_and_stream(folder: Path, name: str, seed: int) -> tuple[Rows, Rows]:
    (size, is_in_order, _), rows = TRIALS[name], public_data.load(folder, name)
    if is_in_order:
        return rows[:size], rows[size:]
    chances = None
    if name == "clinc150":
        is_known = np.array([row.pop("split") == "train" and row["label"] != "oos" for row in rows])
        training, rest = ([rows[at] for at in np.flatnonzero(own)] for own in (is_known, ~is_known))
        is_out = np.array([row["label"] == "oos" for row in rest])
        chances = np.where(
            is_out, OUT_OF_SCOPE / is_out.sum(), (1 - OUT_OF_SCOPE) / (~is_out).sum()
        )
    else:
        rows = public_data.shuffled(rows, seed)
        training, rest = rows[:size], rows[size:]
    return training, [
        rest[at] for at in np.random.default_rng([seed, 4]).choice(len(rest), DRAWN, p=chances)
    ]


def reviewed(session: Driven, rows: Rows) -> list[dict[str, Any]]:
    """Issue the rows, and label each step that goes to a person, and no other."""
    steps = session.issue([{key: row[key] for key in row if key != "label"} for row in rows])
    pairs = zip(steps, rows, strict=True)
    if labels := {
        own["step"]: row["label"] for own, row in pairs if own["decision"] != "automatic"
    }:
        session.label(labels)
    return [{name: own[name] for name in ("decision", "proposal")} for own in steps]


def on_a_stream(predictor: Predictor, stream: Rows, rate: float, seed: int) -> list[float]:
    truths = np.array([row["label"] for row in stream])
    fixed = predictor.select(
        predictor.read(stream), policy_of(false_discovery_rate=rate, standing=True)
    )
    is_wrong = np.array(fixed.proposer.plain(fixed.labels)) != truths
    session = Driven(predictor, policy={"false_discovery_rate": rate}, seed=seed)
    steps = [
        own
        for at in range(0, len(stream), AT_ONCE)
        for own in reviewed(session, stream[at : at + AT_ONCE])
    ]
    decisions, late = np.array([own["decision"] for own in steps]), slice(-len(stream) // 4, None)
    alone, figures = decisions == "automatic", []
    for settled, wrong in (
        (fixed.accepted, is_wrong),
        (alone, is_wrong),
        (alone[late], is_wrong[late]),
    ):
        figures += [settled.mean(), (settled & wrong).sum() / max(1, settled.sum())]
    own, wrong_count = session.automation, (is_wrong & (decisions != "review")).sum()
    holds = own["wrong_at_least"] <= wrong_count <= own["wrong_at_most"]
    rang = session.figures["input_drift"]["alarm_at"] or np.nan
    return [*figures, (decisions == "audit").mean(), own["pauses"], holds, rang]


def one_fit(folder: Path, name: str, seed: int) -> list[list[float]]:
    training, stream = rows_and_stream(folder, name, seed)
    predictor = fit_rows(training, seed=seed, method="split", calibration_fraction=0.2)
    return [on_a_stream(predictor, stream, rate, seed) for rate in TRIALS[name][2]]


def on_public_data(folder: Path) -> None:
    lines = []
    for name, (*_, rates) in TRIALS.items():
        fits = Parallel(-1)(delayed(one_fit)(folder, name, seed) for seed in range(STREAMS))
        for rate, own in zip(rates, np.transpose(fits, (1, 2, 0)), strict=True):
            pairs = [", ".join(map(mean_and_error, own[at : at + 2])) for at in (0, 2, 4)]
            rang = own[9][~np.isnan(own[9])]
            alarms = f"{len(rang)}, at a median of {np.median(rang):,.0f}" if len(rang) else "0"
            others = f"{own[6].mean():.3f}", f"{own[7].mean():.1f}", int(own[8].sum()), alarms
            lines.append([name, rate, *pairs, *others])
    headings = ["stream", "limit", "a fixed threshold", "a session", "its last quarter", "audited"]
    print_table("Streams", [*headings, "pauses", "final bounds that hold", "input alarms"], lines)


def simulated(kind: str, seed: int) -> tuple[bool, bool, int]:
    """Whether the bound ever failed, whether a threshold broke a limit, and the pauses."""
    source, rng = known_truth.Labels(), np.random.default_rng([seed, 5])
    fields = {"rates": {"no": 0.1, "yes": 0.15}, "miss_rates": {"yes": 0.08}, "delta": DELTA}
    predictor, policy = source.predictor(rng, 1000), policy_of(standing=True, **fields)
    session = Driven(predictor, policy=fields | {"audit_rate": 0.2}, seed=seed)
    has_failed, wrong_count, held_back = False, 0, {}
    for part in range(30):
        # The drifting model grows ever more overconfident.
        now = known_truth.Labels(1.5 - part / 25) if kind == "drifting" else source
        columns = now.columns(rng, 100)
        rows = [dict(zip(columns, own, strict=True)) for own in zip(*columns.values(), strict=True)]
        labels = {}
        for step, row in zip(session.issue(rows), rows, strict=True):
            is_wrong = step["proposal"] != row["label"]
            wrong_count += is_wrong and step["decision"] != "review"
            if step["decision"] != "automatic":
                (held_back if is_wrong and kind == "wrong ones last" else labels)[step["step"]] = (
                    row["label"]
                )
        if part % 10 == 9:
            labels, held_back = labels | held_back, {}
        own = session.automation
        has_failed |= not own["wrong_at_least"] <= wrong_count <= own["wrong_at_most"]
        if labels:
            session.label(labels)
        own = session.automation
        has_failed |= not own["wrong_at_least"] <= wrong_count <= own["wrong_at_most"]
    used = [list(e["thresholds"].values()) for e in session.log.events if "thresholds" in e]
    return (
        has_failed,
        any(source.breaks_a_limit(predictor, policy, own) for own in used),
        own["pauses"],
    )


def labels_to_a_pause(true_rate: float, seed: int) -> int:
    rng, evidence, count = np.random.default_rng([seed, 6]), list(NO_EVIDENCE), 0
    while sum(evidence) / len(evidence) < PAUSE_AT:
        evidence, count = after_label(evidence, 0.05, rng.random() < true_rate), count + 1
    return count


def with_a_known_truth() -> None:
    lines = []
    for kind in ("steady", "drifting", "wrong ones last"):
        runs = Parallel(-1)(delayed(simulated)(kind, seed) for seed in range(SESSIONS))
        failed, broken, pauses = map(mean_and_error, zip(*runs, strict=True))
        lines.append([kind, failed, "" if kind == "drifting" else broken, pauses])
    print_table(
        "Simulated sessions",
        ["rows", "the bound ever fails", "a threshold breaks a limit", "pauses"],
        lines,
    )
    waits = {
        rate: [labels_to_a_pause(rate, seed) for seed in range(SESSIONS)]
        for rate in (0.05, 0.1, 0.25)
    }
    print_table(
        "Audits to a pause, at a limit of 0.05",
        ["true rate", "audits"],
        [[r, mean_and_error(own, 0)] for r, own in waits.items()],
    )


if __name__ == "__main__":
    on_public_data(public_data.data_folder(__doc__))
    with_a_known_truth()
