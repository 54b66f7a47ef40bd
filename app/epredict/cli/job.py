"""Fitting and predicting in this process, through the same code as the service."""

import filecmp
import itertools
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from epredict.conformal import SetRule
from epredict.errors import EpredictError, InvalidInput, Notice
from epredict.predictors import (
    Evaluation,
    Predictor,
    PredictorSpec,
    Prepared,
    SetOptions,
    fit,
    prepare,
    read_ids,
)
from epredict.settings import Settings
from epredict.tables import Limits, ReadRequest, Table, read_table


class Job:
    """Whatever can be wrong is checked before the fit, and before anything is printed."""

    def __init__(
        self, spec: dict[str, Any], reading: list[tuple[str, str]], epsilon: float, rule: SetRule
    ) -> None:
        if not 0 < epsilon < 1:
            raise InvalidInput("invalid_option", "--epsilon must be between 0 and 1.")
        self._spec, self._options = PredictorSpec.model_validate(spec), SetOptions(epsilon, rule)
        types = [value for name, value in reading if name == "type"]
        self._reading = ReadRequest.model_validate(dict(reading) | {"type": types}).read_options()
        self._settings, self._pending = Settings(), list[Notice]()

    def predict(self, train: Path, new: Path, id_columns: list[str]) -> bytes:
        prepared, rows = self._prepare(train), self._read(new, is_training=False)
        prepared.check(rows, labelled=False)
        ids, predictor, options = read_ids(rows, id_columns), self._fit(prepared), self._options
        batch = predictor.read(rows, _same(train, new))
        predictions = predictor.predict(batch, options)
        _warn(batch.warnings + predictor.ceiling_notices(options.epsilon, options.rule))
        _say(predictor.guarantee(options))
        return predictions.csv(ids)

    def evaluate(self, train: Path, test: Path | None) -> Evaluation:
        prepared = self._prepare(train)
        if test is None:
            predictor, batch = self._fit(prepared), prepared.holdout_batch()
        else:
            prepared.check(rows := self._read(test, is_training=False), labelled=True)
            predictor = self._fit(prepared)
            batch = predictor.read(rows, _same(train, test), labelled=True)
        evaluation = predictor.evaluate(batch, self._options)
        _warn(evaluation["warnings"])
        return evaluation

    def _read(self, path: Path, is_training: bool) -> Table:
        settings = self._settings
        limits = Limits(settings.max_upload_bytes, settings.max_columns, settings.max_json_depth)
        # The predictor's own column types govern a second file.
        reading = self._reading if is_training else replace(self._reading, types=None)
        try:
            return read_table(path, reading, limits)
        except EpredictError as error:
            raise InvalidInput(error.code, f"{path}: {error}") from None

    def _prepare(self, path: Path) -> Prepared:
        table = self._read(path, is_training=True)
        prepared = prepare(table, self._spec, self._settings.max_labels)
        self._options.check(prepared.plan)
        self._pending += table.warnings + prepared.warnings
        return prepared

    def _fit(self, prepared: Prepared) -> Predictor:
        plan, done = prepared.plan, itertools.count(1)
        _warn(self._pending)
        _say(f"Fitting {plan.learner} ({plan.method}) on {len(prepared.rows):,} rows")
        stored = fit(prepared, on_fold=lambda: _say(f"  fold {next(done)} of {plan.fold_count}"))
        return Predictor.of(stored)


def _same(train: Path, other: Path) -> bool:
    return filecmp.cmp(train, other, shallow=False)


def _say(line: str) -> None:
    sys.stderr.write(line + "\n")


def _warn(notices: list[Notice]) -> None:
    for notice in notices:
        _say(f"warning: {notice['detail']}")
