"""Applying one change to a session: whole or not at all, and in one order across all processes."""

from typing import NamedTuple

import orjson
import sqlalchemy as sa

from epredict.predictors import Predictor, Session, SessionState
from epredict.service.cache import ByteCache
from epredict.service.locks import KeyedLocks
from epredict.service.metrics import count_issued_sets
from epredict.service.sessions.changes import Action, Change
from epredict.service.sessions.idempotency import Attempt
from epredict.service.sessions.views import session_view, set_options, stored_rows, unpack
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, sessions


class _Draft(NamedTuple):
    record: Record
    change: Change
    values: Record
    reply: bytes


class SessionTransactions:
    def __init__(self, database: Database, cache_bytes: int) -> None:
        self._database = database
        # Only sessions whose calibration must be replayed from their steps are worth keeping.
        self._replayed: ByteCache[Session] = ByteCache(cache_bytes)
        self._turns = KeyedLocks()

    def apply(self, id: str, fitted: Predictor, act: Action, attempt: Attempt | None) -> bytes:
        """Compute outside any write transaction. If another replica got in first, redo in one."""
        with self._turns[id], self._database.alone_with(id):
            with self._database.read() as connection:
                if reply := attempt and attempt.first_reply(connection):
                    return reply
                draft = self._draft(connection, records.get(connection, sessions, id), fitted, act)
            with self._database.write() as connection:
                while not _store(connection, draft, attempt):
                    record = records.get(connection, sessions, id, lock=True)
                    if reply := attempt and attempt.first_reply(connection):
                        return reply
                    draft = self._draft(connection, record, fitted, act)
            if draft.values["state"]["calibration"] is None:
                session = draft.change.session
                self._replayed.put(id, session, session.predictor.engine.nbytes)
        if fitted.plan.task == "classification":
            issued = (step["prediction"] for step in draft.change.new_steps)
            count_issued_sets(prediction["prediction_set"] for prediction in issued)
        return draft.reply

    def forget(self, session_id: str) -> None:
        self._replayed.pop(session_id)

    def _draft(
        self, connection: sa.Connection, record: Record, fitted: Predictor, act: Action
    ) -> _Draft:
        log = SessionLog(connection, record)
        change = Change(self._resume(record, log, fitted), log, record["step_count"])
        act(change)
        values = {
            "state": change.session.state().dump(),
            "step_count": change.step_count,
            "alarm": change.session.totals.alarm_at is not None,
        }
        view = session_view(record | values)
        reply = {"steps": change.reply_steps, "session": view, "warnings": change.warnings}
        return _Draft(record, change, values, orjson.dumps(reply | change.reported_ids))

    def _resume(self, record: Record, log: SessionLog, fitted: Predictor) -> Session:
        state = SessionState.load(record["state"])
        options = set_options(record["epsilon"], record["set_rule"])
        if state.calibration is not None:
            return Session(fitted, options, state)
        # Resuming copies the cached engine, so a change that is never committed cannot reach it.
        cached = self._replayed.get(record["id"])
        session, known = (
            Session(fitted, options, state, cached),
            cached.totals.count if cached else 0,
        )
        for steps in log.batches(
            "count", known, state.totals.count, "cells", "label", "fold_scores"
        ):
            labels = fitted.target.stored_labels([step["label"] for step in steps])
            scores = unpack([step["fold_scores"] for step in steps]).T
            session.replay(stored_rows(steps, labels), scores)
        return session


def _store(connection: sa.Connection, draft: _Draft, attempt: Attempt | None) -> bool:
    log, change = SessionLog(connection, draft.record), draft.change
    if not log.advance(draft.record["version"], draft.values):
        return False
    log.add(change.new_steps)
    log.label(change.labelled_steps)
    if change.level_taken is not None:
        log.drop_outliers_up_to(change.level_taken)
    log.add_outliers(change.session.outliers)
    if attempt:
        attempt.keep(log, draft.reply)
    return True
