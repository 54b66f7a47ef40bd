"""What the routes that write to a session share."""

import asyncio
from collections.abc import Callable
from typing import Annotated
from weakref import WeakValueDictionary

from fastapi import Depends, Header, Request, Response

from epredict.api.auth.access import caller_of, writer_of
from epredict.api.auth.redaction import redacted_session_reply
from epredict.api.bodies import json_reply
from epredict.api.limits.disconnects import run_while_wanted
from epredict.service.sessions.commands import Call
from epredict.service.sessions.idempotency import IdempotencyKey

_KEY = Header(
    alias="Idempotency-Key",
    max_length=255,
    description="Makes a retry safe: the same key and body get the first reply again.",
)


async def _idempotency_key(
    request: Request, key: Annotated[str | None, _KEY] = None
) -> IdempotencyKey | None:
    if not key:
        return None
    parts = request.path_params
    owner = parts.get("session_id") or caller_of(request).digest.hex()
    action = request.scope["route"].name + parts.get("step", "")
    return IdempotencyKey.of(key, owner, action, await request.body())


MaybeRepeat = Annotated[IdempotencyKey | None, Depends(_idempotency_key)]

_turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()


async def write_in_turn(
    request: Request, write: Callable[..., bytes], key: IdempotencyKey | None, *arguments: object
) -> Response:
    """Writers to one session wait here, where they hold no thread that other requests need."""
    async with _turns.setdefault(request.path_params["session_id"], asyncio.Lock()):
        return await write_now(request, write, key, *arguments)


async def write_now(
    request: Request, write: Callable[..., bytes], key: IdempotencyKey | None, *arguments: object
) -> Response:
    call = Call(request.path_params["session_id"], writer_of(request), key)
    reply = await run_while_wanted(
        request, lambda: redacted_session_reply(request, write(call, *arguments))
    )
    return json_reply(reply)
