"""The gaps that `label_shares` and a refit leave, and the whole loop on a public stream."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks import public_data
from benchmarks.deciding import reviewed
from benchmarks.public_data import Rows
from benchmarks.report import mean_and_error, print_table
from benchmarks.speed import own_server
from epredict.arrays import Floats
from epredict.predictors import Predictor, SessionState, SetOptions, prepare
from epredict.predictors.evaluation import outcomes_of
from epredict.service.sessions.rows_for_fitting import RefitRows
from tests.support.data import fit_prepared, fit_rows, table_of
from tests.support.known_truth import policy_of
from tests.support.server import Server
from tests.support.sessions import Driven

SPLITS, FITS, LOOPS = 20, 500, 5
BANK_ROWS, TICKETS_AN_INTENT, STREAMED, AT_ONCE = 30_000, 20, 14_000, 100
SIMULATED_POLICY = {"false_discovery_rate": 0.1, "delta": 0.1}
# A learner that can overfit, so that it could carry a leak into the calibration.
SPLIT = {"method": "split", "learner_params": {"max_iter": 30, "min_samples_leaf": 5}}
_GRID = (np.arange(4000) + 0.5) / 4000


def balanced(rows: Rows) -> Rows:
    rare, common = ([row for row in rows if row["label"] == own] for own in ("yes", "no"))
    return rare + common[: len(rare)]


def bank_split(folder: Path, seed: int) -> list[list[float]]:
    rows = public_data.shuffled(public_data.load(folder, "bank-full"), seed)
    past, new, figures = rows[:BANK_ROWS], rows[BANK_ROWS:], []
    share = float(np.mean([row["label"] == "yes" for row in past]))
    for shares in (None, {"yes": share}):
        predictor = fit_rows(balanced(past), seed=seed, label_shares=shares)
        batch = predictor.read(new, labelled=True)
        figures.append([])
        for standing in (False, True):
            chosen = predictor.select(batch, policy_of(standing=standing))
            wrong = chosen.proposer.is_wrong(chosen.labels, batch.true_labels.encoded)
            share_wrong = (wrong & chosen.accepted).sum() / max(1, chosen.accepted.sum())
            figures[-1] += [chosen.accepted.mean(), share_wrong]
    return figures


def on_a_balanced_file(folder: Path) -> None:
    splits = Parallel(-1)(delayed(bank_split)(folder, seed) for seed in range(SPLITS))
    pairs = zip(("without", "with"), np.transpose(splits, (1, 2, 0)), strict=True)
    print_table(
        "bank-full, balanced",
        ["`label_shares`", "a batch: accepted", "wrong", "standing: accepted", "wrong"],
        [[title, *map(mean_and_error, own)] for title, own in pairs],
    )


def chance_of_yes(x: Floats) -> Floats:
    return np.asarray(0.02 + 0.9 * x**4 + 0.06 * np.sin(20 * x) ** 2)


def drawn(rng: np.random.Generator, count: int) -> Rows:
    x = rng.random(count)
    labels = np.where(rng.random(count) < chance_of_yes(x), "yes", "no")
    return [
        {"x": own, "label": label} for own, label in zip(x.tolist(), labels.tolist(), strict=True)
    ]


def true_figures(predictor: Predictor) -> list[float]:
    """Coverage, a batch's share wrong, and whether a standing rule breaks its limit."""
    options, yes, coverage = SetOptions(0.1, "conformal"), chance_of_yes(_GRID), 0.0
    for label, chances in (("yes", yes), ("no", 1 - yes)):
        batch = predictor.read([{"x": x, "label": label} for x in _GRID.tolist()], labelled=True)
        coverage += (outcomes_of(predictor, batch, options)["coverage"] * chances).mean()
    rates = []
    for standing in (False, True):
        chosen = predictor.select(batch, policy_of(standing=standing, **SIMULATED_POLICY))
        wrong = np.where(np.array(chosen.proposer.plain(chosen.labels)) == "yes", 1 - yes, yes)
        rates.append(wrong[chosen.accepted].sum() / max(1, chosen.accepted.sum()))
    return [coverage, rates[0], rates[1] > SIMULATED_POLICY["false_discovery_rate"]]


