"""The parts of a fit, as run in a fit process: files in, a file out."""

from pathlib import Path
from typing import Any

import joblib

from epredict import predictors
from epredict.predictors import FittedFold, Predictor, Prepared, RefitSpec, SetOptions
from epredict.service.summaries import summary_of
from epredict.tables import Table


def prepare(
    output: Path, inputs: list[Path], spec: dict[str, Any], max_labels: int
) -> tuple[dict[str, Any], int]:
    """Writes the rows of the fit that is served, and of any earlier one for the report.

    Also returns in how many parts its texts are to be encoded.
    """
    table, wanted = Table.load(inputs[0]), RefitSpec(**spec)
    prepared = predictors.with_encoder(predictors.prepare(table, wanted, max_labels))
    for_report = None
    if earlier := wanted.for_report():
        for_report = predictors.prepare(table, earlier, max_labels).model_dump()
        for_report["encoder"] = prepared.encoder
    joblib.dump(prepared.model_dump() | {"earlier": for_report}, output)
    return prepared.model_dump(include={"plan", "warnings"}), predictors.count_parts(prepared)


def encode(output: Path, inputs: list[Path], index: int, count: int) -> None:
    """The fit that is served has every row that any earlier one has."""
    joblib.dump(predictors.encode_texts(_read(inputs[0])[0], index, count), output)


def fit_fold(output: Path, inputs: list[Path], index: int) -> None:
    """The folds of any earlier fit are numbered on from those that are served."""
    fits = _prepared(inputs)
    which, own = divmod(index, fits[0].plan.fold_count)
    joblib.dump(predictors.fit_fold(fits[which], own).model_dump(), output)


def assemble(output: Path, inputs: list[Path], fold_count: int) -> dict[str, Any]:
    """The folds' files come last."""
    (prepared, *earlier), options = _prepared(inputs[:-fold_count]), SetOptions()
    folds, count = (
        [FittedFold(**joblib.load(path)) for path in inputs[-fold_count:]],
        prepared.plan.fold_count,
    )
    stored = predictors.assemble(prepared, folds[:count])
    predictor, evaluation, [tested] = Predictor.of(stored), None, earlier or [prepared]
    if len(tested.holdout):
        own = Predictor.of(predictors.assemble(tested, folds[count:])) if earlier else predictor
        evaluation = predictors.evaluate_held_out(own, tested.holdout_batch(), options)
        evaluation = predictors.of_earlier_fit(evaluation) if earlier else evaluation
    joblib.dump(stored.model_dump(), output)
    return {
        "summary": summary_of(stored, evaluation),
        "warnings": prepared.warnings + predictor.power_warnings.overall(options.set_rule),
    }


def _prepared(inputs: list[Path]) -> list[Prepared]:
    """From the rows' file, and then any of encoded texts."""
    parts = [joblib.load(path, mmap_mode="r") for path in inputs[1:]]
    return [predictors.with_vectors(own, parts) for own in _read(inputs[0])]


def _read(path: Path) -> list[Prepared]:
    # Mapped, so that the folds on one machine share one copy of the matrix.
    fields = joblib.load(path, mmap_mode="r")
    return [Prepared(**own) for own in (fields, fields.get("earlier")) if own]
