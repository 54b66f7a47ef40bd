"""Answering a heavy request in a process of its own, which runs the same routes.

There it can hold up nobody, has a cap on its memory, and is ended if its client leaves.
"""

import asyncio
import gc
import logging
import multiprocessing
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.types import Message

from epredict import logs
from epredict.api.auth.access import caller_of
from epredict.api.bodies import body_file, service_of
from epredict.api.limits.disconnects import watching_client
from epredict.api.limits.request_resources import RequestResources, file_reply, resources_of
from epredict.cancellation import stop_if_abandoned
from epredict.errors import EpredictError, TooLarge, Unavailable
from epredict.service.metrics import add_set_size_counts, set_size_counts
from epredict.service.processes import Died, Processes, WorkerSpec
from epredict.service.service import Service
from epredict.settings import Settings

_log = logging.getLogger(__name__)

# One key never has them all.
_MOST_AT_ONCE, _MOST_FOR_ONE_KEY = 3, 2
_OF_SCOPE = ("type", "method", "scheme", "path", "root_path", "query_string", "headers", "caller")


class _Reply(NamedTuple):
    status: int
    headers: dict[str, str]
    set_sizes: list[float]


class SideProcesses:
    def __init__(self, settings: Settings, create_api: Callable[[Settings], FastAPI]) -> None:
        worker = WorkerSpec(partial(_Side, settings, create_api), _explain, check_seconds=0.02)
        self._processes, self._settings = Processes(worker, _MOST_AT_ONCE), settings
        # Requests wait at these, where they hold no thread.
        self._room = asyncio.Semaphore(_MOST_AT_ONCE)
        self._room_of_key: WeakValueDictionary[bytes, asyncio.Semaphore] = WeakValueDictionary()

    async def answer(self, request: Request, cause: Exception | None = None) -> Response:
        if cause:
            # Its frames hold the parsed body, and the wait may be long.
            cause.__traceback__ = None
        body, reply_file = await body_file(request), resources_of(request).new_file()
        resources_of(request).claim.release()
        scope = {key: request.scope[key] for key in _OF_SCOPE}
        arguments = scope, body, reply_file, logs.request_id.get()
        own_room = asyncio.Semaphore(
            _MOST_FOR_ONE_KEY if self._settings.has_keys else _MOST_AT_ONCE
        )
        with watching_client(request):
            key = caller_of(request).digest
            async with self._room_of_key.setdefault(key, own_room), self._room:
                reply = await run_in_threadpool(self._run, arguments)
        if reply.status == HTTPStatus.CREATED:
            # An imported predictor's name is to mean it here at once.
            with suppress(Unavailable):
                await run_in_threadpool(service_of(request).catalog.refresh)
        add_set_size_counts(reply.set_sizes)
        return file_reply(reply_file, reply.status, reply.headers)

    def _run(self, arguments: tuple[Any, ...]) -> _Reply:
        stop_if_abandoned()
        try:
            return _Reply(*self._processes.run("answer", arguments, self._check)[0])
        except Died as cause:
            _log.warning("A side process died (%s).", cause)
            raise Unavailable(
                "process_died",
                f"The process answering this request died ({cause}). SIGKILL usually means that "
                "the machine ran out of memory. Try again, or send fewer rows.",
            ) from None

    def _check(self, seconds: float, memory: int) -> None:
        if memory > (limit := self._settings.max_request_memory_bytes):
            raise TooLarge(
                "too_large",
                f"The request takes over {limit:,} bytes of memory. Send fewer rows, or raise "
                "EPREDICT_MAX_REQUEST_MEMORY_BYTES.",
            )


class _Side:
    """What runs in the side process: one more replica, with files in place of a socket."""

    def __init__(
        self, settings: Settings, create_api: Callable[[Settings], FastAPI], _: object
    ) -> None:
        # Some routes start processes of their own, which Python forbids a daemon.
        multiprocessing.current_process().daemon = False
        self._service, self._api = Service(settings), create_api(settings)
        gc.freeze()

    def answer(self, scope: dict[str, Any], body: Path, reply: Path, request_id: str) -> _Reply:
        logs.request_id.set(request_id)
        self._service.catalog.refresh()
        before, resources = set_size_counts(), RequestResources(self._service)
        unread, start = [body], dict[str, Any]()

        async def receive() -> Message:
            if not unread:
                await asyncio.Future()
            return {"type": "http.request", "body": unread.pop().read_bytes()}

        async def send(message: Message) -> None:
            if message["type"] == "http.response.start":
                start.update(message)
            file.write(message.get("body", b""))

        scope |= {"state": {"service": self._service}, "resources": resources}
        try:
            with reply.open("wb") as file:
                asyncio.run(self._api(scope, receive, send))
        finally:
            resources.release()
            # A refusal's traceback holds the body in a cycle, which would outlast the request.
            gc.collect()
        headers = {key.decode(): value.decode("latin-1") for key, value in start["headers"]}
        counts = [now - then for now, then in zip(set_size_counts(), before, strict=True)]
        return _Reply(start["status"], headers, counts)


def _explain(error: BaseException) -> EpredictError:
    if isinstance(error, MemoryError):
        return TooLarge("too_large", "The request ran out of memory. Send fewer rows.")
    return EpredictError("internal_error", f"A side process met {type(error).__name__}.")
