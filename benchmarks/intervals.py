"""Interval widths and coverage over random splits, beside MAPIE and crepes."""

import logging
import warnings
from pathlib import Path
from typing import Any, get_args

import numpy as np
from crepes import WrapRegressor
from crepes.extras import DifficultyEstimator
from joblib import Parallel, delayed
from mapie.regression import ConformalizedQuantileRegressor, CrossConformalRegressor
from scipy import stats
from sklearn.base import clone
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.impute import SimpleImputer
from sklearn.model_selection import KFold

from benchmarks import public_data
from benchmarks.guarantees import peer_learner
from benchmarks.public_data import Encoder, Rows
from benchmarks.report import mean_and_error, print_table
from epredict.arrays import Floats
from epredict.predictors import SetOptions
from epredict.rule_names import SetRuleName
from tests.support.data import fit_rows

SPLITS, LEVEL = 20, 0.1
CV_PLUS = "MAPIE CV+"


def ours(train: Rows, test: Rows, seed: int) -> dict[str, Floats]:
    predictor = fit_rows(train, task="regression", seed=seed)
    batch = predictor.read(test)
    return {
        f"`{rule}`": predictor.predict(batch, SetOptions(LEVEL, rule)).ends
        for rule in get_args(SetRuleName)
    }


def peers(learner: Any, matrix: Floats, y: Floats, new: Floats, seed: int) -> dict[str, Floats]:
    folds, cut = KFold(5, shuffle=True, random_state=seed), len(y) // 4
    cross = CrossConformalRegressor(learner, confidence_level=1 - LEVEL, cv=folds)
    cross.fit_conformalize(matrix, y)
    # CV+ builds a test × training array, so it gets the rows in parts.
    parts = np.array_split(new, 1 + len(new) // 500)

    quantiles = ConformalizedQuantileRegressor(
        clone(learner).set_params(loss="quantile"), 1 - LEVEL
    )
    quantiles.fit(matrix[cut:], y[cut:]).conformalize(matrix[:cut], y[:cut])

    difficulty = FilledDifficulty(matrix[cut:], y[cut:])
    crepes = WrapRegressor(clone(learner))
    crepes.fit(matrix[cut:], y[cut:])
    crepes.calibrate(matrix[:cut], y[:cut], de=difficulty)
    return {
        CV_PLUS: np.concatenate([cross.predict_interval(part)[1][:, :, 0] for part in parts]),
        "MAPIE CQR": quantiles.predict_interval(new)[1][:, :, 0],
        "crepes normalised": crepes.predict_int(new, confidence=1 - LEVEL),
    }


class FilledDifficulty:
    """crepes's spread of the labels among a row's neighbours, whose search takes no gaps."""

    def __init__(self, matrix: Floats, y: Floats) -> None:
        self._fill = SimpleImputer(strategy="median").fit(matrix).transform
        self._estimator = DifficultyEstimator().fit(self._fill(matrix), y=y, scaler=True)

    def apply(self, matrix: Floats) -> Floats:
        return self._estimator.apply(self._fill(matrix))


def hardness(matrix: Floats, y: Floats, new: Floats, seed: int) -> Floats:
    """Each new row's likely error, by a judge that none of the methods uses."""
    settings = {"min_samples_leaf": 10, "max_features": 0.3, "random_state": seed}
    errors = np.abs(
        y - RandomForestRegressor(40, oob_score=True, **settings).fit(matrix, y).oob_prediction_
    )
    return RandomForestRegressor(40, **settings).fit(matrix, errors).predict(new)


def one_split(folder: Path, name: str, seed: int) -> dict[str, list[float]]:
    """For each method: mean width, and coverage overall and in the easiest and hardest fifth."""
    warnings.simplefilter("ignore")
    logging.disable()
    train, test = public_data.random_split(folder, name, seed)
    encode = Encoder.of(train)
    y, truth = (np.array([row["label"] for row in rows]) for rows in (train, test))
    data = encode(train), y, encode(test), seed
    order, fifth, results = np.argsort(hardness(*data)), len(test) // 5, {}
    learner = peer_learner(encode, seed, HistGradientBoostingRegressor)
    for method, ends in (ours(train, test, seed) | peers(learner, *data)).items():
        covered = ((ends[:, 0] <= truth) & (truth <= ends[:, 1]))[order]
        shares = covered.mean(), covered[:fifth].mean(), covered[-fifth:].mean()
        results[method] = [np.diff(ends).clip(0).mean(), *shares]
    return results


def main() -> None:
    folder, lines, ratios = public_data.data_folder(__doc__), [], {}
    for name in public_data.REGRESSION_FILES:
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        results = {method: np.array([split[method] for split in splits]).T for method in splits[0]}
        for method, (width, coverage, easiest, hardest) in results.items():
            ratio = width / results[CV_PLUS][0]
            ratios.setdefault(method, []).append(ratio.mean())
            is_under = stats.ttest_1samp(coverage, 1 - LEVEL, alternative="less").pvalue < 0.05
            covered = mean_and_error(coverage) + " †" * int(is_under)
            relative = (
                f"1 (= {width.mean():,.6g})" if method == CV_PLUS else mean_and_error(ratio, 2)
            )
            fifths = f"{easiest.mean():.3f}", f"{hardest.mean():.3f}"
            lines.append([name if method == "`bb`" else "", method, relative, covered, *fifths])
    headings = ["data", "method", "width / CV+", "coverage", "easiest fifth", "hardest fifth"]
    print_table("Intervals", headings, lines)
    means = [f"{stats.gmean(own):.3f}" for own in ratios.values()]
    print_table("Geometric means", ["", *ratios], [["width / CV+", *means]])


if __name__ == "__main__":
    main()
