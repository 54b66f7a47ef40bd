"""Applying one change to a session: whole or not at all, and in one order across all processes."""

from typing import NamedTuple

import orjson
import sqlalchemy as sa

from epredict.cancellation import stop_if_abandoned
from epredict.predictors import Predictor, Session, SessionState
from epredict.service.cache import ByteCache
from epredict.service.locks import KeyedLocks
from epredict.service.metrics import count_issued_sets
from epredict.service.sessions.changes import Action, Change, check_labelling
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.sessions.replaying import new_blocks, replay
from epredict.service.sessions.views import session_view, set_options
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, sessions


class _Draft(NamedTuple):
    record: Record
    change: Change
    values: Record
    score_blocks: dict[int, bytes]
    reply: bytes


class _Replayed(NamedTuple):
    session: Session
    # How many labelled steps had been erased when it was resumed.
    erased: int


class SessionTransactions:
    def __init__(self, database: Database, cache_bytes: int) -> None:
        self._database = database
        # Only sessions whose calibration must be replayed from their steps are worth keeping.
        self._replayed: ByteCache[_Replayed] = ByteCache(cache_bytes)
        self._turns = KeyedLocks()

    def apply(self, id: str, fitted: Predictor, act: Action, key: IdempotencyKey | None) -> bytes:
        """Compute outside any write transaction. If another replica got in first, redo in one."""
        with self._turns[id], self._database.alone_with(id):
            with self._database.read() as connection:
                if reply := key and key.first_reply(connection):
                    return reply
                draft = self._draft(connection, records.get(connection, sessions, id), fitted, act)
            stop_if_abandoned()
            with self._database.write() as connection:
                while not _store(connection, draft, key):
                    record = records.get(connection, sessions, id, lock=True)
                    if reply := key and key.first_reply(connection):
                        return reply
                    draft = self._draft(connection, record, fitted, act)
            if draft.values["state"]["calibration"] is None:
                session = draft.change.session
                kept = _Replayed(session, draft.record["state"].get("erased_labelled", 0))
                self._replayed.put(id, kept, session.predictor.engine.nbytes)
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
        check_labelling(change)
        values: Record = {
            "state": change.session.state().dump(),
            "step_count": change.step_count,
            "alarm": change.session.totals.alarm_at is not None,
        }
        blocks = {}
        if values["state"]["calibration"] is None and change.session.keeps_scores:
            blocks = new_blocks(change.session, log, change.counted_steps)
        view = session_view(record | values)
        warnings = change.warnings + view["warnings"]
        reply = {"steps": change.reply_steps, "session": view, "warnings": warnings}
        return _Draft(record, change, values, blocks, orjson.dumps(reply | change.reported_ids))

    def _resume(self, record: Record, log: SessionLog, fitted: Predictor) -> Session:
        state = SessionState.load(record["state"])
        options = set_options(record["epsilon"], record["set_rule"])
        if state.calibration is not None:
            return Session(fitted, options, state)
        earlier, erased = self._replayed.get(record["id"]) or (None, 0)
        # A full predictor's bag is built again without the erased rows.
        if earlier and not earlier.keeps_scores and erased != state.erased_labelled:
            earlier = None
        # Resuming copies the cached engine, so a change that is never committed cannot reach it.
        session = Session(fitted, options, state, earlier)
        replay(session, log, earlier.totals.count if earlier else 0)
        return session


def _store(connection: sa.Connection, draft: _Draft, key: IdempotencyKey | None) -> bool:
    log, change = SessionLog(connection, draft.record), draft.change
    if not log.advance(draft.record["version"], draft.values):
        return False
    log.add(change.new_steps)
    log.update(change.changed_steps)
    log.add_blocks(draft.score_blocks)
    log.replace_replies(change.changed_replies)
    if change.level_taken is not None:
        log.drop_outliers_up_to(change.level_taken)
    log.add_outliers(change.session.outliers)
    if key:
        key.keep(log, draft.reply)
    return True
