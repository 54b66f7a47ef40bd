"""Reading request bodies within their limits, and writing JSON replies."""

from collections.abc import Awaitable, Callable, Coroutine
from typing import Annotated, Any, TypeVar

import orjson
from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from epredict.api.problems import invalid_request
from epredict.errors import InvalidInput, TooLarge
from epredict.service.service import Service
from epredict.tables import parse_json

# The parser holds the GIL, so up to this size a thread would only add a delay.
_SMALL_BYTES = 2**20

Model = TypeVar("Model", bound=BaseModel)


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
        if not too_large and (taking := take(chunk)):
            await taking
    if too_large:
        detail = f"The request is over the limit of {limit:,} bytes. Send less, or raise {setting}."
        raise TooLarge("too_large", detail)


async def read_body(request: Request) -> bytes:
    limit, chunks = service_of(request).settings.max_request_bytes, list[bytes]()
    await receive_body(request, limit, "EPREDICT_MAX_REQUEST_BYTES", chunks.append)
    return b"".join(chunks)


async def parse_body(request: Request, body: bytes) -> Any:
    depth = service_of(request).settings.max_json_depth
    try:
        if len(body) <= _SMALL_BYTES:
            return parse_json(body, depth)
        return await run_in_threadpool(parse_json, body, depth)
    except InvalidInput:
        if body[:100].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in (b"{", b"[", b""):
            raise
        raise InvalidInput(
            "invalid_json",
            "This route takes JSON, and the body is something else. To use a CSV or another file, "
            "send it to POST /v1/datasets, and send the `id` from that reply here, as in "
            '{"dataset_id": "ds_…"}.',
        ) from None


def validated(model: type[Model], data: Any) -> Model:
    try:
        return model.model_validate(data)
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
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def parse_then_handle(request: Request) -> Response:
            body = await read_body(request)
            parsed = await parse_body(request, body) if body else None
            return await handle(_ParsedRequest(request, body, parsed))

        return handle if self.body_field is None else parse_then_handle
