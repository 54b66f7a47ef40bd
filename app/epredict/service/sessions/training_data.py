"""Turning a session's labelled steps back into training data: as a dataset, or for a refit."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress

import orjson

from epredict import workload
from epredict.errors import Busy, Conflict, InvalidInput, NotFound, Notice
from epredict.message_format import counted
from epredict.predictors import (
    NONE_OF_THESE,
    Predictor,
    SessionState,
)
from epredict.service.catalog import Catalog
from epredict.service.datasets import Datasets, weight_of
from epredict.service.predictors import Predictors
from epredict.service.sessions.finding import find_session
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.sessions.rows_for_fitting import (
    ROW_COLUMNS,
    RefitRows,
    carried_columns,
    rows_of_steps,
)
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SqlLog
from epredict.store.tables import Record, predictors
from epredict.tables import ReadOptions

_WEIGHT_OF_A_STEP = 30


class TrainingData:
    def __init__(
        self, database: Database, catalog: Catalog, datasets: Datasets, predictors: Predictors
    ) -> None:
        self._database, self._catalog = database, catalog
        self._datasets, self._predictors = datasets, predictors

    def to_dataset(self, reference: str, after: int) -> Record:
        """A dataset of the rows whose labels came after the first `after`."""
        session, predictor, _ = self._find(reference)
        state = SessionState.load(session["state"])
        if (count := state.totals.count) <= after and (after or not state.repeats):
            raise Conflict(
                "no_labelled_rows",
                f"The session has {count:,} labels, so none comes after the first {after:,}. Send "
                "labels first, or lower `after`.",
            )

        def rows() -> Iterator[Record]:
            with self._database.read() as connection:
                log = SqlLog(connection, session)
                steps = log.having("count", range(after + 1, count + 1), *ROW_COLUMNS)
                if predictor.plan.entity_column is not None:
                    steps = _with_repeats(log, after)
                has_score = predictor.task.has_score
                labelled = (s for s in steps if s["label"] is not None and has_score(s["label"]))
                yield from rows_of_steps(labelled, predictor, carried_columns(predictor))

        return self._create(rows(), predictor, f"session {session['id']}")

    def refit(self, reference: str, name: str | None, key: IdempotencyKey | None) -> Record:
        if earlier := self._predictors.asked_for_before(key):
            return earlier
        session, predictor, record = self._find(reference)
        state, training = SessionState.load(session["state"]), None
        if predictor.plan.method == "full":
            raise InvalidInput(
                "no_refit_for_full",
                "A full predictor cannot learn from rows that do not calibrate it, and its session "
                "has learned from every label already. To fit on them, make a `dataset`.",
            )
        with suppress(NotFound):
            training = self._datasets.record(record["dataset_id"])
        weight = session["step_count"] * (_WEIGHT_OF_A_STEP + len(predictor.plan.columns))
        workload.claim(weight + (weight_of(training, training["row_count"]) if training else 0))
        rows = RefitRows(predictor, state)
        dataset = self._create(
            self._each(rows, training, session), predictor, f"refit from session {session['id']}"
        )
        origin = {"session_id": session["id"], "predictor_id": record["id"], **rows.counts}
        notes = _refit_notices(
            training is None, state.pending(session["step_count"]), bool(state.automation)
        )
        notes += _scoreless_notices(rows.scoreless_tests)
        try:
            spec = rows.spec(keeps_order=bool((record["spec"] or {}).get("labels")))
            return self._predictors.create(
                dataset["id"], name or record["name"], spec, False, origin, notes, key
            )
        except (InvalidInput, Conflict, Busy):
            self._datasets.delete(dataset["id"])
            raise

    def _each(self, rows: RefitRows, training: Record | None, session: Record) -> Iterator[Record]:
        with (
            self._datasets.table(training) if training else nullcontext() as table,
            self._database.read() as connection,
        ):
            yield from rows.each(table, SqlLog(connection, session))

    def _find(self, reference: str) -> tuple[Record, Predictor, Record]:
        with self._database.read() as connection:
            session = find_session(connection, reference)
            record = records.get(connection, predictors, session["predictor_id"])
        return session, self._catalog.get(record["id"]).predictor, record

    def _create(self, rows: Iterable[Record], predictor: Predictor, name: str) -> Record:
        types = {column.name: column.kind for column in predictor.schema.reader.types}
        types[predictor.plan.label_column] = predictor.task.label_kind
        columns = [*predictor.schema.reader.types, predictor.schema.label]
        units = {column.name: column.unit for column in columns}
        with self._datasets.incoming() as path:
            with path.open("wb") as file:
                file.writelines(orjson.dumps(row) + b"\n" for row in rows)
            if not path.stat().st_size:
                raise Conflict("no_labelled_rows", "All of those steps were erased.")
            return self._datasets.create(path, ReadOptions(types=types, units=units), name)


def _refit_notices(is_training_gone: bool, waiting: int, has_policy: bool) -> list[Notice]:
    details = {}
    if is_training_gone:
        details["training_rows_gone"] = (
            "The earlier predictor's training rows are not here, since it was imported or its "
            "dataset was deleted. This one has learned only from the session's rows."
        )
    if waiting:
        effect = (
            "Its sample calibrates only up to the first such step, so label them and refit to "
            "calibrate on more."
            if has_policy
            else "The labelled steps calibrate, so no guarantee holds if those that wait are of "
            "another kind, such as the hard ones. If so, label them and refit."
        )
        details["labels_waiting"] = (
            f"The session had no label yet for {counted(waiting, 'step')}. {effect}"
        )
    return [Notice(code=code, detail=detail) for code, detail in details.items()]


def _scoreless_notices(count: int) -> list[Notice]:
    detail = (
        f"Left out for having no number, only {NONE_OF_THESE!r}: {counted(count, 'test row')}. So "
        "this predictor's promises are only for rows that have a number. Start its session on "
        "`probation`, which counts the others as wrong."
    )
    return [Notice(code="rows_without_a_number", detail=detail)] if count else []


def _with_repeats(log: SqlLog, after: int) -> Iterator[Record]:
    """In step order. A new fit can train on an entity's later rows too."""
    numbers = range(1, log.record["step_count"] + 1)
    for step in log.having("step", numbers, "count", "repeat_after", "decided", *ROW_COLUMNS):
        # With a policy, the other labels are mostly those of hard rows.
        is_fair = not step["decided"] or step["decided"]["sampled"]
        if (
            is_fair
            and step["label"] is not None
            and (step["count"] or step["repeat_after"] + 1) > after
        ):
            yield step
