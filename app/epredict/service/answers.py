"""Predicting, evaluating and selecting with a ready predictor."""

from typing import Any, NamedTuple

from epredict.errors import Notice
from epredict.predictors.carried import carried_columns
from epredict.predictors.evaluation import Evaluation, evaluate_rows
from epredict.predictors.guarantees import TRAINING_DATA, selection_guarantee, set_guarantee
from epredict.predictors.power import power_notices, selection_notices
from epredict.predictors.predictions import Predictions, SetOptions
from epredict.service.catalog import Loaded
from epredict.service.datasets import Datasets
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
    def __init__(self, inputs: Inputs, datasets: Datasets) -> None:
        self._inputs, self._datasets = inputs, datasets

    def predict(
        self, loaded: Loaded, source: RowSource, options: SetOptions, id_columns: list[str]
    ) -> Answer:
        predictor = loaded.predictor
        with self._inputs.open(source, predictor) as rows:
            cells = predictor.schema.read(rows)
            ids = carried_columns(rows, id_columns) if id_columns else {}
        predictions = predictor.predict(cells.matrix, options)
        count_set_sizes(predictions.sets)
        warnings = cells.warnings + power_notices(predictor, options)
        warnings += training_data_notices(self._datasets, loaded, source)
        return Answer(loaded, options, predictions, ids, warnings)

    def evaluate(self, loaded: Loaded, source: RowSource, options: SetOptions) -> Evaluation:
        with self._inputs.open(source, loaded.predictor) as rows:
            evaluation = evaluate_rows(loaded.predictor, rows, options)
        evaluation["warnings"] += training_data_notices(self._datasets, loaded, source)
        return evaluation

    def select(
        self, loaded: Loaded, source: RowSource, rate: float, id_columns: list[str]
    ) -> Record:
        predictor = loaded.predictor
        with self._inputs.open(source, predictor) as rows:
            cells, ids = predictor.schema.read(rows), carried_columns(rows, id_columns)
        predictions, accepted = predictor.select(cells.matrix, rate)
        count = int(accepted.sum())
        verdicts = zip(predictions.points.tolist(), accepted.tolist(), strict=True)
        records = [{"label": predictor.labels[at], "accepted": verdict} for at, verdict in verdicts]
        warnings = cells.warnings + selection_notices(predictor, len(accepted), count, rate)
        return {
            "predictor_id": loaded.id,
            "false_discovery_rate": rate,
            "accepted_count": count,
            "guarantee": selection_guarantee(rate),
            "warnings": warnings + training_data_notices(self._datasets, loaded, source),
            "predictions": _with_ids(records, ids),
        }


def training_data_notices(datasets: Datasets, loaded: Loaded, source: RowSource) -> list[Notice]:
    """A second upload of the same file counts too."""
    if (
        source.dataset_id is None
        or datasets.get(source.dataset_id)["sha256"] != loaded.dataset_sha256
    ):
        return []
    return [TRAINING_DATA]


def _with_ids(records: list[Record], ids: dict[str, list[Any]]) -> list[Record]:
    if ids:
        for record, values in zip(records, zip(*ids.values(), strict=True), strict=True):
            record["ids"] = dict(zip(ids, values, strict=True))
    return records
