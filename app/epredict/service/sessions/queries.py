"""Reading sessions, and turning one back into training data."""

from collections.abc import Generator, Iterator

import numpy as np
import orjson

from epredict import workload
from epredict.errors import Conflict, InvalidInput
from epredict.predictors import (
    Period,
    Predictor,
    SessionState,
    audit_records,
    figures_after,
    in_batches,
    report_by,
    require_policy,
    session_figures,
    stored_rows,
)
from epredict.service.catalog import Catalog, find_predictor
from epredict.service.datasets import Datasets
from epredict.service.sessions.csv_exports import steps_csv
from epredict.service.sessions.finding import find_session
from epredict.store import records
from epredict.store.database import Database
from epredict.store.events import events_of
from epredict.store.steps import SqlLog, StepFilter
from epredict.store.tables import Record, sessions
from epredict.tables import EncodedRows, ReadOptions, match_names

_MANY, _WEIGHT_OF_A_STEP = 2**62, 50


class SessionQueries:
    def __init__(self, database: Database, catalog: Catalog, datasets: Datasets) -> None:
        self._database, self._catalog, self._datasets = database, catalog, datasets

    def get(self, id: str) -> Record:
        with self._database.read() as connection:
            return session_view(find_session(connection, id))

    def page(self, offset: int, limit: int, predictor: str | None) -> Record:
        with self._database.read() as connection:
            where = []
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

    def steps(self, id: str, wanted: StepFilter, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, id))
            numbers = _numbers(log, wanted, offset, limit)
            workload.claim(log.text_length(numbers) // workload.BYTES_A_VALUE)
            total = (
                log.count_matching(wanted) if wanted != StepFilter() else log.record["step_count"]
            )
            return {"items": list(_audit_records(log, numbers)), "total": total}

    def steps_as_csv(
        self, id: str, wanted: StepFilter, offset: int, limit: int | None
    ) -> Generator[bytes, None, None]:
        """In parts, all from one moment."""
        with self._database.read() as connection:
            log = SqlLog(connection, find_session(connection, id))
            workload.claim(min(log.record["step_count"], limit or _MANY) * _WEIGHT_OF_A_STEP)
            numbers = _numbers(log, wanted, offset, limit)
            workload.claim(log.text_length(numbers) // workload.BYTES_A_VALUE)
            yield from steps_csv(_audit_records(log, numbers))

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

    def to_dataset(self, id: str, after: int) -> Record:
        """A dataset of the rows whose labels came after the first `after`."""
        session = self.get(id)
        id = session["id"]
        if session["count"] <= after and (after or not session["repeats"]):
            raise Conflict(
                "no_labelled_rows",
                f"The session has {session['count']:,} labels, so none comes after the first "
                f"{after:,}. Send labels first, or lower `after`.",
            )
        predictor = self._catalog.get(session["predictor_id"]).predictor
        types = {column.name: column.kind for column in predictor.schema.reader.types}
        with self._datasets.incoming() as path:
            with path.open("wb") as file:
                file.writelines(self._labelled_lines(id, after, session["count"], predictor))
            if not path.stat().st_size:
                raise Conflict("no_labelled_rows", "All of those steps were erased.")
            kind = predictor.task.label_kind
            options = ReadOptions(types=types | {predictor.plan.label_column: kind})
            return self._datasets.create(path, options, f"session {id}")

    def _labelled_lines(
        self, id: str, after: int, last: int, predictor: Predictor
    ) -> Iterator[bytes]:
        """JSON Lines of the predictor's own columns, as it understood them."""
        plan = predictor.plan
        carried = [n for n in (plan.entity_column, plan.time_column) if n and n not in plan.columns]
        with self._database.read() as connection:
            session = records.get(connection, sessions, id)
            columns = ["cells", "unseen", "label", *["row"] * bool(carried)]
            log = SqlLog(connection, session)
            steps = log.having("count", range(after + 1, last + 1), *columns)
            if plan.entity_column is not None:
                steps = _with_repeats(log, after, columns)
            for batch in in_batches(step for step in steps if step["label"] is not None):
                stored = stored_rows(batch)
                rows = predictor.schema.reader.as_rows(EncodedRows(stored.matrix, stored.texts))
                for row, step in zip(rows, batch, strict=True):
                    given = step.get("row", {})
                    names = zip(carried, match_names(carried, given), strict=True)
                    row |= {name: given.get(own) for name, own in names}
                    yield orjson.dumps(row | {plan.label_column: step["label"]}) + b"\n"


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


def _audit_records(log: SqlLog, numbers: list[int] | range) -> Iterator[Record]:
    return (
        own | {"predictor_id": log.record["predictor_id"]} for own in audit_records(log, numbers)
    )


def _with_repeats(log: SqlLog, after: int, columns: list[str]) -> Iterator[Record]:
    """In step order. A new fit can train on an entity's later rows too."""
    numbers = range(1, log.record["step_count"] + 1)
    for step in log.having("step", numbers, "count", "repeat_after", "decided", *columns):
        # With a policy, the other labels are mostly those of hard rows.
        if step["decided"] and not step["decided"]["sampled"]:
            continue
        if step["label"] is not None and (step["count"] or step["repeat_after"] + 1) > after:
            yield step
