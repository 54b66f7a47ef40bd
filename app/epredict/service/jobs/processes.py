"""Warm child processes for fitting. Unlike a thread, one can be stopped at any moment."""

import logging
import os
import queue
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

from epredict.errors import EpredictError
from epredict.service.background import SPAWN, set_up_process, when_parent_dies
from epredict.store.files import storage_errors

_log = logging.getLogger(__name__)

_CHECK_SECONDS = 0.2
# A process that a large fit left this big is replaced, to give the memory back.
_BLOATED_BYTES = 600 * 2**20

# Called while a task runs, with its seconds and its bytes so far. Raising stops the task.
Check = Callable[[float, int], None]


class Died(Exception):
    """A fit process ended in the middle of a task."""


class _Child:
    def __init__(self, delay: float = 0.0) -> None:
        self._pipe, far_end = SPAWN.Pipe()
        self._process = SPAWN.Process(target=_serve, args=(far_end, delay), daemon=True)
        self._process.start()
        far_end.close()

    def run(self, task: str, arguments: tuple[Any, ...], check: Check) -> tuple[Any, float]:
        """The task's result or error, and its seconds."""
        try:
            self._pipe.send((task, arguments))
            # The first message says that the process is warm, and has begun.
            while not self._pipe.poll(_CHECK_SECONDS):
                check(0.0, 0)
            self._pipe.recv()
            start = time.monotonic()
            while not self._pipe.poll(_CHECK_SECONDS):
                check(time.monotonic() - start, self.memory())
            return self._pipe.recv(), time.monotonic() - start
        except (EOFError, ConnectionError):
            self._process.join()
            code = self._process.exitcode or 0
            raise Died(signal.Signals(-code).name if code < 0 else f"exit code {code}") from None

    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


class FitProcesses:
    def __init__(self, count: int, delay: float) -> None:
        """Each waits up to `delay` seconds to warm up, leaving the cores to a starting server."""
        self._idle: queue.SimpleQueue[_Child] = queue.SimpleQueue()
        for _ in range(count):
            self._idle.put(_Child(delay))

    def run(self, task: str, arguments: tuple[Any, ...], check: Check) -> tuple[Any, float]:
        """Run a function of `tasks`, and return its result and its seconds."""
        child, finished = self._idle.get(), False
        try:
            if not child.is_alive():
                child = _Child()
            result, seconds = child.run(task, arguments, check)
            finished = True
        finally:
            try:
                if not finished or child.memory() > _BLOATED_BYTES:
                    child.stop()
                    child = _Child()
            finally:
                self._idle.put(child)
        if isinstance(result, EpredictError):
            raise result
        return result, seconds


def _serve(pipe: Connection, delay: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    when_parent_dies(lambda: os._exit(1))
    set_up_process()
    # Folds run side by side, each on one thread, and give way to requests.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    os.nice(4)
    pipe.poll(delay)
    from epredict.service.jobs import tasks

    tasks.warm()
    with suppress(EOFError, ConnectionError):
        while True:
            task, arguments = pipe.recv()
            pipe.send(None)
            pipe.send(_outcome(getattr(tasks, task), arguments))


def _outcome(task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        with storage_errors():
            return task(*arguments)
    except EpredictError as error:
        return error
    except MemoryError:
        return EpredictError("fit_memory_limit", "The fit ran out of memory. Use fewer rows.")
    except Exception as error:
        _log.exception("A fit failed.")
        return EpredictError("fit_error", f"The fit failed: {type(error).__name__}: {error}"[:500])
