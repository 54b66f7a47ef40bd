"""Predicting, evaluating and selecting with a ready predictor."""

from typing import Any, NamedTuple

from epredict.errors import Notice
from epredict.predictors import (
    AnyEvaluation,
    AnyPredictions,
    Batch,
    Predictions,
    Selection,
    SelectOptions,
    SetOptions,
    read_ids,
)
from epredict.service.catalog import Loaded
from epredict.service.inputs import Inputs, RowSource
from epredict.service.metrics import count_set_sizes
from epredict.store.tables import Record


class Answer(NamedTuple):
    loaded: Loaded
    options: SetOptions
    predictions: AnyPredictions
    ids: dict[str, list[Any]]
    warnings: list[Notice]

    @property
    def guarantee(self) -> str:
        return self.loaded.predictor.guarantee(self.options)

    def view(self) -> Record:
        return {
            "predictor_id": self.loaded.id,
            "epsilon": self.options.epsilon,
            "set_rule": self.options.rule,
            "guarantee": self.guarantee,
            "warnings": self.warnings,
            "predictions": _with_ids(self.predictions.records(), self.ids),
        }

    def csv(self) -> bytes:
        return self.predictions.csv(self.ids)


class Verdicts(NamedTuple):
    loaded: Loaded
    options: SelectOptions
    selection: Selection
    ids: dict[str, list[Any]]

    @property
    def warnings(self) -> list[Notice]:
        return self.selection.warnings

    def view(self) -> Record:
        chosen, options = self.selection, self.options
        return {
            "predictor_id": self.loaded.id,
            "false_discovery_rate": options.rate,
            **({"delta": options.delta, "threshold": chosen.threshold} if options.standing else {}),
            "accepted_count": int(chosen.accepted.sum()),
            "guarantee": chosen.guarantee,
            "warnings": chosen.warnings,
            "predictions": _with_ids(chosen.records(), self.ids),
        }

    def csv(self) -> bytes:
        return self.selection.csv(self.ids)


class Answers:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs

    def predict(
        self, loaded: Loaded, source: RowSource, options: SetOptions, id_columns: list[str]
    ) -> Answer:
        predictor, (batch, ids) = loaded.predictor, self._read(loaded, source, id_columns)
        if options.candidates:
            self._inputs.check_size(len(batch), predictor, len(options.candidates))
        predictions = predictor.predict(batch, options)
        if isinstance(predictions, Predictions):
            count_set_sizes(predictions.sets)
        warnings = batch.warnings + predictor.set_notices(batch, options)
        return Answer(loaded, options, predictions, ids, warnings)

    def evaluate(self, loaded: Loaded, source: RowSource, options: SetOptions) -> AnyEvaluation:
        return loaded.predictor.evaluate(self._read(loaded, source, [], labelled=True)[0], options)

    def select(
        self, loaded: Loaded, source: RowSource, options: SelectOptions, id_columns: list[str]
    ) -> Verdicts:
        batch, ids = self._read(loaded, source, id_columns)
        return Verdicts(loaded, options, loaded.predictor.select(batch, options), ids)

    def _read(
        self, loaded: Loaded, source: RowSource, id_columns: list[str], labelled: bool = False
    ) -> tuple[Batch, dict[str, list[Any]]]:
        with self._inputs.open(source, loaded.predictor) as rows:
            same_file = self._inputs.is_training_file(source, loaded)
            batch = loaded.predictor.read(rows, same_file, labelled)
            return batch, read_ids(rows, id_columns) if id_columns else {}


def _with_ids(records: list[Record], ids: dict[str, list[Any]]) -> list[Record]:
    if ids:
        for record, values in zip(records, zip(*ids.values(), strict=True), strict=True):
            record["ids"] = dict(zip(ids, values, strict=True))
    return records
