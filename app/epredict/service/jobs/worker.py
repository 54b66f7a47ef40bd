"""A fit worker: takes fits and folds from the queue until it is told to stop."""

import itertools
import logging
import os
import secrets
import signal
import threading
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from dbos import DBOS
from filelock import FileLock, Timeout

from epredict.cores import CORES, MEMORY_LIMIT
from epredict.service.background import repeat, when_parent_dies
from epredict.service.jobs.connections import connection_config
from epredict.service.jobs.fit_processes import start_fit_processes
from epredict.service.jobs.fits import Fits
from epredict.service.jobs.queue import APPLICATION, FITS, FOLDS, WORKFLOW_VERSION
from epredict.service.jobs.recovery import Recovery
from epredict.service.jobs.workflows import register_workflows
from epredict.settings import Settings
from epredict.store.files import storage_errors
from epredict.store.orphans import sweep_orphans
from epredict.store.storage import Storage

_log = logging.getLogger(__name__)

# A container needs about so much for each fit process, with its share of the server's own.
_BYTES_A_PROCESS = 2**30


def run_worker(settings: Settings, warm_up_delay: float = 0.0) -> NoReturn:
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    when_parent_dies(lambda: os._exit(1))
    storage = Storage.open(settings)
    worker_id, _held = _claim_identity(settings.data_dir / "workers")
    # One more than the cores, so that the last of five folds does not run alone on two.
    count = settings.fit_processes or int(
        min(CORES + 1, 8, max(1, MEMORY_LIMIT / _BYTES_A_PROCESS))
    )
    fits = Fits(storage, settings, start_fit_processes(count, warm_up_delay))
    timeout = settings.worker_timeout_seconds
    recovery = Recovery(storage.database, fits, worker_id, timeout)
    repeat(recovery.beat, timeout / 5, stop)
    _launch(storage, fits, worker_id, count)
    repeat(recovery.take_over, min(1.0, timeout / 5), stop)
    repeat(
        lambda: _sweep(storage, settings, recovery), min(60.0, settings.orphan_age_seconds), stop
    )
    _log.info("The fit worker %s is running.", worker_id)
    stop.wait()
    # In a thread, because DBOS waits for ever on a database that is away.
    leaving = threading.Thread(target=recovery.hand_back, daemon=True)
    leaving.start()
    leaving.join(3)
    # Leaving at once is safe: unfinished steps are recovered, and the children follow.
    os._exit(0)


def _claim_identity(folder: Path) -> tuple[str, FileLock]:
    """An id that no running worker has, and that a restart gets again, to resume its own work."""
    folder.mkdir(exist_ok=True)
    for slot in itertools.count():
        lock, record = FileLock(folder / f"{slot}.lock"), folder / f"{slot}.id"
        with suppress(Timeout):
            lock.acquire(blocking=False)
            if not record.exists() or not record.read_text():
                record.write_text(secrets.token_hex(8))
            return record.read_text(), lock
    raise AssertionError("unreachable")


def _launch(storage: Storage, fits: Fits, worker_id: str, process_count: int) -> None:
    DBOS(
        config={
            "name": APPLICATION,
            "application_version": WORKFLOW_VERSION,
            "executor_id": worker_id,
            "log_level": "WARNING",
            "run_migrations": False,
            **connection_config(storage.database),
        }
    )
    register_workflows(fits)
    DBOS.launch()
    DBOS.register_queue(FITS, worker_concurrency=2, polling_interval_sec=0.1)
    DBOS.register_queue(FOLDS, worker_concurrency=process_count, polling_interval_sec=0.3)


def _sweep(storage: Storage, settings: Settings, recovery: Recovery) -> None:
    recovery.forget_finished(settings.orphan_age_seconds)
    with storage_errors():
        sweep_orphans(storage, settings.orphan_age_seconds)
