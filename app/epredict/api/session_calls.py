"""What the routes that write to a session share."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated
from weakref import WeakValueDictionary

from fastapi import Depends, Header, Request, Response
from fastapi.concurrency import run_in_threadpool

from epredict.api.auth.access import caller_of, writer_of
from epredict.api.auth.redaction import redacted_session_reply
from epredict.api.bodies import json_reply, service_of
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.limits.request_resources import resources_of
from epredict.cancellation import Abandoned
from epredict.errors import InvalidInput, Unavailable
from epredict.service.sessions.commands import Call, Write
from epredict.service.sessions.idempotency import IdempotencyKey

_LONGEST_KEY = 255
_KEY = Header(
    alias="Idempotency-Key",
    max_length=_LONGEST_KEY,
    description="Makes a retry safe: the same key and body get the first reply again.",
)
# Only requests of a few rows gain by sharing a commit, and together they must stay quick.
_FEW_ROWS, _MOST_TOGETHER = 16, 256
# No client gives up sooner, and asking whether one has is slow.
_PATIENT_SECONDS = 0.1


def _idempotency_key(request: Request) -> IdempotencyKey | None:
    if not (key := request.headers.get("idempotency-key")):
        return None
    if len(key) > _LONGEST_KEY:
        detail = f"Idempotency-Key: it may have at most {_LONGEST_KEY} characters."
        raise InvalidInput("invalid_request", detail)
    parts, chunks = request.path_params, resources_of(request).body
    owner = parts.get("session_id") or caller_of(request).digest.hex()
    action = request.scope["route"].name + parts.get("step", "")
    return IdempotencyKey.of(key, owner, action, chunks[0] if isinstance(chunks, list) else b"")


async def _declared_key(
    request: Request, key: Annotated[str | None, _KEY] = None
) -> IdempotencyKey | None:
    return _idempotency_key(request)


MaybeRepeat = Annotated[IdempotencyKey | None, Depends(_declared_key)]
# For a direct route, which has no such argument. It puts the header in the contract.
MAY_REPEAT = [Depends(_declared_key)]


def call_of(request: Request) -> Call:
    return Call(request.path_params["session_id"], writer_of(request), _idempotency_key(request))


@dataclass(eq=False)
class _Waiting:
    request: Request
    write: Write
    row_count: int
    since: float = field(default_factory=time.monotonic)
    # Its reply or its error, if it was taken with others. None leaves it to be applied alone.
    outcome: bytes | Exception | None = None

    async def has_left(self) -> bool:
        """A write with a key runs on, as in `run_while_wanted`."""
        if self.write.call.key or time.monotonic() - self.since < _PATIENT_SECONDS:
            return False
        return await self.request.is_disconnected()


@dataclass
class _Line:
    """One session's writers wait here, where they hold no thread that other requests need."""

    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    # By route: the small writes that have not been taken yet.
    small: dict[str, list[_Waiting]] = field(default_factory=dict)


_lines: WeakValueDictionary[str, _Line] = WeakValueDictionary()


async def write_in_turn(request: Request, write: Write, row_count: int) -> Response:
    """Whoever gets the turn takes along the small writes that wait at the same route.

    `row_count` is 0 where it is not known.
    """
    line = _lines.get(write.call.session) or _lines.setdefault(write.call.session, _Line())
    own, small = _Waiting(request, write, row_count), []
    if 0 < row_count <= _FEW_ROWS:
        (small := line.small.setdefault(request.scope["route"].name, [])).append(own)
    try:
        async with line.turn:
            if len(small) > 1 and small[0] is own:
                await _apply_together(small)
            if own.outcome is None:
                small[:] = (other for other in small if other is not own)
                commands = service_of(request).session_commands
                return await write_now(request, lambda: commands.apply(write))
    finally:
        if own in small:
            small.remove(own)
    if isinstance(own.outcome, Exception):
        raise own.outcome
    return json_reply(redacted_session_reply(request, own.outcome))


async def write_now(request: Request, write: Callable[[], bytes]) -> Response:
    return json_reply(
        await run_while_wanted(request, lambda: redacted_session_reply(request, write()))
    )


async def _apply_together(small: list[_Waiting]) -> None:
    taken, group = small[:_MOST_TOGETHER], []
    del small[:_MOST_TOGETHER]
    for own in taken:
        if await own.has_left():
            own.outcome = Abandoned()
        else:
            group.append(own)
    if not group:
        return
    apply = service_of(group[0].request).session_commands.apply_together
    # What they are told if a stop cancels this request, since the commit may still go through.
    outcomes: list[bytes | Exception | None] = [
        Unavailable("stopping", "The server is stopping. Try again, with the same Idempotency-Key.")
    ] * len(group)
    try:
        writes, row_count = [own.write for own in group], sum(own.row_count for own in group)
        outcomes = list(await run_in_threadpool(apply, writes, row_count))
    except Exception as error:
        outcomes = [error] * len(group)
    finally:
        for own, outcome in zip(group, outcomes, strict=True):
            own.outcome = outcome
