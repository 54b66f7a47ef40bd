"""Sharing threads, so that no key's requests, and no route's, can take them all."""

import asyncio
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakValueDictionary

from anyio import to_thread
from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from epredict.api.limits.request_resources import resources_of
from epredict.cores import CORES
from epredict.workload import Key

Result = TypeVar("Result")

# More would only take turns at Python's lock, and make every other thread wait longer for it.
AT_ONCE = max(8, CORES)
_THREADS = 32 * AT_ONCE

_turns: WeakValueDictionary[tuple[Key, str, int], asyncio.Semaphore] = WeakValueDictionary()


def allow_threads_for_many_keys() -> None:
    """The usual 40 would let five busy routes keep all other requests waiting."""
    to_thread.current_default_thread_limiter().total_tokens = _THREADS


def turn_of(request: Request, at_once: int = AT_ONCE) -> asyncio.Semaphore:
    """A key's further requests to one route wait here, where they hold no thread."""
    name = resources_of(request).claim.key, request.scope["route"].name, at_once
    return _turns.get(name) or _turns.setdefault(name, asyncio.Semaphore(at_once))


async def run_in_turn(request: Request, work: Callable[[], Result]) -> Result:
    async with turn_of(request):
        return await run_in_threadpool(work)


async def run_briefly(request: Request, work: Callable[[], Result]) -> Result:
    """On the event loop: for milliseconds of computing, to which a thread would add a fifth."""
    async with turn_of(request, 1):
        # Other requests go first, so that a key's queue does not run as one long piece.
        await asyncio.sleep(0)
        return work()
