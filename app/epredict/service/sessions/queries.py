"""Reading sessions, and turning one back into training data."""

from collections.abc import Iterator

import numpy as np
import orjson

from epredict import workload
from epredict.errors import Conflict
from epredict.predictors import (
    Predictor,
    SessionState,
    figures_after,
    in_batches,
    read_ids,
    session_figures,
    stored_rows,
    unpack,
)
from epredict.service.catalog import Catalog, find_predictor
from epredict.service.datasets import Datasets
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SqlLog
from epredict.store.tables import Record, sessions
from epredict.tables import EncodedRows, ReadOptions, match_names

_AUDIT = ("step", "issued_at", "row", "prediction", "label", "labelled_at", "count", "e_value")


class SessionQueries:
    def __init__(self, database: Database, catalog: Catalog, datasets: Datasets) -> None:
        self._database, self._catalog, self._datasets = database, catalog, datasets

    def get(self, id: str) -> Record:
        with self._database.read() as connection:
            return session_view(records.get(connection, sessions, id))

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
            session = records.get(connection, sessions, id)
            count = SessionState.load(session["state"]).totals.count
            counts = list(range(offset + 1, min(offset + limit, count) + 1))
            if points is not None:
                spread = np.linspace(count, 1, min(points, count)).round().astype(int)
                counts = sorted(set(spread.tolist()))
            return {"items": figures_after(SqlLog(connection, session), counts), "total": count}

    def steps(self, id: str, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            session = records.get(connection, sessions, id)
            last = min(offset + limit, session["step_count"])
            log = SqlLog(connection, session)
            workload.claim(log.text_length(offset, last) // workload.BYTES_A_VALUE)
            numbers = range(offset + 1, last + 1)
            items = list(log.having("step", numbers, *_AUDIT, "fold_e_values", "erased_at"))
        id_column = SessionState.load(session["state"]).id_column
        for item in items:
            if id_column is not None and item["erased_at"] is None:
                item["id"] = read_ids([item["row"]], [id_column])[id_column][0]
            item["fold_e_values"] = (
                item["fold_e_values"] and unpack([item["fold_e_values"]])[0].tolist()
            )
        return {"items": items, "total": session["step_count"]}

    def to_dataset(self, id: str, after: int) -> Record:
        """A dataset of the rows whose labels came after the first `after`."""
        session = self.get(id)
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
    return {name: record[name] for name in ("id", "predictor_id", "created_at")} | figures


def _with_repeats(log: SqlLog, after: int, columns: list[str]) -> Iterator[Record]:
    """In step order. A new fit can train on an entity's later rows too."""
    numbers = range(1, log.record["step_count"] + 1)
    for step in log.having("step", numbers, "count", "repeat_after", *columns):
        if step["label"] is not None and (step["count"] or step["repeat_after"] + 1) > after:
            yield step
