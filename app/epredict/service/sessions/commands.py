"""Starting, feeding and deleting sessions. Replies are bytes, since a repeat gets the same ones."""

import secrets
from collections.abc import Callable
from functools import partial
from typing import Any

import orjson

from epredict.errors import InvalidInput
from epredict.predictors import Session, SetOptions
from epredict.service.catalog import Catalog, Loaded
from epredict.service.inputs import Inputs, RowSource
from epredict.service.sessions import changes
from epredict.service.sessions.idempotency import Attempt
from epredict.service.sessions.transaction import SessionTransactions
from epredict.service.sessions.views import session_view
from epredict.store import records
from epredict.store.database import Database
from epredict.store.steps import SessionLog
from epredict.store.tables import predictors, sessions
from epredict.tables import Rows, Table


class SessionCommands:
    def __init__(
        self, database: Database, catalog: Catalog, inputs: Inputs, cache_bytes: int
    ) -> None:
        self._database, self._catalog, self._inputs = database, catalog, inputs
        self._transactions = SessionTransactions(database, cache_bytes)

    def create(
        self,
        reference: str,
        options: SetOptions,
        cap: float,
        delta: float,
        seed: int | None,
        attempt: Attempt | None,
    ) -> bytes:
        loaded, seed = self._catalog.get(reference), secrets.randbits(32) if seed is None else seed
        state = Session.begin(loaded.predictor, options, cap, delta, seed).state()
        with self._database.write() as connection:
            records.get(connection, predictors, loaded.id, lock=True)
            if attempt:
                records.take_turn(connection)
                if reply := attempt.first_reply(connection):
                    return reply
            record = records.insert(
                connection,
                sessions,
                predictor_id=loaded.id,
                epsilon=options.epsilon,
                set_rule=options.rule,
                version=0,
                step_count=0,
                alarm=False,
                state=state.dump(),
            )
            reply = orjson.dumps(session_view(record))
            if attempt:
                attempt.keep(SessionLog(connection, record), reply)
        return reply

    def add_steps(self, id: str, source: RowSource, attempt: Attempt | None) -> bytes:
        def read(loaded: Loaded) -> changes.Action:
            with self._inputs.open(source, loaded.predictor) as rows:
                batch = loaded.predictor.read(rows, self._inputs.is_training_file(source, loaded))
                return partial(changes.issue, batch, _as_given(rows))

        return self._write(id, attempt, read)

    def observe(self, id: str, source: RowSource, attempt: Attempt | None) -> bytes:
        def read(loaded: Loaded) -> changes.Action:
            predictor = loaded.predictor
            with self._inputs.open(source, predictor) as rows:
                batch = predictor.read(rows, self._inputs.is_training_file(source, loaded))
                labels, given = predictor.target.read_labels(rows), _as_given(rows)
            if not labels.present.all():
                row, column = labels.present.argmin() + 1, predictor.plan.label_column
                raise InvalidInput("missing_label", f"Row {row} has no label in {column!r}.")
            batch.labels = labels
            batch.warnings += predictor.target.label_notices(labels, whole_file=source.rows is None)
            return partial(changes.observe, batch, given)

        return self._write(id, attempt, read)

    def add_labels(self, id: str, given: list[tuple[int, Any]], attempt: Attempt | None) -> bytes:
        def read(loaded: Loaded) -> changes.Action:
            self._inputs.check_size(len(given), loaded.predictor)
            target, column = loaded.predictor.target, loaded.predictor.plan.label_column
            steps, labels = (
                [step for step, _ in given],
                target.read_labels([{column: label} for _, label in given]),
            )
            if not labels.present.all():
                step = steps[labels.present.argmin()]
                raise InvalidInput("missing_label", f"The label for step {step} is blank.")
            return partial(changes.label, steps, labels)

        return self._write(id, attempt, read)

    def delete(self, id: str) -> None:
        with self._database.write() as connection:
            records.get(connection, sessions, id, lock=True)
            records.delete(connection, sessions, id)
        self._transactions.forget(id)

    def _write(
        self, id: str, attempt: Attempt | None, read: Callable[[Loaded], changes.Action]
    ) -> bytes:
        with self._database.read() as connection:
            predictor_id = records.get(connection, sessions, id)["predictor_id"]
            # Before the request is read, since its dataset may be gone by now.
            if reply := attempt and attempt.first_reply(connection):
                return reply
        loaded = self._catalog.get(predictor_id)
        return self._transactions.apply(id, loaded.predictor, read(loaded), attempt)


def _as_given(rows: Rows) -> list[Any]:
    return rows.rows() if isinstance(rows, Table) else list(rows)
