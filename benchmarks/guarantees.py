"""Set sizes and coverage over random splits, beside MAPIE and crepes; then drift."""

import warnings
from pathlib import Path
from typing import Any, get_args

import numpy as np
from crepes import WrapClassifier
from joblib import Parallel, delayed
from mapie.classification import CrossConformalClassifier
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.model_selection import KFold

from benchmarks import drift, public_data
from benchmarks.public_data import Encoder, Rows
from benchmarks.report import mean_and_error, print_table
from epredict.arrays import Bools
from epredict.predictors import SetOptions
from epredict.rule_names import SetRuleName
from tests.support.data import fit_rows

SPLITS, LEVEL = 20, 0.05
NAMES = ("sat", "adult", "wine quality", "dry bean")


def size_and_coverage(sets: Bools, labels: Any, test: Rows) -> tuple[float, float]:
    own = np.array(labels) == np.array([row["label"] for row in test])[:, None]
    return sets.sum(axis=1).mean(), (sets & own).any(axis=1).mean()


def ours(train: Rows, test: Rows, seed: int) -> dict[str, tuple[float, float]]:
    predictor, results = fit_rows(train, seed=seed), {}
    batch = predictor.read(test)
    for rule in get_args(SetRuleName):
        sets = predictor.predict(batch, SetOptions(LEVEL, rule)).sets
        results[f"`{rule}`"] = size_and_coverage(sets, predictor.plan.labels, test)
    return results


def peer_learner(encode: Encoder, seed: int, kind: Any = HistGradientBoostingClassifier) -> Any:
    categorical = [codes is not None for codes in encode.codes.values()]
    return kind(
        max_features=0.6, l2_regularization=1, categorical_features=categorical, random_state=seed
    )


def for_peers(train: Rows, test: Rows, seed: int) -> tuple[Any, ...]:
    """A learner, the two matrices, the labels, and the training rows' codes."""
    encode = Encoder.of(train)
    labels, y = np.unique([row["label"] for row in train], return_inverse=True)
    return peer_learner(encode, seed), encode(train), encode(test), labels, y


def cv_plus(train: Rows, test: Rows, seed: int) -> tuple[float, float]:
    learner, matrix, new, labels, y = for_peers(train, test, seed)
    folds = KFold(5, shuffle=True, random_state=seed)
    mapie = CrossConformalClassifier(
        learner, confidence_level=1 - LEVEL, cv=folds, random_state=seed
    )
    mapie.fit_conformalize(matrix, y)
    # CV+ builds a test × training array, so it gets the rows in parts.
    parts = np.array_split(new, 1 + len(new) // 500)
    sets = np.concatenate(
        [mapie.predict_set(part, agg_scores="crossval")[1][:, :, 0] for part in parts]
    )
    return size_and_coverage(sets, labels, test)


def crepes_split(train: Rows, test: Rows, seed: int) -> tuple[float, float]:
    learner, matrix, new, labels, y = for_peers(train, test, seed)
    cut, crepes = len(y) // 4, WrapClassifier(learner)
    crepes.fit(matrix[cut:], y[cut:])
    known = np.flatnonzero(np.isin(y[:cut], y[cut:]))
    crepes.calibrate(matrix[known], y[known], seed=seed)
    split = crepes.predict_set(new, confidence=1 - LEVEL, labels=False).astype(bool)
    return size_and_coverage(split, labels[np.unique(y[cut:])], test)


def one_split(folder: Path, name: str, seed: int) -> dict[str, tuple[float, float]]:
    warnings.simplefilter("ignore")
    train, test = public_data.random_split(folder, name, seed)
    peers = {"MAPIE CV+": cv_plus, "crepes split": crepes_split}
    return ours(train, test, seed) | {name: peer(train, test, seed) for name, peer in peers.items()}


def main() -> None:
    folder, sets, summary = public_data.data_folder(__doc__), [], []
    for name in NAMES:
        splits = Parallel(-1)(delayed(one_split)(folder, name, seed) for seed in range(SPLITS))
        results = {method: np.array([split[method] for split in splits]).T for method in splits[0]}
        sets += [
            [name, method, mean_and_error(size), mean_and_error(coverage, 4)]
            for method, (size, coverage) in results.items()
        ]
        ratio = results["`conformal_randomized`"][0] / results["MAPIE CV+"][0]
        summary.append([name, mean_and_error(ratio)])
    print_table("Sets", ["data", "rule", "mean size", "coverage"], sets)
    print_table("Size", ["data", "`conformal_randomized` size / CV+ size"], summary)
    drift.report(folder)


if __name__ == "__main__":
    main()
