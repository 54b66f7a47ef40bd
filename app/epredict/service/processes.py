"""Warm child processes. Unlike a thread, one can be stopped at any moment, and crashes alone."""

import os
import queue
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from epredict.cancellation import stop_if_abandoned
from epredict.errors import EpredictError
from epredict.service.background import SPAWN, set_up_process, when_parent_dies
from epredict.store.files import storage_errors

# A process that a large task left this big is replaced, to give the memory back.
_BLOATED_BYTES = 600 * 2**20

# Called while a task runs, with its seconds and its bytes so far. Raising stops the task.
Check = Callable[[float, int], None]


class Died(Exception):
    """A process ended in the middle of a task."""


class WorkerSpec(NamedTuple):
    """What one kind of process does. The functions must be importable by name."""

    # Runs in the child, given a way to wait for the first task. Returns the holder of the tasks.
    set_up: Callable[[Callable[[float], object]], Any]
    # The error to report for a task that raised something unforeseen.
    explain: Callable[[BaseException], EpredictError]
    check_seconds: float


class _Child:
    def __init__(self, worker: WorkerSpec) -> None:
        (self._pipe, far_end), self._interval = SPAWN.Pipe(), worker.check_seconds
        self._process = SPAWN.Process(target=_serve, args=(far_end, worker), daemon=True)
        self._process.start()
        far_end.close()

    def run(self, task: str, arguments: tuple[Any, ...], check: Check) -> tuple[Any, float]:
        """The task's result or error, and its seconds."""
        try:
            self._pipe.send((task, arguments))
            # The first message says that the process is warm, and has begun.
            while not self._pipe.poll(self._interval):
                check(0.0, 0)
            self._pipe.recv()
            start = time.monotonic()
            while not self._pipe.poll(self._interval):
                stop_if_abandoned()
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


class Processes:
    """Up to `most` at once. Each starts when it is first needed, unless `warm_up` starts it."""

    def __init__(self, worker: WorkerSpec, most: int) -> None:
        # The last one used comes first, so that no more are started than are needed.
        self._worker, self._idle = worker, queue.LifoQueue[_Child | None]()
        for _ in range(most):
            self._idle.put(None)

    def warm_up(self, count: int, worker: WorkerSpec | None = None) -> None:
        for child in [self._idle.get() for _ in range(count)]:
            self._idle.put(child or _Child(worker or self._worker))

    def run(
        self, task: str, arguments: tuple[Any, ...], check: Check, stays_large: bool = False
    ) -> tuple[Any, float]:
        """Run a task, and return its result and its seconds.

        `stays_large` spares a process whose memory the next task will need again.
        """
        child, finished = self._idle.get(), False
        try:
            if child is None or not child.is_alive():
                child = _Child(self._worker)
            result, seconds = child.run(task, arguments, check)
            finished = True
        finally:
            try:
                if child and not (finished and (stays_large or child.memory() <= _BLOATED_BYTES)):
                    child.stop()
                    child = _Child(self._worker)
            finally:
                self._idle.put(child)
        if isinstance(result, EpredictError):
            raise result
        return result, seconds


def _serve(pipe: Connection, worker: WorkerSpec) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    when_parent_dies(lambda: os._exit(1))
    set_up_process()
    # If the machine runs out of memory, Linux then kills this process and spares the server.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    tasks = worker.set_up(pipe.poll)
    with suppress(EOFError, ConnectionError):
        while True:
            task, arguments = pipe.recv()
            pipe.send(None)
            pipe.send(_outcome(getattr(tasks, task), arguments, worker))


def _outcome(task: Callable[..., Any], arguments: tuple[Any, ...], worker: WorkerSpec) -> Any:
    try:
        with storage_errors():
            return task(*arguments)
    except EpredictError as error:
        return error
    except BaseException as error:  # A panic in Rust is no Exception.
        return worker.explain(error)
