"""The parts of a fit, as run in a fit process: files in, a file out."""

from pathlib import Path
from typing import Any

import joblib

from epredict import predictors
from epredict.predictors import FittedFold, Predictor, PredictorSpec, Prepared, SetOptions
from epredict.service.summaries import summary_of
from epredict.tables import Table


def prepare(
    output: Path, inputs: list[Path], spec: dict[str, Any], max_labels: int
) -> dict[str, Any]:
    prepared = predictors.prepare(Table.load(inputs[0]), PredictorSpec(**spec), max_labels)
    joblib.dump(prepared.model_dump(), output)
    return prepared.model_dump(include={"plan", "warnings"})


def fit_fold(output: Path, inputs: list[Path], index: int) -> None:
    joblib.dump(predictors.fit_fold(_prepared(inputs[0]), index).model_dump(), output)


def assemble(output: Path, inputs: list[Path]) -> dict[str, Any]:
    prepared, options = _prepared(inputs[0]), SetOptions()
    stored = predictors.assemble(prepared, [FittedFold(**joblib.load(path)) for path in inputs[1:]])
    predictor, evaluation = Predictor.of(stored), None
    if len(prepared.holdout):
        evaluation = predictors.evaluate_held_out(predictor, prepared.holdout_batch(), options)
    joblib.dump(stored.model_dump(), output)
    return {
        "summary": summary_of(stored, evaluation),
        "warnings": prepared.warnings + predictor.power_warnings.overall(options.set_rule),
    }


def _prepared(path: Path) -> Prepared:
    # Mapped, so that the folds on one machine share one copy of the matrix.
    return Prepared(**joblib.load(path, mmap_mode="r"))
