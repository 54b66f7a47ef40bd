"""Working through many rows a block at a time, on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from epredict.cancellation import stop_if_abandoned
from epredict.cores import CORES

Result = TypeVar("Result")

_pools: dict[bool, ThreadPoolExecutor] = {}


def _start_pools() -> None:
    """Slow work has threads of its own, so that it never queues ahead of quick work."""
    for slow in (False, True):
        _pools[slow] = ThreadPoolExecutor(CORES, thread_name_prefix="block")


_start_pools()
if hasattr(os, "register_at_fork"):
    # A forked process has none of its parent's threads.
    os.register_at_fork(after_in_child=_start_pools)


def blocks(row_count: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, row_count, size)]


def map_blocks(
    work: Callable[[slice], Result], row_count: int, size: int, slow: bool = False
) -> list[Result]:
    context = copy_context()

    def work_if_wanted(rows: slice) -> Result:
        own = context.copy()
        own.run(stop_if_abandoned)
        return own.run(work, rows)

    # A few blocks at a time, so that one huge batch does not queue ahead of every other.
    parts = blocks(row_count, size)
    waves = (parts[wave] for wave in blocks(len(parts), 8 * CORES))
    return [result for wave in waves for result in _pools[slow].map(work_if_wanted, wave)]
