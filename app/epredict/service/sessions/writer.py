"""Applying one change to a session: whole or not at all, and in one order across all processes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import orjson
import sqlalchemy as sa

from epredict.errors import Notice
from epredict.predictors.online import OnlinePredictor
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor
from epredict.service.cache import ByteCache
from epredict.service.locks import KeyedLocks
from epredict.service.metrics import count_set_sizes
from epredict.service.sessions.changes import Change
from epredict.service.sessions.idempotency import Attempt
from epredict.service.sessions.views import session_view, unpack
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, sessions


class Request(NamedTuple):
    session_id: str
    predictor: Predictor
    act: Callable[[Change, SessionLog], None]
    warnings: list[Notice]
    attempt: Attempt | None


class _Draft(NamedTuple):
    session: Record
    change: Change
    values: Record
    reply: bytes


class SessionWriter:
    def __init__(self, database: Database, cache_bytes: int) -> None:
        self._database = database
        # Only sessions whose calibration must be replayed from their steps are worth keeping.
        self._replayed: ByteCache[OnlinePredictor] = ByteCache(cache_bytes)
        self._turns = KeyedLocks()

    def apply(self, request: Request) -> bytes:
        """Compute outside any write transaction. If another replica got in first, redo in one."""
        with self._turns[request.session_id], self._database.alone_with(request.session_id):
            with self._database.read() as connection:
                draft = self._draft(connection, request, lock=False)
            if isinstance(draft, bytes):
                return draft
            with self._database.write() as connection:
                while not _store(connection, draft, request.attempt):
                    draft = self._draft(connection, request, lock=True)
                    if isinstance(draft, bytes):
                        return draft
            if draft.values["state"]["calibration"] is None:
                online = draft.change.online
                self._replayed.put(request.session_id, online, online.predictor.engine.nbytes)
        if draft.change.issued_sets:
            count_set_sizes(np.concatenate(draft.change.issued_sets))
        return draft.reply

    def forget(self, session_id: str) -> None:
        self._replayed.pop(session_id)

    def _draft(self, connection: sa.Connection, request: Request, lock: bool) -> _Draft | bytes:
        session = records.get(connection, sessions, request.session_id, lock)
        if request.attempt and (reply := request.attempt.first_reply(connection)):
            return reply
        log = SessionLog(connection, session)
        online = self._resume(session, log, request.predictor)
        too_small = online.predictor.ceiling_notices(online.options.epsilon, online.options.rule)
        change = Change(online, session["step_count"])
        request.act(change, log)
        values = {
            "state": online.state(),
            "step_count": change.step_count,
            "alarm": online.watch.alarm_at is not None,
        }
        warnings = request.warnings + (too_small if change.new_steps else [])
        view = session_view(session | values)
        reply = orjson.dumps({"steps": change.reply_steps, "session": view, "warnings": warnings})
        return _Draft(session, change, values, reply)

    def _resume(self, session: Record, log: SessionLog, fitted: Predictor) -> OnlinePredictor:
        state = session["state"]
        options = SetOptions(session["epsilon"], session["set_rule"])
        if state["calibration"] is not None:
            return OnlinePredictor(fitted, options, state)
        # Resuming copies the cached engine, so a change that is never committed cannot reach it.
        cached = self._replayed.get(session["id"])
        known = cached.watch.count if cached else 0
        online = OnlinePredictor(
            fitted, options, state, cached.predictor.engine if cached else None
        )
        columns = ("cells", "label", "fold_scores")
        for batch in log.batches("count", known, online.watch.count, *columns):
            cells, labels, scores = ([step[name] for step in batch] for name in columns)
            online.replay(unpack(cells), fitted.schema.stored_labels(labels), unpack(scores).T)
        return online


def _store(connection: sa.Connection, draft: _Draft, attempt: Attempt | None) -> bool:
    log, change = SessionLog(connection, draft.session), draft.change
    if not log.advance(draft.session["version"], draft.values):
        return False
    log.add(change.new_steps)
    log.label(change.outcomes)
    if change.level_taken is not None:
        log.drop_outliers_up_to(change.level_taken)
    log.add_outliers(change.outliers)
    if attempt:
        attempt.keep(log, draft.reply)
    return True
