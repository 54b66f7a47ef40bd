"""Predicting, evaluating and selecting with a ready predictor."""

from typing import Any, NamedTuple

from epredict.errors import Notice
from epredict.predictors.carried import carried_columns
from epredict.predictors.evaluation import Evaluation, evaluate_rows
from epredict.predictors.guarantees import selection_guarantee, set_guarantee
from epredict.predictors.power import selection_notices
from epredict.predictors.predictions import Predictions, SetOptions
from epredict.service.catalog import Loaded
from epredict.service.inputs import Inputs, RowSource
from epredict.service.metrics import count_set_sizes
from epredict.store.tables import Record


class Answer(NamedTuple):
    loaded: Loaded
    options: SetOptions
    predictions: Predictions
    ids: dict[str, list[Any]]
    warnings: list[Notice]

    @property
    def guarantee(self) -> str:
        options, grouped = self.options, self.loaded.predictor.grouping is not None
        return set_guarantee(options.rule, options.epsilon, options.max_size, grouped)

    def view(self) -> Record:
        records = self.predictions.records(self.loaded.predictor.labels)
        return {
            "predictor_id": self.loaded.id,
            "epsilon": self.options.epsilon,
            "set_rule": self.options.rule,
            "guarantee": self.guarantee,
            "warnings": self.warnings,
            "predictions": _with_ids(records, self.ids),
        }

    def csv(self) -> bytes:
        return self.predictions.csv(self.loaded.predictor.labels, self.ids)


class Answers:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs

    def predict(
        self, loaded: Loaded, source: RowSource, options: SetOptions, id_columns: list[str]
    ) -> Answer:
        predictor = loaded.predictor
        with self._inputs.open(source, predictor) as rows:
            cells = predictor.schema.read(rows)
            ids = carried_columns(rows, id_columns) if id_columns else {}
        predictions = predictor.predict(cells.matrix, options)
        count_set_sizes(predictions.sets)
        warnings = cells.warnings + predictor.ceiling_notices(options.epsilon, options.rule)
        warnings += predictor.overlap_notices(
            cells.matrix, self._inputs.is_training_file(source, loaded)
        )
        return Answer(loaded, options, predictions, ids, warnings)

    def evaluate(self, loaded: Loaded, source: RowSource, options: SetOptions) -> Evaluation:
        with self._inputs.open(source, loaded.predictor) as rows:
            same_file = self._inputs.is_training_file(source, loaded)
            return evaluate_rows(loaded.predictor, rows, options, same_file)

    def select(
        self, loaded: Loaded, source: RowSource, rate: float, id_columns: list[str]
    ) -> Record:
        predictor = loaded.predictor
        with self._inputs.open(source, predictor) as rows:
            cells, ids = predictor.schema.read(rows), carried_columns(rows, id_columns)
        points, accepted = predictor.select(cells.matrix, rate)
        count = int(accepted.sum())
        verdicts = zip(points.tolist(), accepted.tolist(), strict=True)
        records = [{"label": predictor.labels[at], "accepted": verdict} for at, verdict in verdicts]
        is_full = predictor.plan["method"] == "full"
        warnings = cells.warnings + selection_notices(
            predictor.ceiling, is_full, len(accepted), count, rate
        )
        warnings += predictor.overlap_notices(
            cells.matrix, self._inputs.is_training_file(source, loaded)
        )
        return {
            "predictor_id": loaded.id,
            "false_discovery_rate": rate,
            "accepted_count": count,
            "guarantee": selection_guarantee(rate, predictor.grouping is not None),
            "warnings": warnings,
            "predictions": _with_ids(records, ids),
        }


def _with_ids(records: list[Record], ids: dict[str, list[Any]]) -> list[Record]:
    if ids:
        for record, values in zip(records, zip(*ids.values(), strict=True), strict=True):
            record["ids"] = dict(zip(ids, values, strict=True))
    return records
