"""`auto` beside the default learner and MAPIE's CV+ on boosting, over random splits."""

import sys
import warnings
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

from benchmarks import public_data
from benchmarks.guarantees import LEVEL, cv_plus
from benchmarks.report import mean_and_error, print_table
from tests.support.data import evaluate, fit_rows

SPLITS = 10
NAMES = ("Telco", "adult", "sat", "bankloan", "german", "wine quality", "dry bean", "zip")


def one_split(folder: Path, name: str, seed: int) -> list[float]:
    """CV+'s set size; then each learner's, its observed log, and its coverage."""
    warnings.simplefilter("ignore")
    train, test = public_data.random_split(folder, name, seed)
    figures = [cv_plus(train, test, seed)[0]]
    for learner in ("gradient_boosting", "auto"):
        predictor = fit_rows(train, learner=learner, seed=seed)
        report = evaluate(predictor, test, LEVEL, "conformal_randomized")
        figures += [report[key] for key in ("mean_set_size", "observed_log", "coverage")]
    return figures


def main() -> None:
    folder, lines, ratios = public_data.data_folder(__doc__), [], []
    for name in NAMES:
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        peer, usual, usual_log, _, size, log, coverage = np.array(splits).T
        ratios.append([(usual / peer).mean(), (size / peer).mean()])
        sizes = [f"{peer.mean():.3f}", mean_and_error(usual / peer), mean_and_error(size / peer)]
        logs = [f"{usual_log.mean():.2f}", mean_and_error(log - usual_log, 2)]
        lines.append([name, *sizes, mean_and_error(coverage), *logs])
        print(*lines[-1], sep=" | ", file=sys.stderr)
    lines.append(["geometric mean", "", *(f"{m:.3f}" for m in stats.gmean(ratios)), "", "", ""])
    headings = ["data", "CV+ size", "default / CV+", "`auto` / CV+", "`auto` coverage"]
    print_table("Blends", [*headings, "default's observed log", "`auto` − default"], lines)


if __name__ == "__main__":
    main()
