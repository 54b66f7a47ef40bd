"""Fitting and predicting in this process, through the same code as the service."""

import filecmp
import itertools
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from epredict.api.schemas.datasets import UploadOptions
from epredict.conformal.sets import SetRule
from epredict.errors import EpredictError, InvalidInput, Notice
from epredict.predictors.carried import carried_columns
from epredict.predictors.evaluation import Evaluation, evaluate_rows
from epredict.predictors.fitting import evaluate_holdout, fit
from epredict.predictors.guarantees import set_guarantee
from epredict.predictors.plan import Plan, fold_count
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor, check_options
from epredict.predictors.schema import Schema
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.training import Training, read_training
from epredict.settings import Settings
from epredict.tables import Limits, Table, read_table


class Job:
    """Whatever can be wrong is checked before the fit, and before anything is printed."""

    def __init__(
        self, spec: dict[str, Any], reading: list[tuple[str, str]], epsilon: float, rule: SetRule
    ) -> None:
        if not 0 < epsilon < 1:
            raise InvalidInput("invalid_option", "--epsilon must be between 0 and 1.")
        self._spec, self._options = PredictorSpec.model_validate(spec), SetOptions(epsilon, rule)
        types = [value for name, value in reading if name == "type"]
        self._reading = UploadOptions.model_validate(dict(reading) | {"type": types}).read_options()
        self._settings, self._pending = Settings(), list[Notice]()

    def predict(self, train: Path, new: Path, id_columns: list[str]) -> bytes:
        training, rows = self._prepare(train), self._read(new, is_training=False)
        cells, ids = _schema(training).read(rows), carried_columns(rows, id_columns)
        predictor, options = self._fit(training), self._options
        predictions = predictor.predict(cells.matrix, options)
        _warn(cells.warnings + predictor.ceiling_notices(options.epsilon, options.rule))
        _warn(predictor.overlap_notices(cells.matrix, _same(train, new)))
        _say(set_guarantee(options.rule, options.epsilon, None, bool(predictor.grouping)))
        return predictions.csv(predictor.labels, ids)

    def evaluate(self, train: Path, test: Path | None) -> Evaluation:
        training = self._prepare(train)
        if test is None:
            evaluation = evaluate_holdout(self._fit(training), training, self._options)
        else:
            rows, schema = self._read(test, is_training=False), _schema(training)
            labels = schema.read_labels(rows)
            schema.unknown_label_notices(labels[labels.codes >= 0], whole_file=True)
            schema.read(rows, labels.codes >= 0)
            evaluation = evaluate_rows(self._fit(training), rows, self._options, _same(train, test))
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

    def _prepare(self, path: Path) -> Training:
        table = self._read(path, is_training=True)
        planned, training = read_training(table, self._spec, self._settings.max_labels)
        check_options(planned.plan, self._options)
        self._pending += table.warnings + planned.warnings + training["warnings"]
        return training

    def _fit(self, training: Training) -> Predictor:
        plan: Plan = training["plan"]
        _warn(self._pending)
        _say(f"Fitting {plan['learner']} ({plan['method']}) on {len(training['rows']):,} rows")
        done = itertools.count(1)
        return fit(training, lambda: _say(f"  fold {next(done)} of {fold_count(plan)}"))


def _schema(training: Training) -> Schema:
    return Schema.from_state(training["plan"], training["schema"])


def _same(train: Path, other: Path) -> bool:
    return filecmp.cmp(train, other, shallow=False)


def _say(line: str) -> None:
    sys.stderr.write(line + "\n")


def _warn(notices: list[Notice]) -> None:
    for notice in notices:
        _say(f"warning: {notice['detail']}")
