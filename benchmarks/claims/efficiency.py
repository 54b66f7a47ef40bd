"""Which score, method and kind of set does better."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from matplotlib.axes import Axes

from benchmarks import public_data
from benchmarks.claims.finding import Finding, positive
from benchmarks.public_data import Rows
from benchmarks.report import mean_and_error
from tests.support import data
from tests.support.data import fit_rows, predict, probability_rows

_SCORES = ("odds", "inverse_probability")


def _score_gaps(train: Rows, test: Rows, **spec: Any) -> list[float]:
    """How far each score is ahead of the other under its own criterion."""
    odds, inverse = (data.evaluate(fit_rows(train, score=s, **spec), test) for s in _SCORES)
    return [
        odds["observed_log"] - inverse["observed_log"],
        inverse["prior_log"] - odds["prior_log"],
    ]


def _on_one_split(rows: Rows, seed: int) -> dict[str, Any]:
    train, test = public_data.every_fourth(public_data.shuffled(rows, seed))
    split, cross = (fit_rows(train, method=method, seed=seed) for method in ("split", "cross"))
    fifth = fit_rows(train, method="split", calibration_fraction=0.2, seed=seed)
    reports = [data.evaluate(predictor, test) for predictor in (split, cross, fifth)]
    bb, conformal = (predict(split, test, 0.05, rule).sets for rule in ("bb", "conformal"))
    return {
        "gaps": _score_gaps(train, test, method="split", seed=seed),
        "cross ahead": [reports[1]["observed_log"] - own["observed_log"] for own in reports[::2]],
        "sizes": [sets.sum(axis=1).mean() for sets in (bb, conformal)],
        "outside": (conformal & ~bb).sum(),
        "report": reports[1],
    }


def efficiency(sat: Rows, axes: Axes) -> Iterator[Finding]:
    splits = Parallel(-1)(delayed(_on_one_split)(sat, seed) for seed in range(20))
    samples = (probability_rows(10_000, seed, sharpness=2) for seed in range(20))
    ideal = [_score_gaps(rows[:5000], rows[5000:], learner="probabilities") for rows in samples]
    for setting, gaps in (
        ("true probabilities", ideal),
        ("sat", [split["gaps"] for split in splits]),
    ):
        for score, criterion, gap in zip(
            _SCORES, ("observed", "prior"), np.array(gaps).T, strict=True
        ):
            claim = f"`{score}` wins under the {criterion} log criterion: {setting}"
            yield Finding(claim, f"ahead by {mean_and_error(gap)}", positive(gap))

    leads = np.array([split["cross ahead"] for split in splits]).T
    for share, ahead in zip(
        ("a quarter (the default)", "a fifth, as a fold does"), leads, strict=True
    ):
        claim = f"Cross is ahead of a split that calibrates on {share}"
        yield Finding(claim, f"by {mean_and_error(ahead, 2)} in observed log", positive(ahead))

    bb, conformal = np.array([split["sizes"] for split in splits]).T
    outside = sum(split["outside"] for split in splits)
    measured = f"{conformal.mean():.2f} labels against {bb.mean():.2f}; {outside} outside it"
    yield Finding(
        "The conformal set dominates the BB set", measured, not outside and positive(bb - conformal)
    )

    report = splits[0]["report"]
    alphas, errors = np.array([list(point.values()) for point in report["error_curve"]]).T
    low, high = np.diff(alphas) @ errors[1:], np.diff(alphas) @ errors[:-1]
    axes.loglog(alphas[1:], errors[1:], drawstyle="steps-pre", label="error rate")
    axes.loglog([1, alphas[-1]], [1, 1 / alphas[-1]], "--", label="Markov's bound 1/α")
    axes.set(
        title="The error curve on sat",
        xlabel="α",
        ylabel="share of true labels with e ≥ α",
        xlim=(0.01, None),
    )
    axes.legend()
    measured = f"area between {low:.4f} and {high:.4f}; mean {report['mean_e_value']:.4f}"
    agrees = low - 1e-9 <= report["mean_e_value"] <= high + 1e-9
    yield Finding("The error curve integrates to the mean e-value", measured, agrees)
