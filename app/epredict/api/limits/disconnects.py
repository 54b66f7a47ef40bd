"""Stopping a request's work when its client leaves."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from epredict.api.limits.turns import AT_ONCE, turn_of
from epredict.cancellation import abandoned, stop_if_abandoned

Result = TypeVar("Result")


async def run_while_wanted(
    request: Request, work: Callable[[], Result], at_once: int = AT_ONCE
) -> Result:
    """Run it in a thread, once the body has been read and the key has its turn at this route."""
    with watching_client(request):
        async with turn_of(request, at_once):
            stop_if_abandoned()
            return await run_in_threadpool(work)


@contextmanager
def watching_client(request: Request) -> Iterator[None]:
    """Work that starts in this block is abandoned if the client leaves.

    A write with an Idempotency-Key runs on, or a client with a short timeout could retry for ever.
    """
    left = threading.Event()
    runs_on = "idempotency-key" in request.headers and "session_id" in request.path_params

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        if not runs_on:
            left.set()

    watcher, before = asyncio.create_task(watch()), abandoned.set(left)
    try:
        yield
    finally:
        # The work is still running if a stop has run out of patience and cancelled the request.
        left.set()
        watcher.cancel()
        abandoned.reset(before)
