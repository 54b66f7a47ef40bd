"""Starting, feeding and deleting sessions. Replies are bytes, since a repeat gets the same ones."""

import secrets
from typing import Any

import orjson

from epredict.errors import InvalidInput
from epredict.predictors.online import OnlinePredictor
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor
from epredict.predictors.schema import Rows
from epredict.service.catalog import Catalog, Loaded
from epredict.service.inputs import Inputs, RowSource
from epredict.service.sessions.idempotency import Attempt
from epredict.service.sessions.views import session_view
from epredict.service.sessions.writer import Request, SessionWriter
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import predictors, sessions
from epredict.tables import Table


class SessionWrites:
    def __init__(
        self,
        database: Database,
        catalog: Catalog,
        inputs: Inputs,
        cache_bytes: int,
    ) -> None:
        self._database, self._catalog = database, catalog
        self._inputs = inputs
        self._writer = SessionWriter(database, cache_bytes)

    def create(
        self,
        reference: str,
        options: SetOptions,
        cap: float,
        delta: float,
        seed: int | None,
        attempt: Attempt | None,
    ) -> bytes:
        loaded = self._catalog.get(reference)
        seed = secrets.randbits(32) if seed is None else seed
        state = OnlinePredictor.begin(loaded.predictor, options, cap, delta, seed).state()
        with self._database.write() as connection:
            records.get(connection, predictors, loaded.id, lock=True)
            if attempt:
                records.take_turn(connection)
                if reply := attempt.first_reply(connection):
                    return reply
            session = records.insert(
                connection,
                sessions,
                predictor_id=loaded.id,
                epsilon=options.epsilon,
                set_rule=options.rule,
                version=0,
                step_count=0,
                alarm=False,
                state=state,
            )
            reply = orjson.dumps(session_view(session))
            if attempt:
                attempt.keep(SessionLog(connection, session), reply)
        return reply

    def add_steps(self, id: str, source: RowSource, attempt: Attempt | None) -> bytes:
        if isinstance(loaded := self._begin(id, attempt), bytes):
            return loaded
        predictor = loaded.predictor
        with self._inputs.open(source, predictor) as rows:
            cells, given = predictor.schema.read(rows), _as_given(rows)
        warnings = cells.warnings + predictor.overlap_notices(
            cells.matrix, self._inputs.is_training_file(source, loaded)
        )
        request = Request(
            id, predictor, lambda change, _: change.issue(given, cells), warnings, attempt
        )
        return self._writer.apply(request)

    def observe(self, id: str, source: RowSource, attempt: Attempt | None) -> bytes:
        if isinstance(loaded := self._begin(id, attempt), bytes):
            return loaded
        predictor, schema = loaded.predictor, loaded.predictor.schema
        with self._inputs.open(source, predictor) as rows:
            cells, labels, given = schema.read(rows), schema.read_labels(rows), _as_given(rows)
        schema.require_labels(labels)
        warnings = cells.warnings + predictor.overlap_notices(
            cells.matrix, self._inputs.is_training_file(source, loaded)
        )
        warnings += schema.unknown_label_notices(labels, whole_file=source.rows is None)
        return self._writer.apply(
            Request(
                id,
                predictor,
                lambda change, log: change.observe(log, given, cells, labels),
                warnings,
                attempt,
            )
        )

    def add_labels(self, id: str, given: list[tuple[int, Any]], attempt: Attempt | None) -> bytes:
        if isinstance(loaded := self._begin(id, attempt), bytes):
            return loaded
        predictor: Predictor = loaded.predictor
        self._inputs.check_size(len(given), predictor)
        steps = [step for step, _ in given]
        labels = predictor.schema.labels_from([label for _, label in given])
        if (labels.codes < 0).any():
            step = steps[int((labels.codes < 0).argmax())]
            raise InvalidInput("missing_label", f"The label for step {step} is blank.")
        warnings = predictor.schema.unknown_label_notices(labels, whole_file=False)
        return self._writer.apply(
            Request(
                id,
                predictor,
                lambda change, log: change.label(log, steps, labels),
                warnings,
                attempt,
            )
        )

    def delete(self, id: str) -> None:
        with self._database.write() as connection:
            records.get(connection, sessions, id, lock=True)
            records.delete(connection, sessions, id)
        self._writer.forget(id)

    def _begin(self, id: str, attempt: Attempt | None) -> Loaded | bytes:
        """The session's predictor, or the first reply if this request is a repeat."""
        with self._database.read() as connection:
            predictor_id = records.get(connection, sessions, id)["predictor_id"]
            reply = attempt and attempt.first_reply(connection)
        return reply or self._catalog.get(predictor_id)


def _as_given(rows: Rows) -> list[Any]:
    return rows.rows() if isinstance(rows, Table) else list(rows)
