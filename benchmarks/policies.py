"""What policies settle on public data beside MAPIE's risk control, and how often limits break."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from mapie.risk_control import BinaryClassificationController, FWERFixedSequenceTesting

from benchmarks import public_data
from benchmarks.report import mean_and_error, print_table
from epredict.arrays import Bools, Floats
from epredict.conformal import Judged
from epredict.predictors import Policy
from tests.support import known_truth
from tests.support.data import fit_rows
from tests.support.known_truth import policy_of

SPLITS, FITS, DELTA = 20, 1000, 0.1
Fields = dict[str, Any]

HALVES = {"method": "split", "calibration_fraction": 0.5}
OF_BANK: dict[str, Fields] = {
    "only `no`, at 0.05": {"rates": {"no": 0.05}},
    "and a miss rate of 0.1": {"rates": {"no": 0.05}, "miss_rates": {"yes": 0.1}},
}
# The rows to fit on, the columns to leave out, the fit's settings, and the policies.
TRIALS: dict[str, tuple[int, list[str], Fields, dict[str, Fields]]] = {
    "bank-full": (20_000, ["duration"], {}, OF_BANK),
    "bank-full, split in half": (20_000, ["duration"], HALVES, OF_BANK),
    "adult": (
        16_000,
        [],
        {},
        {
            "only `<=50K` at 0.05, miss rate 0.02": {
                "rates": {"<=50K": 0.05},
                "miss_rates": {">50K": 0.02},
            }
        },
    ),
    "california": (
        15_000,
        [],
        {"task": "regression"},
        {
            f"within 35%, at {rate}": {
                "tolerance": {"relative": 0.35},
                "false_discovery_rate": rate,
            }
            for rate in (0.05, 0.1)
        },
    ),
    "LLM judge": (
        350,
        ["human", "answer"],
        {"learner": "logistic_regression", "method": "split", "calibration_fraction": 0.7},
        {"only `yes`, at 0.2": {"rates": {"yes": 0.2}}},
    ),
}
SIMULATED: dict[str, tuple[known_truth.Source, Fields]] = {
    "lanes": (known_truth.Labels(), {"rates": {"no": 0.05, "yes": 0.1}}),
    "a miss rate": (
        known_truth.Labels(),
        {"false_discovery_rate": 0.4, "miss_rates": {"yes": 0.05}},
    ),
    "both": (
        known_truth.Labels(),
        {"rates": {"no": 0.05, "yes": 0.1}, "miss_rates": {"yes": 0.03}},
    ),
    "numbers": (known_truth.Numbers(), {"tolerance": {"absolute": 1}}),
}


def mapie_accepts(calibration: Judged, confidences: Floats, policy: Policy, method: Any) -> Bools:
    """On the same confidences and calibration rows. A right proposal is its positive class."""
    misses = [rate for _, rate in policy.miss_rates]
    controller = BinaryClassificationController(
        lambda own: np.column_stack([1 - own, own]),
        ["precision", "fpr"] if misses else "precision",
        [1 - policy.rate, *misses] if misses else 1 - policy.rate,
        confidence_level=1 - DELTA,
        best_predict_param_choice="recall",
        # Its own grid has thresholds that no row reaches, and it then finds none at all.
        list_predict_params=np.quantile(confidences, np.linspace(0.95, 0, 50)),
        fwer_method=method,
    )
    with warnings.catch_warnings(action="ignore"):
        controller.calibrate(calibration.confidences, (~calibration.is_wrong).astype(int))
    if controller.best_predict_param is None:
        return np.zeros(len(confidences), np.bool_)
    return np.asarray(controller.predict(confidences) == 1)


def one_split(folder: Path, name: str, seed: int) -> list[list[float]]:
    """For each policy, ours and then MAPIE's shares: accepted, wrong among those, missed."""
    size, dropped, spec, policies = TRIALS[name]
    rows = public_data.shuffled(public_data.load(folder, name.partition(",")[0]), seed)
    rows = [{key: row[key] for key in row if key not in dropped} for row in rows]
    predictor, figures = fit_rows(rows[:size], seed=seed, **spec), []
    batch = predictor.read(rows[size:], labelled=True)
    for fields in policies.values():
        policy = policy_of(standing=True, delta=DELTA, **fields)
        chosen = predictor.select(batch, policy)
        is_wrong = chosen.proposer.is_wrong(chosen.labels, batch.true_labels.encoded)
        calibration = chosen.proposer.judge_calibration(predictor.first_fold)
        figures.append([])
        # It tests in sequence only under a single limit.
        in_sequence = "bonferroni_holm" if policy.miss_rates else FWERFixedSequenceTesting(5)
        methods = "bonferroni_holm", in_sequence
        peers = (mapie_accepts(calibration, chosen.confidences, policy, own) for own in methods)
        for accepted in (chosen.accepted, *peers):
            errors = (accepted & is_wrong).sum()
            figures[-1] += [
                accepted.mean(),
                errors / max(1, accepted.sum()),
                errors / is_wrong.sum(),
            ]
    return figures


