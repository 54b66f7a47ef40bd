"""Starting, feeding and deleting sessions. Replies are bytes, since a repeat gets the same ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import orjson

from epredict import workload
from epredict.errors import InvalidInput
from epredict.predictors import (
    Action,
    Batch,
    IdColumn,
    NewRows,
    Plan,
    Session,
    SessionSettings,
    erase_step,
    issue_steps,
    label_by_id,
    label_steps,
    observe_steps,
    read_ids,
)
from epredict.service.catalog import Catalog, Loaded
from epredict.service.inputs import Inputs, RowSource, row_weight
from epredict.service.sessions.audit_rows import without_bulk
from epredict.service.sessions.erasing import replies_without
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.sessions.queries import session_view
from epredict.service.sessions.transaction import SessionTransactions
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SqlLog
from epredict.store.tables import predictors, sessions
from epredict.tables import Rows, Table

# Reads a request for a predictor and the session's id column, before any lock is taken.
_Read = Callable[[Loaded, str | None], Action]


class SessionCommands:
    def __init__(
        self, database: Database, catalog: Catalog, inputs: Inputs, cache_bytes: int
    ) -> None:
        self._database, self._catalog, self._inputs = database, catalog, inputs
        self._transactions = SessionTransactions(database, cache_bytes)

    def create(self, reference: str, wanted: SessionSettings, key: IdempotencyKey | None) -> bytes:
        loaded = self._catalog.get(reference)
        begun = Session.begin(loaded.predictor, wanted).record()
        with self._database.write() as connection:
            records.get(connection, predictors, loaded.id, lock=True)
            if key:
                records.take_turn(connection)
                if reply := key.first_reply(connection):
                    return reply
            record = records.insert(
                connection, sessions, predictor_id=loaded.id, version=0, **begun
            )
            reply = orjson.dumps(session_view(record))
            if key:
                key.keep(SqlLog(connection, record), reply)
        return reply

    def add_steps(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> Action:
            with self._inputs.open(source, loaded.predictor) as rows:
                batch = loaded.predictor.read(rows, self._inputs.is_training_file(source, loaded))
                new = _new_rows(batch, rows, loaded.predictor.plan, id_column)
            return partial(issue_steps, new)

        return self._write(id, key, read)

    def observe(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> Action:
            predictor = loaded.predictor
            with self._inputs.open(source, predictor) as rows:
                batch = predictor.read(rows, self._inputs.is_training_file(source, loaded))
                labels = predictor.task.read_labels(rows)
                new = _new_rows(batch, rows, predictor.plan, id_column)
            if not labels.present.all():
                row, column = labels.present.argmin() + 1, predictor.plan.label_column
                raise _missing_label(f"Row {row} has no label in {column!r}", "Send it to `steps`")
            batch.labels = labels
            batch.warnings += predictor.task.label_notices(labels, whole_file=source.rows is None)
            return partial(observe_steps, new)

        return self._write(id, key, read)

    def add_labels(
        self, id: str, given: list[tuple[int, Any]], key: IdempotencyKey | None
    ) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> Action:
            self._inputs.check_size(len(given), loaded.predictor)
            workload.claim(len(given) * row_weight(loaded.predictor))
            task, column = loaded.predictor.task, loaded.predictor.plan.label_column
            steps = [step for step, _ in given]
            labels = task.read_labels([{column: label} for _, label in given])
            if not labels.present.all():
                step = steps[labels.present.argmin()]
                raise _missing_label(f"There is no label for step {step}", "Leave the step out")
            return partial(label_steps, steps, labels)

        return self._write(id, key, read)

    def add_labels_by_id(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> Action:
            if id_column is None:
                raise InvalidInput(
                    "no_id_column",
                    "This session has no `id_column` to match rows by. Send `labels` with step "
                    "numbers, or start a session with one.",
                )
            task, column = loaded.predictor.task, loaded.predictor.plan.label_column
            with self._inputs.open(source, loaded.predictor) as rows:
                labels, ids = task.read_labels(rows), _ids(rows, id_column)
            if not labels.present.any():
                raise InvalidInput("no_labels", f"No row has a label in {column!r}.")
            # This refuses a file whose labels are all spelt another way.
            task.label_notices(labels[labels.present], whole_file=source.rows is None)
            return partial(label_by_id, ids, labels)

        return self._write(id, key, read)

    def erase_step(self, id: str, number: int) -> None:
        with self._database.read() as connection:
            record = records.get(connection, sessions, id)
        fitted = self._catalog.get(record["predictor_id"]).predictor
        erase, revise = partial(erase_step, number), partial(replies_without, number)
        self._transactions.apply(id, fitted, erase, None, revise)
        self._database.empty_log()

    def delete(self, id: str) -> None:
        with self._database.write() as connection:
            records.get(connection, sessions, id, lock=True)
            records.delete(connection, sessions, id)
        self._transactions.forget(id)

    def _write(self, id: str, key: IdempotencyKey | None, read: _Read) -> bytes:
        with self._database.read() as connection:
            record = records.get(connection, sessions, id)
            # Before the request is read, since its dataset may be gone by now.
            if reply := key and key.first_reply(connection):
                return reply
        loaded = self._catalog.get(record["predictor_id"])
        action = read(loaded, record["state"].get("id_column"))
        return self._transactions.apply(id, loaded.predictor, action, key)


def _missing_label(fault: str, remedy: str) -> InvalidInput:
    return InvalidInput(
        "missing_label",
        f"{fault}, only a blank or a word such as NA. {remedy} until its label is known. "
        "Nothing in this request was recorded.",
    )


def _new_rows(batch: Batch, rows: Rows, plan: Plan, id_column: str | None) -> NewRows:
    named = [*plan.columns, plan.label_column, plan.entity_column, plan.time_column, id_column]
    as_given, notices = without_bulk(
        rows.rows() if isinstance(rows, Table) else list(rows), list(filter(None, named))
    )
    batch.warnings += notices
    return NewRows.of(batch, None if id_column is None else _ids(rows, id_column), row=as_given)


def _ids(rows: Rows, column: str) -> IdColumn:
    return IdColumn(column, read_ids(rows, [column])[column])
