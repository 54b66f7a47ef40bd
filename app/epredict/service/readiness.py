"""Whether this process can serve and fit just now."""

import shutil
import threading

from epredict import predictors
from epredict.errors import Unavailable
from epredict.store.files import storage_errors
from epredict.store.heartbeats import live_workers, probe_write
from epredict.store.orphans import claim_files
from epredict.store.storage import Storage

_LEAST_FREE_BYTES = 2**20


class Readiness:
    def __init__(self, storage: Storage, worker_timeout: float) -> None:
        self._storage, self._worker_timeout = storage, worker_timeout
        self._can_serve, self.compiled = threading.Event(), threading.Event()

    def compile(self) -> None:
        """A first start need not wait for the rest, since a request compiles what it lacks."""
        predictors.warm_up(only_defaults=True)
        self._can_serve.set()
        predictors.warm_up()
        self.compiled.set()

    def check_compiled(self) -> None:
        if not self._can_serve.is_set():
            raise Unavailable(
                "starting",
                "The prediction code is still being loaded, or on a first start compiled.",
            )

    def check(self) -> None:
        self.check_compiled()
        database, scratch = self._storage.database, self._storage.files.scratch
        with storage_errors():
            if shutil.disk_usage(scratch.folder).free < _LEAST_FREE_BYTES:
                raise Unavailable("storage_unavailable", "The disk is full. Free some space.")
            with scratch.path() as probe:
                probe.write_bytes(bytes(4096))
            claim_files(self._storage)
        with database.write() as connection:
            probe_write(connection)
            workers = live_workers(database, connection, self._worker_timeout)
        if not workers:
            raise Unavailable("no_worker", "No fit worker is running. Start `epredict worker`.")
