"""Letting long work notice that nobody waits for it any more."""

import threading
from contextvars import ContextVar

# Whoever starts the work may put an event here, and set it to stop the work.
abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)


class Abandoned(Exception):
    """The work was stopped, and has had no effect."""


def stop_if_abandoned() -> None:
    if (event := abandoned.get()) and event.is_set():
        raise Abandoned
