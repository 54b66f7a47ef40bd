"""Reading sessions, and turning one back into training data."""

from collections.abc import Iterator

import numpy as np
import orjson

from epredict import workload
from epredict.errors import Conflict
from epredict.predictors import Predictor, SessionState, read_ids
from epredict.service.catalog import Catalog, find_predictor
from epredict.service.datasets import Datasets
from epredict.service.sessions.views import bounds_at, session_view, stored_rows, unpack
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, sessions
from epredict.tables import EncodedRows, Kind, ReadOptions, match_names

_FIGURES = (
    "count",
    "step",
    "e_value",
    "average",
    "capped_average",
    "error_rate",
    "log10_martingale",
)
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
            totals = (state := SessionState.load(session["state"])).totals
            counts = list(range(offset + 1, min(offset + limit, totals.count) + 1))
            if points is not None:
                spread = np.linspace(totals.count, 1, min(points, totals.count)).round().astype(int)
                counts = sorted(set(spread.tolist()))
            issued = ["prediction"] * (session["set_rule"] == "adaptive")
            items = list(
                SessionLog(connection, session).having("count", counts, *_FIGURES, *issued)
            )
        last_bounded = totals.count if state.withdrawn_at is None else state.withdrawn_at
        for item in items:
            if issued:
                item["set_threshold"] = item.pop("prediction")["set_threshold"]
            item["bounds"] = bounds_at(item["count"], totals, item["count"] <= last_bounded)
            item["alarm"] = totals.alarm_at is not None and item["count"] >= totals.alarm_at
        return {"items": items, "total": totals.count}

    def steps(self, id: str, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            session = records.get(connection, sessions, id)
            last = min(offset + limit, session["step_count"])
            log = SessionLog(connection, session)
            workload.claim(log.text_length(offset, last) // workload.BYTES_A_VALUE)
            batches = log.batches("step", offset, last, *_AUDIT, "fold_e_values", "erased_at")
            items = [step for batch in batches for step in batch]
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
            kind: Kind = "number" if predictor.plan.task == "regression" else "category"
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
            log = SessionLog(connection, session)
            batches = log.batches("count", after, last, *columns)
            if plan.entity_column is not None:
                batches = _with_repeats(log, after, session["step_count"], columns)
            whole = ([step for step in batch if step["label"] is not None] for batch in batches)
            for batch in filter(None, whole):
                stored = stored_rows(batch)
                rows = predictor.schema.reader.as_rows(EncodedRows(stored.matrix, stored.texts))
                for row, step in zip(rows, batch, strict=True):
                    given = step.get("row", {})
                    names = zip(carried, match_names(carried, given), strict=True)
                    row |= {name: given.get(own) for name, own in names}
                    yield orjson.dumps(row | {plan.label_column: step["label"]}) + b"\n"


def _with_repeats(
    log: SessionLog, after: int, step_count: int, columns: list[str]
) -> Iterator[list[Record]]:
    """In step order. A new fit can train on an entity's later rows too."""
    for batch in log.batches("step", 0, step_count, "count", "repeat_after", *columns):
        labelled = (step for step in batch if step["label"] is not None)
        if later := [s for s in labelled if (s["count"] or s["repeat_after"] + 1) > after]:
            yield later
