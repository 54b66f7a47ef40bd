"""Applying one change to a session: whole or not at all, and in one order across all processes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import orjson
import sqlalchemy as sa

from epredict.cancellation import stop_if_abandoned
from epredict.predictors import Action, Predictor, Replayed, Session, Writes, work_out_together
from epredict.service.cache import ByteCache
from epredict.service.locks import KeyedLocks
from epredict.service.metrics import count_issued_sets
from epredict.service.sessions.idempotency import IdempotencyKey, first_replies
from epredict.service.sessions.queries import with_identity
from epredict.service.webhooks import Webhooks
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SqlLog
from epredict.store.tables import Record, now, sessions

# Gives new bodies for some of the replies that a log keeps.
_Revise = Callable[[SqlLog], dict[str, bytes]]


class _Revision(NamedTuple):
    revise: _Revise
    bodies: dict[str, bytes]
    replies_seen: int

    def as_of(self, log: SqlLog) -> dict[str, bytes]:
        """A claim keeps a reply without changing the record, so one may have come since."""
        return self.bodies if log.count_replies() == self.replies_seen else self.revise(log)


class _Draft(NamedTuple):
    record: Record
    writes: Writes
    revision: _Revision | None
    replies: list[bytes]
    replayed: Replayed | None


class SessionTransactions:
    def __init__(self, database: Database, webhooks: Webhooks, cache_bytes: int) -> None:
        self._database, self._webhooks = database, webhooks
        # Only sessions whose calibration must be replayed from their steps are worth keeping.
        self._replayed: ByteCache[Replayed] = ByteCache(cache_bytes)
        self._turns = KeyedLocks()

    def apply(
        self,
        id: str,
        fitted: Predictor,
        actions: Sequence[Action],
        keys: Sequence[IdempotencyKey | None],
        revise: _Revise | None = None,
    ) -> Sequence[bytes | None]:
        """Compute outside any write transaction. If another replica got in first, redo in one.

        Each action gets a reply. But if any is a repeat, nothing is done, and only those get one.
        """

        def drafted(log: SqlLog) -> _Draft:
            session = Session(fitted, log, self._replayed.get(id))
            replies, writes = work_out_together(actions, session, now())
            figures = orjson.dumps(with_identity(replies[0]["session"], log.record))
            bodies = [orjson.dumps(own | {"session": orjson.Fragment(figures)}) for own in replies]
            revision = _Revision(revise, revise(log), log.count_replies()) if revise else None
            return _Draft(log.record, writes, revision, bodies, session.replayed())

        with self._turns[id], self._database.alone_with(id):
            with self._database.read() as connection:
                if any(repeats := first_replies(connection, keys)):
                    return repeats
                draft = drafted(SqlLog(connection, records.get(connection, sessions, id)))
            stop_if_abandoned()
            with self._database.write() as connection:
                while not _store(connection, draft, keys):
                    record = records.get(connection, sessions, id, lock=True)
                    if any(repeats := first_replies(connection, keys)):
                        return repeats
                    draft = drafted(SqlLog(connection, record))
                self._webhooks.record(connection, draft.record, draft.writes.events)
            if draft.replayed:
                self._replayed.put(id, draft.replayed, draft.replayed.engine.nbytes)
        if fitted.plan.task == "classification":
            issued = (step["prediction"] for step in draft.writes.new_steps)
            count_issued_sets(prediction["prediction_set"] for prediction in issued)
        return draft.replies

    def forget(self, session_id: str) -> None:
        self._replayed.pop(session_id)

    def forget_deleted(self) -> None:
        for id in self._replayed.ids():
            with self._database.read() as connection:
                if not records.find(connection, sessions, id):
                    self.forget(id)


def _store(connection: sa.Connection, draft: _Draft, keys: Sequence[IdempotencyKey | None]) -> bool:
    log, writes = SqlLog(connection, draft.record), draft.writes
    if not log.advance(writes.record):
        return False
    if draft.revision:
        # First, since it reads the step as it was.
        log.replace_replies(draft.revision.as_of(log))
    log.add(writes.new_steps)
    log.update(writes.changed_steps)
    log.add_blocks(writes.blocks)
    if writes.recounted:
        log.replace_figures(*writes.recounted)
    log.replace_outliers(writes.level_taken, writes.outliers)
    log.keep_replies([(*key, reply) for key, reply in zip(keys, draft.replies, strict=True) if key])
    return True
