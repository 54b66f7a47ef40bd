"""Reading sessions."""

from collections.abc import Generator, Iterable

import numpy as np

from epredict import workload
from epredict.errors import InvalidInput
from epredict.predictors import (
    Period,
    SessionState,
    audit_records,
    figures_after,
    report_by,
    require_policy,
    session_figures,
)
from epredict.service.catalog import Catalog, find_predictor
from epredict.service.explaining import add_reasons, admit_reasons
from epredict.service.sessions.csv_exports import steps_csv
from epredict.service.sessions.finding import find_session
from epredict.store import records
from epredict.store.database import Database
from epredict.store.deleting import IS_HIDDEN
from epredict.store.events import events_of
from epredict.store.steps import SqlLog, StepFilter
from epredict.store.tables import Record, sessions

_MANY, _WEIGHT_OF_A_STEP = 2**62, 50


class SessionQueries:
    def __init__(self, database: Database, catalog: Catalog) -> None:
        self._database, self._catalog = database, catalog

    def get(self, id: str) -> Record:
        with self._database.read() as connection:
            return session_view(find_session(connection, id))

    def page(self, offset: int, limit: int, predictor: str | None) -> Record:
        with self._database.read() as connection:
            where = [~IS_HIDDEN]
            if predictor is not None:
                where.append(sessions.c.predictor_id == find_predictor(connection, predictor)["id"])
            found, total = records.page(connection, sessions, offset, limit, *where)
        return {"items": list(map(session_view, found)), "total": total}

    def history(self, id: str, offset: int, limit: int, points: int | None) -> Record:
        """The figures after each label: a page of them, or `points` spread over all."""
        with self._database.read() as connection:
            session = find_session(connection, id)
            count = SessionState.load(session["state"]).totals.count
            counts = list(range(offset + 1, min(offset + limit, count) + 1))
            if points is not None:
                spread = np.linspace(count, 1, min(points, count)).round().astype(int)
                counts = sorted(set(spread.tolist()))
            return {"items": figures_after(SqlLog(connection, session), counts), "total": count}

    def steps(self, id: str, wanted: StepFilter, offset: int, limit: int, explain: bool) -> Record:
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, id))
            numbers = _numbers(log, wanted, offset, limit)
            workload.claim(log.text_length(numbers) // workload.BYTES_A_VALUE)
            total = (
                log.count_matching(wanted) if wanted != StepFilter() else log.record["step_count"]
            )
            return {"items": list(self._records(log, numbers, explain)), "total": total}

    def steps_as_csv(
        self, id: str, wanted: StepFilter, offset: int, limit: int | None, explain: bool
    ) -> Generator[bytes, None, None]:
        """In parts, all from one moment."""
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, id))
            workload.claim(min(log.record["step_count"], limit or _MANY) * _WEIGHT_OF_A_STEP)
            numbers = _numbers(log, wanted, offset, limit)
            workload.claim(log.text_length(numbers) // workload.BYTES_A_VALUE)
            yield from steps_csv(self._records(log, numbers, explain), explain)

    def report(self, id: str, period: Period) -> Record:
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, id))
            automation = require_policy(SessionState.load(log.record["state"]))
            # Its rows are added up by the database, and each period's lanes here.
            workload.claim(log.record["step_count"] * 5)
            items = report_by(period, automation, log)
        guarantee = session_figures(log.record)["automation"]["guarantee"]
        return {"by": period, "guarantee": guarantee, "items": items, "total": len(items)}

    def events(self, id: str, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            session = find_session(connection, id)
            items = events_of(connection, session, offset, limit)
        return {"items": items, "total": SessionState.load(session["state"]).events}

    def _records(self, log: SqlLog, numbers: list[int] | range, explain: bool) -> Iterable[Record]:
        id = log.record["predictor_id"]
        steps = (own | {"predictor_id": id} for own in audit_records(log, numbers))
        if not explain:
            return steps
        admit_reasons(predictor := self._catalog.get(id).predictor, len(numbers))
        add_reasons(explained := list(steps), predictor, log)
        return explained


def session_view(record: Record) -> Record:
    return with_identity(session_figures(record), record)


def with_identity(figures: Record, record: Record) -> Record:
    identity = {name: record[name] for name in ("id", "predictor_id", "created_at", "name")}
    return identity | {"private": record["owner"] is not None} | figures


def _numbers(log: SqlLog, wanted: StepFilter, offset: int, limit: int | None) -> list[int] | range:
    state = SessionState.load(log.record["state"])
    if wanted.row_id is not None and state.id_column is None:
        raise InvalidInput("no_id_column", "This session has no `id_column` to find a step by.")
    if wanted.decision is not None:
        require_policy(state)
    if wanted != StepFilter():
        return log.matching(wanted, offset, limit)
    return range(offset + 1, min(offset + (limit or _MANY), log.record["step_count"]) + 1)
