"""What each route declares about itself, and finding that for a request before FastAPI sees it.

A route that declares nothing needs a full key, and is called by FastAPI.
"""

import re
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar, get_type_hints

from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute, iter_route_contexts

from epredict.api.auth.keys import KeyKind
from epredict.api.bodies import parse_body, read_body, validated
from epredict.api.plain_bodies import read_plain_body
from epredict.errors import InvalidInput

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
Handler = Callable[[Request], Awaitable[Response]]


@dataclass(frozen=True)
class Declaration:
    """`keys` are the kinds that may call it, beside full keys. `public` needs no key at all.

    A `direct` route is called straight from the gateway, since FastAPI's routing and injection
    cost more than a prediction does. It is async, and takes `request`, its path's parts and `body`.
    """

    keys: tuple[KeyKind, ...] = ()
    public: bool = False
    direct: bool = False

    def __call__(self, endpoint: Endpoint) -> Endpoint:
        _declarations[endpoint] = self
        return endpoint


_declarations: dict[Callable[..., Any], Declaration] = {}


def open_to(*keys: KeyKind, direct: bool = False) -> Declaration:
    """A decorator for a route's function, as `public` is."""
    return Declaration(keys, direct=direct)


public = Declaration(public=True)


class _DirectCall:
    def __init__(self, route: APIRoute) -> None:
        parameters = get_type_hints(route.endpoint)
        if parameters.keys() - {"return"} != {"request", "body", *route.param_convertors}:
            raise TypeError(f"{route.name} must take just `request`, its path's parts and `body`.")
        self._route, self._schema = route, parameters["body"]

    async def __call__(self, path_parts: dict[str, str], request: Request) -> Response:
        request.scope["route"], request.scope["path_params"] = self._route, path_parts
        content = await read_body(request)
        # Clients may branch on the code, and a predictor's routes call this `invalid_json`.
        if not content and "predictor_id" not in path_parts:
            raise InvalidInput("invalid_request", "The body is required.")
        body = read_plain_body(request, self._schema, content)
        if body is None:
            body = validated(self._schema, await parse_body(request, content))
        response: Response = await self._route.endpoint(request=request, body=body, **path_parts)
        return response


@dataclass(frozen=True)
class _Entry:
    path: re.Pattern[str]
    declared: Declaration
    # None stands for any.
    methods: set[str] | None = None
    call: _DirectCall | None = None


_DOCS = _Entry(re.compile(r"/(docs|docs-assets/.*|openapi\.json)\Z"), public)
# Browsers and Triton's clients ask for paths that have no route, and expect a 404, not a refusal.
_WITHOUT_A_ROUTE = [
    _Entry(re.compile(r"/(favicon\.ico|v2/health/\w+)\Z"), public),
    _Entry(re.compile(r"/v2/models/."), open_to("predict"), {"GET", "POST"}),
]
_UNDECLARED = Declaration()


class RouteTable:
    def __init__(self, api: FastAPI) -> None:
        entries = [_DOCS, *_entries(api)]
        # So that a wrong method on a public path is a 405, and not a demand for a key.
        entries += [replace(entry, methods=None) for entry in entries if entry.declared.public]
        # Direct routes come first, for speed. The others stay in the order that FastAPI tries.
        self._entries = sorted(entries, key=lambda entry: entry.call is None) + _WITHOUT_A_ROUTE

    def find(self, method: str, path: str) -> tuple[Declaration, Handler | None]:
        """What the route declares, and how to call it if it is direct."""
        for entry in self._entries:
            takes_method = entry.methods is None or method in entry.methods
            if takes_method and (match := entry.path.match(path)):
                call = partial(entry.call, match.groupdict()) if entry.call else None
                return entry.declared, call
        return _UNDECLARED, None


def _entries(api: FastAPI) -> Iterator[_Entry]:
    for context in iter_route_contexts(api.routes):
        if isinstance(route := context.original_route, APIRoute):
            declared = _declarations.get(route.endpoint, _UNDECLARED)
            call = _DirectCall(route) if declared.direct else None
            yield _Entry(context.path_regex, declared, context.methods, call)
