"""Asking for predictors, and keeping them."""

import sqlalchemy as sa

from epredict.errors import Busy, Conflict, NotFound
from epredict.message_format import counted
from epredict.predictors import PredictorSpec, make_plan
from epredict.service.catalog import NAME, Catalog, check_name, find_predictor
from epredict.service.datasets import Datasets
from epredict.service.jobs.queue import FitQueue
from epredict.service.summaries import predictor_view
from epredict.settings import Settings
from epredict.store import records
from epredict.store.storage import Storage
from epredict.store.tables import Record, datasets, predictors, sessions


class Predictors:
    def __init__(
        self, storage: Storage, settings: Settings, datasets: Datasets, catalog: Catalog
    ) -> None:
        self._database, self._files = storage.database, storage.files
        self._settings, self._datasets, self._catalog = settings, datasets, catalog
        self._queue = FitQueue(storage.database)

    def create(self, dataset_id: str, name: str | None, spec: PredictorSpec) -> Record:
        check_name(name)
        with self._datasets.table(self._datasets.record(dataset_id)) as table:
            planned = make_plan(spec, table, self._settings.max_labels)
        with self._database.write() as connection:
            dataset = records.get(connection, datasets, dataset_id, lock=True)
            self._require_room(connection)
            record = records.insert(
                connection,
                predictors,
                name=name,
                dataset_id=dataset_id,
                dataset_sha256=dataset["original_file"]["sha256"],
                status="queued",
                progress=0.0,
                fit_seconds=0.0,
                spec=spec.model_dump(include=set(PredictorSpec.model_fields)),
                plan=planned.plan.model_dump(),
                warnings=planned.warnings,
            )
            self._queue.enqueue(connection, record["id"])
        return predictor_view(record)

    def get(self, reference: str) -> Record:
        with self._database.read() as connection:
            record = find_predictor(connection, reference)
        if record["status"] == "ready":
            # Whoever has seen it ready may use its name at once.
            self._catalog.refresh()
        return predictor_view(record)

    def page(self, offset: int, limit: int, name: str | None) -> Record:
        where = []
        if name is not None:
            where.append(predictors.c.name == name if NAME.fullmatch(name) else sa.false())
        with self._database.read() as connection:
            found, total = records.page(connection, predictors, offset, limit, *where)
        return {"items": list(map(predictor_view, found)), "total": total}

    def delete(self, id: str) -> None:
        """A worker that is fitting the predictor sees that its record is gone, and stops."""
        with self._database.write() as connection:
            if not records.find(connection, predictors, id, lock=True):
                raise NotFound(
                    "predictor_not_found",
                    f"No predictor has the id {id[:100]!r}. Deleting takes an id, never a name.",
                )
            if count := records.count(connection, sessions, sessions.c.predictor_id == id):
                raise Conflict(
                    "predictor_in_use",
                    f"The predictor has {counted(count, 'session')} to delete first.",
                )
            records.delete(connection, predictors, id)
            records.increase(connection, catalog_version=1)
        self._files.discard(f"predictors/{id}")
        self._catalog.refresh()

    def close(self) -> None:
        self._queue.close()

    def _require_room(self, connection: sa.Connection) -> None:
        records.take_turn(connection)
        limit = self._settings.max_queued_fits
        if records.count(connection, predictors, records.UNFINISHED) >= limit:
            raise Busy("queue_full", f"{limit:,} fits are waiting or running. Try again shortly.")
