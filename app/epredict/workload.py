"""Keeping heavy requests out of the server's process.

Making or freeing Python objects holds up every other thread, the health check's too. So work is
weighed before it starts, in values: about one for each cell that it reads or number that it writes.

A side process runs a heavy request again from its start, so the weighing must come before anything
that cannot be done twice. The store reports each write here, and weighing after one is an error.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

BYTES_A_VALUE = 4
# One request at this weight pauses the others for about a tenth of a second at a time.
_MOST_FOR_ONE, _MOST_FOR_ALL = 2**20, 2**22
_NEGLIGIBLE = 2**13


class TooHeavy(Exception):
    """The request has had no effect, and is to be answered by a side process."""


class Claim:
    """The weight that one request has been allowed so far."""

    _all, _changing = 0, threading.Lock()
    values = 0
    can_start_again = True

    def raise_to(self, values: int) -> None:
        with Claim._changing:
            if (more := values - self.values) <= 0:
                return
            if values > _MOST_FOR_ONE or Claim._all + more > _MOST_FOR_ALL:
                raise TooHeavy
            Claim._all, self.values = Claim._all + more, values

    def release(self) -> None:
        if self.values:
            with Claim._changing:
                Claim._all, self.values = Claim._all - self.values, 0


# None in a side process, which takes work of any weight.
current_claim: ContextVar[Claim | None] = ContextVar("current_claim", default=None)


def claim(values: int) -> None:
    if (own := current_claim.get()) is None:
        return
    # Whatever the weight, so that a route's smallest test finds the mistake.
    if not own.can_start_again:
        raise RuntimeError("A request must be weighed before it writes or reads an upload.")
    if values > _NEGLIGIBLE:
        own.raise_to(values)


def keep_in_this_process() -> None:
    """The request is doing what cannot be done twice, so no side process may take it over."""
    if own := current_claim.get():
        own.can_start_again = False


@contextmanager
def own_claim() -> Iterator[Claim]:
    """For work that is done for several requests, and must leave each one's claim as it was."""
    before = current_claim.set(own := Claim())
    try:
        yield own
    finally:
        own.release()
        current_claim.reset(before)
