"""Chores that repeat in the background, and processes that never outlive their parent."""

import gc
import logging
import multiprocessing
import threading
from collections.abc import Callable

from epredict.errors import Unavailable
from epredict.logs import configure_logging

_log = logging.getLogger(__name__)

# Forking with OpenMP or polars loaded can hang.
SPAWN = multiprocessing.get_context("spawn")


def set_up_process() -> None:
    configure_logging()
    # Imports and batches make many objects and few cycles; at the default rate, scanning them
    # takes a good part of a start and of a large request.
    gc.set_threshold(50_000)


def repeat(chore: Callable[[], object], seconds: float, stop: threading.Event) -> None:
    """Run a chore now and at intervals. A failure only waits for the next turn."""

    def loop() -> None:
        while not stop.is_set():
            try:
                chore()
            except Unavailable:
                stop.wait(0.5)
            except Exception:
                _log.exception("A background chore failed.")
            stop.wait(seconds)

    threading.Thread(target=loop, daemon=True).start()


def when_parent_dies(action: Callable[[], object]) -> None:
    """SIGKILL gives a parent no chance to stop its children, so they watch it."""
    parent = multiprocessing.parent_process()

    def watch() -> None:
        if parent is not None:
            parent.join()
            action()

    threading.Thread(target=watch, daemon=True).start()
