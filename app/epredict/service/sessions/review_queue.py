"""The steps that wait for a person, and lending them so that no two people get one."""

from datetime import UTC, datetime

import orjson
import sqlalchemy as sa

from epredict import workload
from epredict.predictors import Plan, SessionState, queued_steps
from epredict.service.catalog import Catalog
from epredict.service.explaining import add_reasons, admit_reasons
from epredict.service.sessions.finding import find_session
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SqlLog, StepFilter
from epredict.store.tables import Record, predictors, sessions, written_time


class ReviewQueue:
    def __init__(self, database: Database, catalog: Catalog, claim_seconds: float) -> None:
        self._database, self._catalog, self._claim_seconds = database, catalog, claim_seconds

    def page(self, reference: str, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, reference))
            numbers = log.matching(StepFilter(waiting=True), offset, limit)
            return _page(connection, log, numbers, self._now(connection))

    def claim(self, reference: str, reviewer: str, count: int, key: IdempotencyKey | None) -> bytes:
        with self._database.write() as connection:
            id = find_session(connection, reference)["id"]
            # The lock puts the claims of all replicas in one order.
            log = SqlLog(connection, records.get(connection, sessions, id, lock=True))
            if reply := key and key.first_reply(connection):
                return reply
            now = self._now(connection)
            numbers = log.claim(reviewer, count, now, now + self._claim_seconds)
            reply = orjson.dumps(_page(connection, log, numbers, now))
            if key:
                key.keep(log, reply)
        return reply

    def claim_with_reasons(
        self, reference: str, reviewer: str, count: int, key: IdempotencyKey | None
    ) -> bytes:
        """They come after the claim, so they hold no lock, and no kept reply needs them erased."""
        with self._database.read() as connection:
            session = find_session(connection, reference)
        admit_reasons(self._catalog.get(session["predictor_id"]).predictor, count)
        reply = orjson.loads(self.claim(session["id"], reviewer, count, key))
        with self._database.read() as connection:
            # A repeated claim may be from a session that had the name before.
            log = SqlLog(connection, find_session(connection, reply["session_id"]))
            add_reasons(
                reply["items"], self._catalog.get(log.record["predictor_id"]).predictor, log
            )
        return orjson.dumps(reply)

    def _now(self, connection: sa.Connection) -> float:
        return connection.execute(sa.select(self._database.clock())).scalar_one()


def _page(connection: sa.Connection, log: SqlLog, numbers: list[int], now: float) -> Record:
    workload.claim(log.text_length(numbers) // workload.BYTES_A_VALUE)
    items = list(queued_steps(log, numbers, "claimed_by", "claimed_until"))
    for item in items:
        if (item["claimed_until"] or 0) > now:
            item["claimed_until"] = written_time(datetime.fromtimestamp(item["claimed_until"], UTC))
        else:
            item["claimed_by"] = item["claimed_until"] = None
    total = SessionState.load(log.record["state"]).pending(log.record["step_count"])
    of_predictor = predictors.c.id == log.record["predictor_id"]
    plan = Plan(**connection.execute(sa.select(predictors.c.plan).where(of_predictor)).scalar_one())
    return {
        "session_id": log.record["id"],
        "label_column": plan.label_column,
        "output_columns": plan.features if plan.traits.reads_outputs else [],
        "items": items,
        "total": total,
    }
