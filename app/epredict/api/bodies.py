"""Reading request bodies within their limits, and writing JSON replies."""

import inspect
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
import orjson
from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from epredict import workload
from epredict.api.limits.body_shape import check_shape
from epredict.api.limits.compression import Inflater
from epredict.api.limits.disconnects import watching_client
from epredict.api.limits.request_resources import RequestResources, resources_of
from epredict.api.limits.turns import turn_of
from epredict.api.problems import invalid_request
from epredict.cancellation import stop_if_abandoned
from epredict.errors import InvalidInput, TooLarge
from epredict.service.service import Service
from epredict.store.files import storage_errors
from epredict.tables import parse_json

# The parser holds the GIL, so up to this size a thread would only add a delay.
SMALL_BYTES = 2**20
# An object or a list costs the parser several times what its bytes would suggest.
_CONTAINER_WEIGHT = 3
_WORTH_NUMPY = 2**13
_SETTING = "EPREDICT_MAX_REQUEST_BYTES"

CSV_TOO: dict[int | str, Any] = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}

Schema = TypeVar("Schema", bound=BaseModel)


def service_of(request: Request) -> Service:
    service: Service = request.scope["state"]["service"]
    return service


async def _service(request: Request) -> Service:
    return service_of(request)


TheService = Annotated[Service, Depends(_service)]


def json_reply(content: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """Replies skip FastAPI's validation, for speed; the tests hold them to their schemas."""
    body = content if isinstance(content, bytes) else orjson.dumps(content)
    return Response(body, status, headers, "application/json")


def prefers_csv(request: Request) -> bool:
    """Whether CSV is listed, and before JSON."""
    before, csv, _ = request.headers.get("accept", "").lower().partition("text/csv")
    return bool(csv) and "application/json" not in before


def location(request: Request, path: str) -> dict[str, str]:
    """The header that points at something just made."""
    return {"Location": request.scope.get("root_path", "") + path}


async def receive_body(
    request: Request, limit: int, setting: str, take: Callable[[bytes], Awaitable[object] | None]
) -> None:
    """Pass each chunk to `take`, and stop as soon as the body is known to be too large."""
    declared, received, more = request.headers.get("content-length", ""), 0, True
    too_large = declared.isdecimal() and int(declared) > limit
    while more and not too_large:
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        chunk, more = message.get("body", b""), message.get("more_body", False)
        received += len(chunk)
        too_large = received > limit
        resources_of(request).count_bytes(received)
        if not too_large and (taking := take(chunk)):
            await taking
    if too_large:
        detail = f"The request is over the limit of {limit:,} bytes. Send less, or raise {setting}."
        raise TooLarge("too_large", detail)


async def read_body(request: Request) -> bytes:
    """A body that is too heavy goes to a file instead, for a side process."""
    resources, chunks, weight = resources_of(request), list[bytes](), 0
    resources.body = chunks

    def take(chunk: bytes) -> Awaitable[object] | None:
        nonlocal weight
        chunks.append(chunk)
        if resources.body is chunks:
            weight += len(chunk) // workload.BYTES_A_VALUE + _CONTAINER_WEIGHT * _containers(chunk)
            with suppress(workload.TooHeavy):
                workload.claim(weight)
                return None
        return _move_to_file(resources, chunks)

    limit = service_of(request).settings.max_request_bytes
    if "content-encoding" in request.headers:
        inflater = Inflater(request, limit, take)
        await receive_body(request, limit, _SETTING, inflater.take)
        inflater.finish()
    else:
        await receive_body(request, limit, _SETTING, take)
    if resources.body is not chunks:
        raise workload.TooHeavy
    chunks[:] = [b"".join(chunks)]
    return chunks[0]


def _containers(chunk: bytes) -> int:
    if len(chunk) < _WORTH_NUMPY:
        return chunk.count(b"[") + chunk.count(b"{")
    # The two brackets differ by one bit.
    return int(np.count_nonzero((np.frombuffer(chunk, np.uint8) | 32) == ord("{")))


async def body_file(request: Request) -> Path:
    """What `read_body` read, if anything."""
    resources = resources_of(request)
    chunks = resources.body if isinstance(resources.body, list) else []
    return await _move_to_file(resources, chunks)


async def _move_to_file(resources: RequestResources, chunks: list[bytes]) -> Path:
    if not isinstance(path := resources.body, Path):
        path = resources.body = resources.new_file()

    def append() -> None:
        with storage_errors(), path.open("ab") as file:
            file.writelines(chunks)

    await run_in_threadpool(append)
    chunks.clear()
    resources.claim.release()
    return path


async def parse_body(request: Request, body: bytes, most_in_a_row: int = 0) -> Any:
    """`most_in_a_row` allows more values than usual where the rows are whole tensors."""
    settings = service_of(request).settings
    depth = settings.max_json_depth
    try:
        if len(body) <= SMALL_BYTES:
            return parse_json(body, depth)
        check = partial(check_shape, settings, most_in_a_row)
        return await run_in_threadpool(parse_json, body, depth, check)
    except InvalidInput:
        if body[:100].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in (b"{", b"[", b""):
            raise
        raise InvalidInput(
            "invalid_json",
            "This route takes JSON, and the body is something else. To use a CSV or another file, "
            "send it to POST /v1/datasets, and send the `id` from that reply here, as in "
            '{"dataset_id": "ds_…"}.',
        ) from None


def validated(schema: type[Schema], data: Any) -> Schema:
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise invalid_request(error.errors()) from None


class _ParsedRequest(Request):
    """A request whose body is JSON whatever it claims, since `curl -d` calls it a form."""

    def __init__(self, request: Request, body: bytes, parsed: Any) -> None:
        others = [header for header in request.scope["headers"] if header[0] != b"content-type"]
        request.scope["headers"] = [*others, (b"content-type", b"application/json")]
        super().__init__(request.scope, request.receive)
        self._bytes, self._parsed = body, parsed

    async def body(self) -> bytes:
        return self._bytes

    async def json(self) -> Any:
        return self._parsed


class JsonRoute(APIRoute):
    """Also makes a route that is a plain function wait its turn for a thread."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_in_turn(request: Request) -> Response:
            with watching_client(request) if request.method == "GET" else nullcontext():
                async with turn_of(request):
                    stop_if_abandoned()
                    return await handle(request)

        call = handle if inspect.iscoroutinefunction(self.endpoint) else handle_in_turn

        async def parse_then_call(request: Request) -> Response:
            body = await read_body(request)
            parsed = await parse_body(request, body) if body else None
            return await call(_ParsedRequest(request, body, parsed))

        return call if self.body_field is None else parse_then_call
