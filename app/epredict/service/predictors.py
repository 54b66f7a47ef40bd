"""Asking for predictors, and keeping them."""

from collections.abc import Sequence

import sqlalchemy as sa

from epredict.errors import Busy, Conflict, NotFound, Notice
from epredict.message_format import counted
from epredict.predictors import PredictorSpec, RefitSpec, make_plan
from epredict.service.catalog import NAME, Catalog, check_name, find_predictor, require_ready
from epredict.service.datasets import Datasets
from epredict.service.jobs.queue import FitQueue
from epredict.service.names import history_of, next_rank, settle_name, with_takeover
from epredict.service.sessions.idempotency import IdempotencyKey
from epredict.service.summaries import predictor_view
from epredict.settings import Settings
from epredict.store import records
from epredict.store.deleting import purge_hidden_sessions
from epredict.store.storage import Storage
from epredict.store.tables import Record, datasets, new_id, predictors, sessions


class Predictors:
    def __init__(
        self, storage: Storage, settings: Settings, datasets: Datasets, catalog: Catalog
    ) -> None:
        self._database, self._files = storage.database, storage.files
        self._settings, self._datasets, self._catalog = settings, datasets, catalog
        self._queue = FitQueue(storage.database)

    def create(
        self,
        dataset_id: str,
        name: str | None,
        spec: PredictorSpec,
        live: bool,
        origin: Record | None = None,
        notes: Sequence[Notice] = (),
        key: IdempotencyKey | None = None,
    ) -> Record:
        check_name(name)
        if earlier := self.asked_for_before(key):
            return earlier
        with self._datasets.table(self._datasets.record(dataset_id)) as table:
            plan, warnings = make_plan(spec, table, self._settings.max_labels)
        with self._database.write() as connection:
            dataset = records.get(connection, datasets, dataset_id, lock=True)
            records.take_turn(connection)
            holder = records.holder_of(connection, name)
            # A repeat may have overtaken this request.
            if id := key and key.first_predictor(connection):
                return predictor_view(records.get(connection, predictors, id), holder)
            self._require_room(connection)
            record = records.insert(
                connection,
                predictors,
                id=key.new_predictor_id() if key else new_id("pr"),
                name=name,
                dataset_id=dataset_id,
                dataset_sha256=dataset["original_file"]["sha256"],
                status="queued",
                progress=0.0,
                fit_seconds=0.0,
                spec=spec.model_dump(include=set(RefitSpec.model_fields)),
                plan=plan.model_dump(),
                warnings=warnings,
                rank=next_rank(connection, name) if live else None,
                origin=origin,
                notes=with_takeover(notes, holder if live else None, plan.model_dump()),
            )
            self._queue.enqueue(connection, record["id"])
        return predictor_view(record, holder)

    def asked_for_before(self, key: IdempotencyKey | None) -> Record | None:
        if key is None:
            return None
        with self._database.read() as connection:
            id = key.first_predictor(connection)
        return self.get(id) if id else None

    def get(self, reference: str) -> Record:
        with self._database.read() as connection:
            record = find_predictor(connection, reference)
            holder = records.holder_of(connection, record["name"])
        if record["status"] == "ready":
            # Whoever has seen it ready may use its name at once.
            self._catalog.refresh()
        return predictor_view(record, holder)

    def page(self, offset: int, limit: int, name: str | None) -> Record:
        where = []
        if name is not None:
            where.append(predictors.c.name == name if NAME.fullmatch(name) else sa.false())
        with self._database.read() as connection:
            found, total = records.page(connection, predictors, offset, limit, *where)
            holders = {
                own: records.holder_of(connection, own) for own in {r["name"] for r in found}
            }
        return {"items": [predictor_view(r, holders[r["name"]]) for r in found], "total": total}

    def promote(self, reference: str) -> Record:
        with self._database.write() as connection:
            # A predictor is locked before the turn is taken, as a deletion does it.
            record = records.get(
                connection, predictors, find_predictor(connection, reference)["id"], lock=True
            )
            require_ready(record)
            name = _name_of(record)
            records.increase(connection, catalog_version=1)
            earlier, ranked = (
                records.holder_of(connection, name),
                {"rank": next_rank(connection, name)},
            )
            connection.execute(predictors.update().where(predictors.c.id == record["id"]), ranked)
            settle_name(connection, name, "promoted")
        self._catalog.refresh()
        if earlier and earlier["id"] != record["id"]:
            record["notes"] = with_takeover(record["notes"], earlier, record["plan"])
        return predictor_view(record, record)

    def history(self, reference: str, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            return history_of(
                connection, _name_of(find_predictor(connection, reference)), offset, limit
            )

    def delete(self, id: str) -> None:
        """A worker that is fitting the predictor sees that its record is gone, and stops."""
        if records.ID.fullmatch(id):
            purge_hidden_sessions(self._database, sessions.c.predictor_id == id)
        with self._database.write() as connection:
            if not (record := records.find(connection, predictors, id, lock=True)):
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
            settle_name(connection, record["name"], "deleted")
        self._files.discard(f"predictors/{id}")
        self._catalog.refresh()

    def close(self) -> None:
        self._queue.close()

    def _require_room(self, connection: sa.Connection) -> None:
        limit = self._settings.max_queued_fits
        if records.count(connection, predictors, records.UNFINISHED) >= limit:
            raise Busy("queue_full", f"{limit:,} fits are waiting or running. Try again shortly.")


def _name_of(record: Record) -> str:
    if record["name"] is None:
        raise Conflict(
            "predictor_has_no_name",
            "The predictor has no name. To give it one, import its file with a `name`.",
        )
    return str(record["name"])
