"""Reading request bodies within their limits, and writing JSON replies."""

from collections.abc import AsyncGenerator, Callable, Coroutine
from typing import Annotated, Any, TypeVar

import orjson
from fastapi import Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError

from epredict.api.problems import invalid_request
from epredict.errors import TooLarge
from epredict.service.service import Service
from epredict.tables import parse_json

# Up to this size, work on a body takes less time than handing it to a thread.
_SMALL_BYTES = 8192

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


async def chunks(request: Request, limit: int, setting: str) -> AsyncGenerator[bytes]:
    declared, received = request.headers.get("content-length", ""), 0
    if not declared.isdecimal() or int(declared) <= limit:
        async for chunk in request.stream():
            if (received := received + len(chunk)) > limit:
                break
            yield chunk
        else:
            return
    raise TooLarge(
        "too_large",
        f"The request is over the limit of {limit:,} bytes. Send less, or raise {setting}.",
    )


async def read_body(request: Request) -> bytes:
    limit = service_of(request).settings.max_request_bytes
    return b"".join([chunk async for chunk in chunks(request, limit, "EPREDICT_MAX_REQUEST_BYTES")])


async def parse_body(request: Request, body: bytes) -> Any:
    depth = service_of(request).settings.max_json_depth
    if len(body) <= _SMALL_BYTES:
        return parse_json(body, depth)
    return await run_in_threadpool(parse_json, body, depth)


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
