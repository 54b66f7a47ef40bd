"""Ready predictors held in memory, found by id or name with no query."""

import re
import threading
from typing import NamedTuple

import joblib
import sqlalchemy as sa

from epredict.errors import Conflict, InvalidInput, NotFound
from epredict.predictors import Predictor, StoredPredictor
from epredict.service.cache import ByteCache
from epredict.service.locks import KeyedLocks
from epredict.store import records
from epredict.store.storage import Storage
from epredict.store.tables import Record, predictors

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}")


class Loaded(NamedTuple):
    id: str
    name: str | None
    dataset_sha256: str
    predictor: Predictor


def check_name(name: str | None) -> None:
    if name is not None and records.ID.fullmatch(name):
        raise InvalidInput("invalid_name", "`name` must not have the form of an id.")


def find_predictor(connection: sa.Connection, reference: str) -> Record:
    """The predictor with that id, or the live one with that name."""
    if records.ID.fullmatch(reference):
        return records.get(connection, predictors, reference)
    if NAME.fullmatch(reference) and (record := records.holder_of(connection, reference)):
        return record
    raise NotFound(
        "predictor_not_found",
        f"No predictor has the id {reference[:100]!r}, and no ready, live one has that name. "
        "GET /v1/predictors lists them.",
    )


class Catalog:
    def __init__(self, storage: Storage, capacity: int) -> None:
        self._storage = storage
        self._cache: ByteCache[Loaded] = ByteCache(capacity)
        self._ids_by_name: dict[str, str] = {}
        self._version = -1
        self._changing, self._loading = threading.Lock(), KeyedLocks()

    def loaded(self, reference: str) -> Loaded | None:
        return self._cache.get(self._ids_by_name.get(reference, reference))

    def get(self, reference: str) -> Loaded:
        return self.loaded(reference) or self._load(reference)

    def refresh(self) -> None:
        """Forget deleted predictors, and what names meant, if any process has changed either."""
        with self._changing, self._storage.database.read() as connection:
            version = records.counters(connection)["catalog_version"]
            if version == self._version:
                return
            existing = set(connection.scalars(sa.select(predictors.c.id)))
            self._ids_by_name = {}
            for id in set(self._cache.ids()) - existing:
                self._cache.pop(id)
            self._version = version

    def _load(self, reference: str) -> Loaded:
        with self._storage.database.read() as connection:
            version = records.counters(connection)["catalog_version"]
            record = find_predictor(connection, reference)
        require_ready(record)
        with self._loading[record["id"]]:
            loaded = self._cache.get(record["id"]) or self._read(record)
            with self._changing:
                self._cache.put(loaded.id, loaded, loaded.predictor.nbytes)
                if reference != loaded.id:
                    self._ids_by_name[reference] = loaded.id
                # If a refresh overtook this load, the next one must look again.
                self._version = min(self._version, version)
        return loaded

    def _read(self, record: Record) -> Loaded:
        with self._storage.files.open(record["file"]) as path:
            predictor = Predictor.of(StoredPredictor(**joblib.load(path)))
        return Loaded(record["id"], record["name"], record["dataset_sha256"], predictor)


def require_ready(record: Record) -> None:
    if record["status"] == "failed":
        raise Conflict(
            "predictor_failed", f"The predictor's fit failed: {record['error']['detail']}"
        )
    if record["status"] != "ready":
        raise Conflict(
            "predictor_not_ready",
            f"The predictor is {record['status']}. Wait until its status is 'ready'.",
        )
