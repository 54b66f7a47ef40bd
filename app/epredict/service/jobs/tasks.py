"""The parts of a fit, as run in a fit process: files in, a file out."""

from pathlib import Path
from typing import Any

import joblib

from epredict.learners import warm_up_fitting
from epredict.predictors import fitting
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.training import Training, read_training
from epredict.predictors.warm_up import warm_up
from epredict.tables import Table


def warm() -> None:
    warm_up_fitting()
    warm_up()


def prepare(
    output: Path, inputs: list[Path], spec: dict[str, Any], max_labels: int
) -> dict[str, Any]:
    planned, training = read_training(Table.load(inputs[0]), PredictorSpec(**spec), max_labels)
    joblib.dump(dict(training), output)
    return {"plan": planned.plan, "warnings": planned.warnings}


def fit_fold(output: Path, inputs: list[Path], index: int) -> None:
    joblib.dump(fitting.fit_fold(_training(inputs[0]), index), output)


def assemble(output: Path, inputs: list[Path]) -> dict[str, Any]:
    training = _training(inputs[0])
    state = fitting.assemble(training, [joblib.load(path) for path in inputs[1:]])
    predictor, options = Predictor.from_state(state), SetOptions()
    summary = _summary(predictor, state["folds"]) | {"evaluation": None}
    if len(training["holdout"]):
        summary["evaluation"] = fitting.evaluate_holdout(predictor, training, options)
    joblib.dump(state, output)
    return {
        "summary": summary,
        "warnings": training["warnings"] + predictor.ceiling_notices(options.epsilon, options.rule),
    }


def _training(path: Path) -> Training:
    # Mapped, so that the folds on one machine share one copy of the matrix.
    training: Training = joblib.load(path, mmap_mode="r")
    return training


def _summary(predictor: Predictor, folds: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "columns": [
            {"name": column.name, "type": column.kind, "examples": list(column.categories[:20])}
            for column in predictor.schema.reader.types
        ],
        "group_names": predictor.grouping.names if predictor.grouping else [],
        "calibration_sizes": [fold["size"] for fold in folds],
        "fold_smoothing": [fold["smoothing"] for fold in folds if "smoothing" in fold],
    }
