"""Keeping heavy requests out of the server's process, and sharing that process among API keys.

Making or freeing Python objects holds up every other thread, the health check's too, and long
computing keeps threads and cores from other callers. So work is weighed before it starts: about one
for each cell that it reads, each number that it writes, and each microsecond that it computes.

A side process runs a heavy request again from its start, so the weighing must come before anything
that cannot be done twice. The store reports each write here, and weighing after one is an error.
"""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

BYTES_A_VALUE = 4
# One request at this weight pauses the others for about a tenth of a second at a time, or computes
# for about a second.
_MOST_FOR_ONE, _MOST_FOR_ALL = 2**20, 2**22
_NEGLIGIBLE = 2**13
_SHARE_OF_ONE_KEY = 0.75

# A key's digest. Without keys nobody is told apart, and it is empty.
Key = bytes


class TooHeavy(Exception):
    """The request has had no effect, and is to be answered by a side process."""


class Ledger:
    """How much of something each key's requests hold."""

    def __init__(self) -> None:
        self._held, self._changing = Counter[Key](), threading.Lock()

    def add(self, key: Key, held: int, wanted: int, limit: int) -> bool:
        """Let a request go from `held` to `wanted`, if there is room or it is alone."""
        share = _SHARE_OF_ONE_KEY * limit if key else limit
        with self._changing:
            for total, most in ((self._held.total(), limit), (self._held[key], share)):
                if total > held and total - held + wanted > most:
                    return False
            self._held[key] += wanted - held
        return True

    def remove(self, key: Key, held: int) -> None:
        if held:
            with self._changing:
                self._held -= Counter({key: held})


class Claim:
    """The weight that one request has been allowed so far."""

    _all = Ledger()
    key: Key = b""
    values = 0
    can_start_again = True

    def raise_to(self, values: int) -> None:
        if values <= self.values:
            return
        if values > _MOST_FOR_ONE or not self._all.add(
            self.key, self.values, values, _MOST_FOR_ALL
        ):
            raise TooHeavy
        self.values = values

    def release(self) -> None:
        self._all.remove(self.key, self.values)
        self.values = 0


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
    own = Claim()
    if leader := current_claim.get():
        own.key = leader.key
    before = current_claim.set(own)
    try:
        yield own
    finally:
        own.release()
        current_claim.reset(before)
