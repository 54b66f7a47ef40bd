"""Stopping a request's work when its client leaves."""

import asyncio
import threading
from collections.abc import Callable
from typing import TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from epredict.cancellation import abandoned

Result = TypeVar("Result")


async def run_while_wanted(request: Request, work: Callable[[], Result]) -> Result:
    """Run it in a thread, once the body has been read.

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
        return await run_in_threadpool(work)
    finally:
        # The work is still running if a stop has run out of patience and cancelled the request.
        left.set()
        watcher.cancel()
        abandoned.reset(before)
