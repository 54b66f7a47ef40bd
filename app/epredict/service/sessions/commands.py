"""Starting, feeding and deleting sessions. Replies are bytes, since a repeat gets the same ones."""

import secrets
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

import orjson

from epredict import workload
from epredict.errors import InvalidInput
from epredict.predictors import Batch, Plan, Predictor, Session, read_ids
from epredict.service.catalog import Catalog, Loaded
from epredict.service.inputs import Inputs, RowSource, row_weight
from epredict.service.sessions import changes
from epredict.service.sessions.audit_rows import without_bulk
from epredict.service.sessions.erasing import erase
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.sessions.transaction import SessionTransactions
from epredict.service.sessions.views import SessionRule, session_view, set_options
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import predictors, sessions
from epredict.tables import Rows, Table, match_names

# Reads a request for a predictor and the session's id column, before any lock is taken.
_Read = Callable[[Loaded, str | None], changes.Action]


class SessionSettings(Protocol):
    epsilon: float
    set_rule: SessionRule
    cap: float
    delta: float
    seed: int | None
    steps_waiting: int
    id_column: str | None


class SessionCommands:
    def __init__(
        self, database: Database, catalog: Catalog, inputs: Inputs, cache_bytes: int
    ) -> None:
        self._database, self._catalog, self._inputs = database, catalog, inputs
        self._transactions = SessionTransactions(database, cache_bytes)

    def create(self, reference: str, wanted: SessionSettings, key: IdempotencyKey | None) -> bytes:
        loaded = self._catalog.get(reference)
        state = _begin(loaded.predictor, wanted).state()
        with self._database.write() as connection:
            records.get(connection, predictors, loaded.id, lock=True)
            if key:
                records.take_turn(connection)
                if reply := key.first_reply(connection):
                    return reply
            record = records.insert(
                connection,
                sessions,
                predictor_id=loaded.id,
                epsilon=wanted.epsilon,
                set_rule=wanted.set_rule,
                version=0,
                step_count=0,
                alarm=False,
                state=state.dump(),
            )
            reply = orjson.dumps(session_view(record))
            if key:
                key.keep(SessionLog(connection, record), reply)
        return reply

    def add_steps(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> changes.Action:
            with self._inputs.open(source, loaded.predictor) as rows:
                batch = loaded.predictor.read(rows, self._inputs.is_training_file(source, loaded))
                return partial(
                    changes.issue, _new_rows(batch, rows, loaded.predictor.plan, id_column)
                )

        return self._write(id, key, read)

    def observe(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> changes.Action:
            predictor = loaded.predictor
            with self._inputs.open(source, predictor) as rows:
                batch = predictor.read(rows, self._inputs.is_training_file(source, loaded))
                labels, new = (
                    predictor.task.read_labels(rows),
                    _new_rows(batch, rows, loaded.predictor.plan, id_column),
                )
            if not labels.present.all():
                row, column = labels.present.argmin() + 1, predictor.plan.label_column
                raise _missing_label(f"Row {row} has no label in {column!r}", "Send it to `steps`")
            batch.labels = labels
            batch.warnings += predictor.task.label_notices(labels, whole_file=source.rows is None)
            return partial(changes.observe, new)

        return self._write(id, key, read)

    def add_labels(
        self, id: str, given: list[tuple[int, Any]], key: IdempotencyKey | None
    ) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> changes.Action:
            self._inputs.check_size(len(given), loaded.predictor)
            workload.claim(len(given) * row_weight(loaded.predictor))
            task, column = loaded.predictor.task, loaded.predictor.plan.label_column
            steps, labels = (
                [step for step, _ in given],
                task.read_labels([{column: label} for _, label in given]),
            )
            if not labels.present.all():
                step = steps[labels.present.argmin()]
                raise _missing_label(f"There is no label for step {step}", "Leave the step out")
            return partial(changes.label, steps, labels)

        return self._write(id, key, read)

    def add_labels_by_id(self, id: str, source: RowSource, key: IdempotencyKey | None) -> bytes:
        def read(loaded: Loaded, id_column: str | None) -> changes.Action:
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
            return partial(changes.label_by_id, ids, labels)

        return self._write(id, key, read)

    def erase_step(self, id: str, number: int) -> None:
        self._write(id, None, lambda *_: partial(erase, number))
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


def _begin(fitted: Predictor, wanted: SessionSettings) -> Session:
    is_adaptive = wanted.set_rule == "adaptive"
    if wanted.steps_waiting != 1 and not is_adaptive:
        raise InvalidInput(
            "steps_waiting_needs_adaptive", "`steps_waiting` needs the `set_rule` 'adaptive'."
        )
    if match_names([fitted.plan.label_column], [wanted.id_column]) != [None]:
        raise InvalidInput("invalid_id_column", "The `id_column` cannot be the label column.")
    return Session.begin(
        fitted,
        set_options(wanted.epsilon, wanted.set_rule),
        wanted.cap,
        wanted.delta,
        secrets.randbits(32) if wanted.seed is None else wanted.seed,
        wanted.steps_waiting if is_adaptive else None,
        wanted.id_column,
    )


def _missing_label(fault: str, remedy: str) -> InvalidInput:
    return InvalidInput(
        "missing_label",
        f"{fault}, only a blank or a word such as NA. {remedy} until its label is known. "
        "Nothing in this request was recorded.",
    )


def _new_rows(batch: Batch, rows: Rows, plan: Plan, id_column: str | None) -> changes.NewRows:
    named = [*plan.columns, plan.label_column, plan.entity_column, plan.time_column, id_column]
    as_given, notices = without_bulk(
        rows.rows() if isinstance(rows, Table) else list(rows), list(filter(None, named))
    )
    batch.warnings += notices
    return changes.NewRows(batch, as_given, None if id_column is None else _ids(rows, id_column))


def _ids(rows: Rows, column: str) -> changes.IdColumn:
    return changes.IdColumn(column, read_ids(rows, [column])[column])
