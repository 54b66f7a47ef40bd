"""Predicting, evaluating and selecting with a ready predictor."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import orjson

from epredict import workload
from epredict.errors import InvalidInput, Notice
from epredict.predictors import (
    AnyEvaluation,
    AnyPredictions,
    Batch,
    Contender,
    Policy,
    Predictions,
    Reasons,
    Selection,
    SetOptions,
    blocks,
    check_comparable,
    compare,
    evaluate,
    evaluate_policy,
    evaluate_with_trade_offs,
    read_ids,
    reason_columns,
    reasons_of,
)
from epredict.service.catalog import Loaded
from epredict.service.explaining import admit_reasons
from epredict.service.held_out import HeldOut
from epredict.service.inputs import Inputs, RowSource, TestRows, reply_width, row_weight
from epredict.service.metrics import count_set_sizes
from epredict.store.tables import Record
from epredict.tables import Rows, match_names

# As Python objects, a part of an answer then takes about a hundred megabytes.
_VALUES_A_PART = 2**20
# From here on, writing JSON by columns is the quicker way.
_MANY_ROWS = 64
# About one for each set rule and each level that is tried.
_PASSES_FOR_TRADE_OFFS = 12


class Answer(NamedTuple):
    loaded: Loaded
    options: SetOptions
    predictions: AnyPredictions
    ids: dict[str, list[Any]]
    warnings: list[Notice]
    reasons: Reasons | None = None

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
            "predictions": self._records(),
        }

    def _records(self) -> list[Record] | orjson.Fragment:
        own = self.predictions
        is_plain = not (self.ids or self.reasons)
        if is_plain and isinstance(own, Predictions) and len(own.points) >= _MANY_ROWS:
            return orjson.Fragment(own.json())
        return _completed(own.records(), self)

    def csv(self) -> bytes:
        return self.predictions.csv(self.ids, _reason_columns(self))


class SelectionAnswer(NamedTuple):
    loaded: Loaded
    selection: Selection
    ids: dict[str, list[Any]]
    # Of the whole request, of which `selection` may be a part.
    accepted_count: int
    reasons: Reasons | None = None

    @property
    def warnings(self) -> list[Notice]:
        return self.selection.warnings

    def view(self) -> Record:
        chosen = self.selection
        return {
            "predictor_id": self.loaded.id,
            **chosen.heading,
            "accepted_count": self.accepted_count,
            "guarantee": chosen.guarantee,
            "warnings": chosen.warnings,
            "predictions": _completed(chosen.records(), self),
        }

    def csv(self) -> bytes:
        return self.selection.csv(self.ids, _reason_columns(self))


class Answers:
    """`predict` and `select` give their rows in parts, which agree in all else."""

    def __init__(self, inputs: Inputs, held_out: HeldOut) -> None:
        self._inputs, self._held_out = inputs, held_out

    def predict(
        self,
        loaded: Loaded,
        source: RowSource,
        options: SetOptions,
        id_columns: list[str],
        explain: bool = False,
    ) -> Iterator[Answer]:
        predictor, candidates = loaded.predictor, len(options.candidates)
        with self._inputs.open(
            source, predictor, candidates, len(id_columns), any_size=True
        ) as rows:
            batch = self._read(loaded, source, rows)
            predictor.check(options)
            if explain:
                admit_reasons(predictor, len(batch))
            warnings = batch.warnings + predictor.set_notices(batch, options)
            size = _VALUES_A_PART // reply_width(predictor, candidates, len(id_columns))
            for part in blocks(len(batch), size):
                ids = read_ids(rows, id_columns, part) if id_columns else {}
                predictions = predictor.predict(
                    batch[part] if len(batch) > size else batch, options
                )
                if isinstance(predictions, Predictions):
                    count_set_sizes(predictions.sets)
                reasons = (
                    reasons_of(predictor, batch[part], predictions.points) if explain else None
                )
                yield Answer(loaded, options, predictions, ids, warnings, reasons)

    def evaluate(
        self,
        loaded: Loaded,
        source: TestRows,
        options: SetOptions,
        trade_offs: bool,
        policy: Policy | None,
    ) -> AnyEvaluation:
        predictor, measure = loaded.predictor, evaluate_with_trade_offs if trade_offs else evaluate
        passes = _PASSES_FOR_TRADE_OFFS if trade_offs else 1
        [batch] = self._labelled(source, loaded, passes=passes)
        decisions = policy and evaluate_policy(predictor, batch, policy)
        report = measure(predictor, batch, options)
        if decisions:
            report["decisions"] = decisions
        return report

    def compare(
        self,
        candidate: Loaded,
        other: Loaded,
        source: TestRows,
        options: SetOptions,
        policy: Policy | None,
    ) -> Record:
        check_comparable(candidate.predictor, other.predictor)
        first, second = self._labelled(source, candidate, other)
        contenders = Contender(candidate.predictor, first), Contender(other.predictor, second)
        workload.claim(sum(len(own.batch) * row_weight(own.predictor) for own in contenders))
        ids = {"predictor_id": candidate.id, "other_id": other.id}
        return {**ids, **compare(*contenders, options, policy)}

    def select(
        self,
        loaded: Loaded,
        source: RowSource,
        options: Policy,
        id_columns: list[str],
        explain: bool = False,
    ) -> Iterator[SelectionAnswer]:
        predictor = loaded.predictor
        # Only a full predictor judges rows by their e-values.
        passes = int(predictor.plan.has_bag)
        with self._inputs.open(source, predictor, 0, len(id_columns), True, passes) as rows:
            batch = self._read(loaded, source, rows)
            if explain:
                admit_reasons(predictor, len(batch))
            selection = predictor.select(batch, options)
            size = _VALUES_A_PART // reply_width(predictor, id_count=len(id_columns))
            count = int(np.count_nonzero(selection.accepted))
            for part in blocks(len(selection.labels), size):
                ids = read_ids(rows, id_columns, part) if id_columns else {}
                chosen = selection.part(part)
                reasons = reasons_of(predictor, batch[part], chosen.labels) if explain else None
                yield SelectionAnswer(loaded, chosen, ids, count, reasons)

    def true_labels(self, loaded: Loaded, dataset_id: str) -> Record:
        predictor = loaded.predictor
        with self._inputs.whole_dataset(dataset_id) as table:
            names = [own["name"] for own in table.columns]
            [column] = match_names([predictor.plan.label_column], names)
            if column is None:
                return {"column": None, "labels": []}
            labels = predictor.task.read_labels(table)
        known = iter(labels[labels.present].plain)
        each = [next(known) if is_present else None for is_present in labels.present.tolist()]
        return {"column": column, "labels": each}

    def _labelled(self, source: TestRows, *readers: Loaded, passes: int = 1) -> list[Batch]:
        """The same rows, as each predictor reads them. Held-out rows are those of the first."""
        if not source.held_out:
            batches = []
            for own in readers:
                with self._inputs.open(source, own.predictor, any_size=True, passes=passes) as rows:
                    batches.append(self._read(own, source, rows, True))
            return batches
        if source.rows is not None or source.dataset_id is not None:
            raise InvalidInput(
                "invalid_request", "Give just one of `rows`, `dataset_id` and `held_out`."
            )
        with self._held_out.open(readers[0]) as table:
            for own in readers:
                self._inputs.check_size(table.row_count, own.predictor, any_size=True)
                workload.claim(table.row_count * row_weight(own.predictor, passes=passes))
            return [own.predictor.read(table, labelled=True) for own in readers]

    def _read(self, loaded: Loaded, source: RowSource, rows: Rows, labelled: bool = False) -> Batch:
        return loaded.predictor.read(rows, self._inputs.is_training_file(source, loaded), labelled)


def _completed(records: list[Record], answer: Answer | SelectionAnswer) -> list[Record]:
    if ids := answer.ids:
        for record, values in zip(records, zip(*ids.values(), strict=True), strict=True):
            record["ids"] = dict(zip(ids, values, strict=True))
    if answer.reasons:
        for record, reasons in zip(records, answer.reasons, strict=True):
            record["reasons"] = reasons
    return records


def _reason_columns(answer: Answer | SelectionAnswer) -> list[tuple[str, list[Any]]]:
    return reason_columns(answer.reasons, answer.loaded.predictor.plan.features)