def simulated(seed: int) -> dict[str, list[float]]:
    rng, share = np.random.default_rng([seed, 7]), float(chance_of_yes(_GRID).mean())
    fit, rows = partial(fit_rows, seed=seed, **SPLIT), drawn(rng, 5000)
    old = fit(training := drawn(rng, 1000))
    session = Driven(old, policy=SIMULATED_POLICY | {"audit_rate": 0.2}, seed=seed)
    for _ in range(4):
        reviewed(session, drawn(rng, 600))
    refit = RefitRows(old, SessionState.load(session.log.record["state"]))
    marked = list(refit.each(table_of(training), session.log))
    # The same teaching rows, with test rows that had no part in choosing them.
    fresh = [row | drawn(rng, 1)[0] if row["calibrates"] else row for row in marked]
    predictors = {
        "balanced": fit(balanced(rows)),
        "with the true `label_shares`": fit(balanced(rows), label_shares={"yes": share}),
        "with a share a fifth too low": fit(balanced(rows), label_shares={"yes": 0.8 * share}),
        "a refit": fit_prepared(prepare(table_of(marked), refit.spec(False))),
        "a refit, with fresh test rows": fit_prepared(prepare(table_of(fresh), refit.spec(False))),
    }
    return {title: true_figures(own) for title, own in predictors.items()}


def with_a_known_truth() -> None:
    fits = Parallel(-1)(delayed(simulated)(seed) for seed in range(FITS))
    print_table(
        "Label shares and refits, with a known truth",
        ["predictor", "coverage", "a batch's share wrong", "standing rules that break the limit"],
        [
            [title, *(mean_and_error(own, 4) for own in np.transpose([fit[title] for fit in fits]))]
            for title in fits[0]
        ],
    )


def one_loop(server: Server, folder: Path, seed: int) -> dict[str, Any]:
    training: dict[str, Rows] = {}
    rest = []
    for row in public_data.shuffled(public_data.load(folder, "clinc150"), seed):
        del row["split"]
        own = training.setdefault(row["label"], [])
        (own if row["label"] != "oos" and len(own) < TICKETS_AN_INTENT else rest).append(row)
    # The first tickets of each intent are gone, which would leave `oos` crowding the front.
    rest = public_data.shuffled(rest, seed)
    tickets = [row for own in training.values() for row in own]
    old = server.fit(tickets, name="tickets", method="split", seed=seed)
    path = server.session(old, policy={"false_discovery_rate": 0.05}, seed=seed)
    for at in range(0, STREAMED, AT_ONCE):
        rows = rest[at : at + AT_ONCE]
        pairs = zip(server.post(path + "/steps", rows=rows)["steps"], rows, strict=True)
        labels = [
            {"step": step["step"], "label": row["label"]}
            for step, row in pairs
            if step["decision"] != "automatic"
        ]
        server.post(path + "/labels", labels=labels)
    new = server.wait_for_fit(server.post(path + "/refit"))
    policy = {"false_discovery_rate": 0.05, "standing": True, "never_labels": ["oos"]}
    found = server.post(
        f"/v1/predictors/{new['id']}/compare", other="tickets", rows=rest[STREAMED:], policy=policy
    )
    if found["verdict"] == "better":
        server.post(f"/v1/predictors/{new['id']}/promote")
    return found["differences"] | new["origin"] | {"verdict": found["verdict"]}


def the_whole_loop(folder: Path) -> None:
    lines = []
    with own_server() as server:
        for seed in range(LOOPS):
            own = one_loop(server, folder, seed)
            pairs = [
                ", ".join(f"{own[name][whose] or 0:.3f}" for name in ("accepted", "wrong"))
                for whose in ("other", "candidate")
            ]
            gain = "{low:.3f} to {high:.3f}".format(**own["accepted"])
            counts = f"{own['review_rows']:,}", f"{own['test_rows']:,}"
            lines.append([seed, *counts, *pairs, gain, own["verdict"]])
    headings = ["seed", "review rows", "test rows", "old: accepted, wrong", "new: accepted, wrong"]
    print_table("The whole loop", [*headings, "gain in accepted", "verdict"], lines)


if __name__ == "__main__":
    folder = public_data.data_folder(__doc__)
    on_a_balanced_file(folder)
    with_a_known_truth()
    the_whole_loop(folder)