def on_public_data(folder: Path) -> None:
    lines = []
    for name, (*_, spec, policies) in TRIALS.items():
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        for title, own in zip(policies, np.transpose(splits, (1, 2, 0)), strict=True):
            # With one label to settle, the wrong proposals are just the rows of the other.
            missed = "" if "task" in spec else mean_and_error(own[2])
            spread = f"{own[0].min():.2f} to {own[0].max():.2f}"
            accepted, wrong, holm, sequence = map(mean_and_error, own[[0, 1, 3, 6]])
            sequence = "" if "miss_rates" in policies[title] else sequence
            lines.append([name, title, accepted, spread, wrong, missed, holm, sequence])
    headings = ["data", "policy", "accepted", "over the splits", "wrong", "other label missed"]
    print_table("Policies", [*headings, "MAPIE, Holm", "MAPIE, in sequence"], lines)


def simulated_fit(name: str, seed: int) -> tuple[bool, bool, list[float]]:
    """Whether a limit truly broke, whether every lane opened, and a batch's share wrong by lane."""
    (source, fields), rng = SIMULATED[name], np.random.default_rng([seed, 3])
    predictor, policy = source.predictor(rng, 2000), policy_of(standing=True, delta=DELTA, **fields)
    thresholds, shares = predictor.rule_of(policy).thresholds, []
    if "miss_rates" not in fields:
        new = source.columns(rng, 500)
        batch = predictor.read({key: new[key] for key in predictor.plan.columns})
        chosen = predictor.select(batch, policy_of(**fields))
        truths = predictor.task.stored_labels(list(new["label"])).encoded
        is_wrong = chosen.proposer.is_wrong(chosen.labels, truths)
        for lane in range(len(thresholds)):
            own = chosen.accepted & ((chosen.labels == lane) | (len(thresholds) == 1))
            shares.append((own & is_wrong).sum() / max(1, own.sum()))
    return source.breaks_a_limit(predictor, policy, thresholds), None not in thresholds, shares


def with_a_known_truth() -> None:
    lines = []
    for name, (_, fields) in SIMULATED.items():
        fits = Parallel(-1)(delayed(simulated_fit)(name, seed) for seed in range(FITS))
        broken, opened, shares = zip(*fits, strict=True)
        by_lane = "; ".join(mean_and_error(own, 4) for own in np.transpose(shares))
        lines.append([name, f"`{fields}`", mean_and_error(broken), np.mean(opened), by_lane])
    headings = ["limits", "policy", "fits that break one", "with every lane open"]
    print_table("Policies with a known truth", [*headings, "a batch's share wrong, by lane"], lines)


if __name__ == "__main__":
    folder = public_data.data_folder(__doc__)
    on_public_data(folder)
    with_a_known_truth()
