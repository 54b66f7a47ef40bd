"""Every failure as one kind of reply: an RFC 9457 problem."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from epredict import errors
from epredict.cancellation import Abandoned

_log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"

_STATUSES: dict[type[Exception], int] = {
    errors.Unauthorized: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.TooLarge: 413,
    errors.InvalidInput: 422,
    errors.Busy: 429,
    errors.Unavailable: 503,
    errors.Unreadable: 503,
}
_HEADERS: dict[type[Exception], dict[str, str]] = {
    errors.Unauthorized: {"WWW-Authenticate": "Bearer"},
    errors.Unavailable: {"Retry-After": "1"},
}


def problem(request: Request, error: Exception, **members: Any) -> Response:
    status, code, detail, headers = _describe(request, error)
    if request.scope["path"].removeprefix(request.scope.get("root_path", "")).startswith("/v2"):
        # The Open Inference Protocol has an error form of its own.
        body = orjson.dumps({"error": detail})
        return Response(body, 400 if status == 422 else status, headers, "application/json")
    title = HTTPStatus(status).phrase
    fields = {
        "type": "about:blank",
        "title": title,
        "status": status,
        "code": code,
        "detail": detail,
    }
    return Response(orjson.dumps(fields | members), status, headers, MEDIA_TYPE)


def invalid_request(found: Sequence[Any]) -> errors.InvalidInput:
    """Pydantic's findings without the inputs that it echoes, which may hold NaN or private data."""
    lines = list(dict.fromkeys(map(_finding, found[:5])))
    return errors.InvalidInput("invalid_request", " ".join(lines))


def _finding(found: Mapping[str, Any]) -> str:
    place = [str(part)[:100] for part in found["loc"]]
    if place[:1] in (["body"], ["query"], ["path"], ["header"]):
        place = place[1:]
    field = f"`{'.'.join(place)}`" if place else "The body"
    if found["type"] == "extra_forbidden":
        return f"{field} is not a known field: check its spelling against /docs."
    if found["type"] == "string_pattern_mismatch":
        return f"{field} must be a letter or digit, then up to 99 of those or of '.', '_', '-'."
    if found["type"] == "model_type":
        return f"{field} must be a JSON object."
    if found["type"] == "missing":
        return f"{field} is required."
    return f"{field}: {found['msg']}."


def _describe(request: Request, error: Exception) -> tuple[int, str, str, Mapping[str, str]]:
    if isinstance(error, RequestValidationError):
        error = invalid_request(error.errors())
    if isinstance(error, errors.EpredictError) and type(error) in _STATUSES:
        detail = error.detail.encode(errors="replace").decode()
        headers = _HEADERS.get(type(error), {})
        if isinstance(error, errors.Busy):
            headers = {"Retry-After": str(error.seconds)}
        return _STATUSES[type(error)], error.code, detail, headers
    if isinstance(error, HTTPException):
        code = HTTPStatus(error.status_code).phrase.lower().replace(" ", "_")
        return (
            error.status_code,
            code,
            f"{error.detail}. /docs lists the routes.",
            error.headers or {},
        )
    if isinstance(error, ClientDisconnect):
        return 400, "incomplete_request", "The request ended before its body did.", {}
    if isinstance(error, Abandoned):
        return 408, "abandoned", "The client left, so the work was stopped.", {}
    _log.error("A request failed.", exc_info=error)
    detail = (
        "The service met an error of its own. Its log has more, under this reply's X-Request-ID."
    )
    return 500, "internal_error", detail, {}
