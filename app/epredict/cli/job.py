"""One command's predictor, fitted in this process or loaded from a file."""

import hashlib
import itertools
import logging
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from epredict.cli.flag_names import with_flags
from epredict.errors import EpredictError, InvalidInput, Notice
from epredict.predictors import (
    AnyEvaluation,
    Batch,
    Comparison,
    Contender,
    Policy,
    Predictor,
    PredictorFile,
    PredictorSpec,
    Prepared,
    SetOptions,
    StoredPredictor,
    check_comparable,
    check_options,
    checked_rule,
    compare,
    encoded_here,
    evaluate,
    evaluate_held_out,
    evaluate_policy,
    fit,
    of_earlier_fit,
    prepare,
    read_ids,
    read_predictor_file,
    reason_columns,
    reasons_of,
)
from epredict.settings import Settings
from epredict.tables import Limits, ReadRequest, Table, read_table


class Job:
    """Whatever can be wrong is checked before the fit, and before anything is printed.

    `source` is a table to fit on if there is a `spec`, and otherwise a predictor file.
    """

    def __init__(
        self,
        source: Path,
        spec: dict[str, Any] | None,
        reading: list[tuple[str, str]],
        options: SetOptions,
    ) -> None:
        _show_progress()
        types = [value for name, value in reading if name == "type"]
        self._reading = ReadRequest.model_validate(dict(reading) | {"type": types}).read_options()
        self._settings, self._options, self._source = Settings(), options, source
        self._origin: Prepared | PredictorFile
        # With `learn_from_holdout`: the earlier fit, which the report is of.
        self._earlier: Prepared | None = None
        if spec is None:
            self._origin = read_predictor_file(source)
        else:
            wanted, table = PredictorSpec.model_validate(spec), self._read(source, is_training=True)
            prepared = prepare(table, wanted, self._settings.max_labels)
            if earlier := wanted.for_report():
                self._earlier = prepare(table, earlier, self._settings.max_labels)
            # The fit's own `columns_left_out` knows whether its learner reads free text.
            of_table = [notice for notice in table.warnings if notice["code"] != "text_column"]
            self._origin = prepared.model_copy(update={"warnings": of_table + prepared.warnings})
        check_options(options, self._origin.plan)

    def fitted(self) -> tuple[PredictorFile, Predictor]:
        """The predictor, with its report on any held-out rows."""
        if isinstance(origin := self._origin, PredictorFile):
            return origin, Predictor.of(origin)
        warn(origin.warnings)
        self._origin = origin = _encoded(origin)
        predictor, evaluation = Predictor.of(stored := _fit(origin)), None
        if len((tested := _encoded(self._earlier or origin)).holdout):
            own = predictor if tested is origin else Predictor.of(_fit(tested))
            evaluation = evaluate_held_out(own, tested.holdout_batch(), self._options)
            evaluation = evaluation if tested is origin else of_earlier_fit(evaluation)
        reported = {"warnings": origin.warnings, "evaluation": evaluation}
        return PredictorFile(
            **dict(stored), **reported, dataset_sha256=_sha256(self._source)
        ), predictor

    def compare(self, other: "Job", test: Path, policy: Policy | None) -> Comparison:
        check_comparable(self.fitted()[1], other.fitted()[1])
        ours, theirs = (
            Contender(*job._ready(test, [], labelled=True)[:2]) for job in (self, other)
        )
        comparison = compare(ours, theirs, self._options, policy)
        warn(comparison["warnings"])
        return comparison

    def predict(self, new: Path, id_columns: list[str], explain: bool) -> bytes:
        (predictor, batch, ids), options = self._ready(new, id_columns), self._options
        predictions = predictor.predict(batch, options)
        reasons = reasons_of(predictor, batch, predictions.points) if explain else None
        warn(batch.warnings + predictor.set_notices(batch, options))
        say(predictor.guarantee(options))
        return predictions.csv(ids, reason_columns(reasons, predictor.plan.features))

    def select(self, new: Path, id_columns: list[str], options: Policy, explain: bool) -> bytes:
        checked_rule(options, self._origin.plan)
        predictor, batch, ids = self._ready(new, id_columns)
        selection = predictor.select(batch, options)
        reasons = reasons_of(predictor, batch, selection.labels) if explain else None
        warn(selection.warnings)
        by_label = selection.heading.get("thresholds", {})
        bars = [f"{own:g} for {name!r}" for name, own in by_label.items() if own is not None]
        bars += [] if selection.threshold is None else [f"{selection.threshold:g}"]
        rule = f", from a confidence of {', '.join(bars)}" if bars else ""
        say(f"Accepted {selection.accepted.sum():,} of {len(batch):,} rows{rule}.")
        say(selection.guarantee)
        return selection.csv(ids, reason_columns(reasons, predictor.plan.features))

    def evaluate(self, test: Path | None, policy: Policy | None) -> AnyEvaluation:
        if policy:
            checked_rule(policy, self._origin.plan)
        if test is None:
            file, predictor = self.fitted()
            if file.evaluation is None or not isinstance(self._origin, Prepared):
                raise InvalidInput("nothing_held_out", "No rows could be held out to report on.")
            evaluation, batch = file.evaluation, self._origin.holdout_batch()
        else:
            predictor, batch, _ = self._ready(test, [], labelled=True)
            evaluation = evaluate(predictor, batch, self._options)
        warn(evaluation["warnings"])
        if policy:
            evaluation["decisions"] = evaluate_policy(predictor, batch, policy)
            warn(evaluation["decisions"]["warnings"])
        return evaluation

    def _ready(
        self, path: Path, id_columns: list[str], labelled: bool = False
    ) -> tuple[Predictor, Batch, dict[str, list[Any]]]:
        rows = self._read(path, is_training=False)
        ids = read_ids(rows, id_columns)
        if isinstance(self._origin, Prepared):
            self._origin.check(rows, labelled)
        file, predictor = self.fitted()
        if isinstance(self._origin, Prepared) and (report := file.evaluation):
            say(f"Held out {report['row_count']:,} rows, with coverage {report['coverage']:.1%}.")
            drift = ("too_many_misses", "hidden_drift")
            warn([notice for notice in report["warnings"] if notice["code"] in drift])
        return predictor, predictor.read(rows, _sha256(path) == file.dataset_sha256, labelled), ids

    def _read(self, path: Path, is_training: bool) -> Table:
        settings = self._settings
        limits = Limits(settings.max_upload_bytes, settings.max_columns, settings.max_json_depth)
        # The predictor's own column types govern a second file.
        reading = self._reading if is_training else replace(self._reading, types=None)
        try:
            return read_table(path, reading, limits)
        except EpredictError as error:
            raise InvalidInput(error.code, f"{path}: {error}") from None


def _encoded(prepared: Prepared) -> Prepared:
    return encoded_here(
        prepared, on_part=lambda done, count: say(f"Encoded {done / count:.0%} of the texts")
    )


def _fit(prepared: Prepared) -> StoredPredictor:
    plan, done = prepared.plan, itertools.count(1)
    say(f"Fitting {plan.learner} ({plan.method}) on {len(prepared.fitted_rows):,} rows")
    return fit(prepared, on_fold=lambda: say(f"  fold {next(done)} of {plan.fold_count}"))


def _show_progress() -> None:
    """Such as the wait for compiling."""
    log = logging.getLogger("epredict")
    log.handlers = [logging.StreamHandler()]
    log.setLevel(logging.INFO)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def say(line: str) -> None:
    sys.stderr.write(line + "\n")


def warn(notices: list[Notice]) -> None:
    for notice in notices:
        say(f"warning: {with_flags(notice['detail'])}")
