"""The fit worker that `epredict serve` keeps running beside itself."""

import logging
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

from epredict.errors import EpredictError
from epredict.service.background import SPAWN, set_up_process
from epredict.settings import Settings

_log = logging.getLogger(__name__)

_WARM_UP_DELAY = 2.5


@contextmanager
def embedded_worker(settings: Settings) -> Iterator[None]:
    stopping, changing = threading.Event(), threading.Lock()
    current = [_start(settings)]

    def restart_when_dead() -> None:
        while True:
            current[0].join()
            if stopping.wait(1):
                return
            _log.warning("The fit worker ended with code %s. Restarting it.", current[0].exitcode)
            with changing:
                if not stopping.is_set():
                    current[0] = _start(settings)

    watcher = threading.Thread(target=restart_when_dead, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        with changing:
            stopping.set()
        current[0].terminate()
        watcher.join(5)
        current[0].kill()


def _start(settings: Settings) -> BaseProcess:
    process = SPAWN.Process(target=_work, args=(settings,))
    process.start()
    return process


def _work(settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    set_up_process()
    from epredict.service.jobs.worker import run_worker

    try:
        run_worker(settings, _WARM_UP_DELAY)
    except EpredictError as error:
        # The server meets the same error and reports it; if it does not, this line will.
        time.sleep(5)
        _log.error("The fit worker cannot start: %s", error)
