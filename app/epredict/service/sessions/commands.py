"""Starting, feeding and deleting sessions. Replies are bytes, since a repeat gets the same ones."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import orjson
import sqlalchemy as sa

from epredict import workload
from epredict.errors import EpredictError, InvalidInput
from epredict.predictors import (
    Action,
    Batch,
    Correction,
    IdColumn,
    Labels,
    NewRows,
    Overtaken,
    Plan,
    Predictor,
    SessionSettings,
    begin_session,
    erase_step,
    issue_steps,
    label_by_id,
    label_steps,
    observe_steps,
    read_ids,
)
from epredict.service.catalog import Catalog, Loaded, check_name
from epredict.service.inputs import Inputs, RowSource, row_weight
from epredict.service.sessions.audit_rows import without_bulk
from epredict.service.sessions.erasing import replies_without
from epredict.service.sessions.finding import Writer, find_session, newest_named, session_by_id
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.sessions.queries import session_view
from epredict.service.sessions.transaction import SessionTransactions
from epredict.service.webhooks import Webhooks
from epredict.store import records
from epredict.store.database import Database
from epredict.store.deleting import hide_session, purge_hidden_sessions
from epredict.store.steps import SqlLog
from epredict.store.tables import Record, now, predictors, sessions
from epredict.tables import Rows, Table

# Reads a request for a predictor and a session's record, before any lock is taken.
_Read = Callable[[Loaded, Record], Action]
# After being overtaken so often, a correction makes the other writers wait, so that it does end.
_TIMES_TO_GIVE_WAY = 10


class Call(NamedTuple):
    """A write to a session: which session, by whom, and whether it may be a repeat."""

    session: str
    writer: Writer
    key: IdempotencyKey | None = None


class Write(NamedTuple):
    """Nothing is done until this is given to `apply` or `apply_together`."""

    call: Call
    read: _Read
    find: Callable[[sa.Connection, str], Record] = session_by_id


class Labelling(NamedTuple):
    reviewer: str | None = None
    refuses_unknown: bool = False


class SessionCommands:
    def __init__(
        self,
        database: Database,
        catalog: Catalog,
        inputs: Inputs,
        webhooks: Webhooks,
        cache_bytes: int,
    ) -> None:
        self._database, self._catalog, self._inputs = database, catalog, inputs
        self._transactions = SessionTransactions(database, webhooks, cache_bytes)
        self._webhooks = webhooks

    def create(
        self,
        predictor: str,
        wanted: SessionSettings,
        name: str | None,
        is_private: bool,
        writer: Writer,
        key: IdempotencyKey | None,
    ) -> bytes:
        check_name(name)
        loaded = self._catalog.get(predictor)
        begun = begin_session(loaded.predictor, wanted, now())
        own = {
            "predictor_id": loaded.id,
            "name": name,
            "owner": writer.owner if is_private else None,
        }
        with self._database.write() as connection:
            records.get(connection, predictors, loaded.id, lock=True)
            if key:
                records.take_turn(connection)
                if reply := key.first_reply(connection):
                    return reply
            writer.check(newest_named(connection, name))
            record = records.insert(connection, sessions, version=0, **own, **begun.record)
            self._webhooks.record(connection, record, begun.events)
            reply = orjson.dumps(session_view(record))
            if key:
                key.keep(SqlLog(connection, record), reply)
        return reply

    def add_steps(self, call: Call, source: RowSource) -> Write:
        def read(loaded: Loaded, session: Record) -> Action:
            with self._inputs.open(source, loaded.predictor, steps=session["step_count"]) as rows:
                batch = loaded.predictor.read(rows, self._inputs.is_training_file(source, loaded))
                new = _new_rows(batch, rows, loaded.predictor.plan, _id_column(session))
            return partial(issue_steps, new)

        return Write(call, read, find_session)

    def observe(self, call: Call, source: RowSource, how: Labelling) -> Write:
        def read(loaded: Loaded, session: Record) -> Action:
            predictor = loaded.predictor
            with self._inputs.open(
                source, predictor, passes=2, steps=session["step_count"]
            ) as rows:
                batch = predictor.read(rows, self._inputs.is_training_file(source, loaded))
                labels = _read_labels(predictor, rows, how)
                new = _new_rows(batch, rows, predictor.plan, _id_column(session))
            if not labels.present.all():
                row, column = labels.present.argmin() + 1, predictor.plan.label_column
                raise _missing_label(f"Row {row} has no label in {column!r}", "Send it to `steps`")
            batch.labels = labels
            batch.warnings += predictor.task.label_notices(labels, whole_file=source.rows is None)
            return partial(observe_steps, new)

        return Write(call, read, find_session)

    def add_labels(self, call: Call, given: list[tuple[int, Any]], how: Labelling) -> Write:
        def read(loaded: Loaded, session: Record) -> Action:
            self._inputs.check_size(len(given), loaded.predictor)
            workload.claim(len(given) * row_weight(loaded.predictor, grown=session["step_count"]))
            labels = _labels_of_steps(loaded.predictor, given, how)
            return partial(label_steps, [step for step, _ in given], labels, reviewer=how.reviewer)

        return Write(call, read)

    def add_labels_by_id(self, call: Call, source: RowSource, how: Labelling) -> Write:
        def read(loaded: Loaded, session: Record) -> Action:
            if (id_column := _id_column(session)) is None:
                raise InvalidInput(
                    "no_id_column",
                    "This session has no `id_column` to match rows by. Send `labels` with step "
                    "numbers, or start a session with one.",
                )
            task, column = loaded.predictor.task, loaded.predictor.plan.label_column
            with self._inputs.open(source, loaded.predictor, steps=session["step_count"]) as rows:
                labels, ids = _read_labels(loaded.predictor, rows, how), _ids(rows, id_column)
            if not labels.present.any():
                raise InvalidInput("no_labels", f"No row has a label in {column!r}.")
            # This refuses a file whose labels are all spelt another way.
            task.label_notices(labels[labels.present], whole_file=source.rows is None)
            return partial(label_by_id, ids, labels, reviewer=how.reviewer)

        return Write(call, read)

    def correct_label(self, call: Call, step: int, label: Any, how: Labelling) -> bytes:
        def read(loaded: Loaded, session: Record, gives_way: bool = False) -> Action:
            labels = _labels_of_steps(loaded.predictor, [(step, label)], how)
            correction = Correction(loaded.predictor, step, labels, how.reviewer)
            correction.gives_way = gives_way
            # Twice, since more steps come during a long first pass.
            for _ in range(2):
                with self._database.read() as connection:
                    record = records.get(connection, sessions, session["id"])
                    correction.catch_up(SqlLog(connection, record))
            return correction

        for _ in range(_TIMES_TO_GIVE_WAY):
            with suppress(Overtaken):
                return self.apply(Write(call, partial(read, gives_way=True)))
        return self.apply(Write(call, read))

    def erase_step(self, id: str, number: int) -> None:
        with self._database.read() as connection:
            record = session_by_id(connection, id)
        fitted = self._catalog.get(record["predictor_id"]).predictor
        erase, revise = partial(erase_step, number), partial(replies_without, number)
        self._transactions.apply(id, fitted, [erase], [None], revise)
        self._database.empty_log()

    def delete(self, id: str) -> None:
        with self._database.write() as connection:
            hide_session(connection, session := session_by_id(connection, id, lock=True))
        self._transactions.forget(id)
        purge_hidden_sessions(self._database, sessions.c.position == session["position"])

    def forget_deleted(self) -> None:
        self._transactions.forget_deleted()

    def apply(self, write: Write) -> bytes:
        call = write.call
        with self._database.read() as connection:
            call.writer.check(session := write.find(connection, call.session))
            # Before the request is read, since its dataset may be gone by now.
            if reply := call.key and call.key.first_reply(connection):
                return reply
        loaded = self._catalog.get(session["predictor_id"])
        [reply] = self._transactions.apply(
            session["id"], loaded.predictor, [write.read(loaded, session)], [call.key]
        )
        assert reply is not None
        return reply

    def apply_together(self, writes: list[Write], row_count: int) -> list[bytes | None]:
        """Writes of one kind to one session, in one transaction, with their replies.

        A write that gets None has had no effect. It is for `apply`, which gives it its own error.
        So only a failure of the commit itself is raised here, and that is a failure of them all.
        """
        with workload.own_claim() as claim:
            try:
                replies = self._together(writes, row_count)
            except Exception:
                if not claim.can_start_again:
                    raise
                replies = {}
        return [replies.get(at) for at in range(len(writes))]

    def _together(self, writes: list[Write], row_count: int) -> dict[int, bytes | None]:
        with self._database.read() as connection:
            session = writes[0].find(connection, writes[0].call.session)
        loaded, actions = self._catalog.get(session["predictor_id"]), {}
        workload.claim(row_count * row_weight(loaded.predictor, grown=session["step_count"]))
        keys: dict[str | int, IdempotencyKey | None] = {}
        for at, (call, read, _) in enumerate(writes):
            # A second use of a key must wait until the first one's reply is stored.
            if (name := call.key.key if call.key else at) not in keys:
                with suppress(EpredictError):
                    call.writer.check(session)
                    actions[at], keys[name] = read(loaded, session), call.key
        if not actions:
            return {}
        replies = self._transactions.apply(
            session["id"], loaded.predictor, list(actions.values()), list(keys.values())
        )
        return dict(zip(actions, replies, strict=True))


def _id_column(session: Record) -> str | None:
    column: str | None = session["state"].get("id_column")
    return column


def _read_labels(predictor: Predictor, rows: Rows, how: Labelling) -> Labels:
    labels = predictor.task.read_reviews(rows)
    if how.refuses_unknown:
        predictor.task.refuse_unknown(labels)
    return labels


def _labels_of_steps(predictor: Predictor, given: list[tuple[int, Any]], how: Labelling) -> Labels:
    column = predictor.plan.label_column
    labels = _read_labels(predictor, [{column: label} for _, label in given], how)
    if not labels.present.all():
        step, _ = given[labels.present.argmin()]
        raise _missing_label(f"There is no label for step {step}", "Leave the step out")
    return labels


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
