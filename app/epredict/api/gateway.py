"""What surrounds every request: its id, the access check, errors, metrics and the log line."""

import random
import re
import time
from functools import lru_cache

from fastapi import FastAPI, Request
from prometheus_client import Counter, Histogram
from starlette.types import Message, Receive, Scope, Send

from epredict import logs
from epredict.api.auth.access import Access
from epredict.api.limits.request_resources import RequestResources
from epredict.api.limits.side_processes import SideProcesses
from epredict.api.problems import problem
from epredict.api.proxies import Proxies
from epredict.api.route_table import RouteTable
from epredict.service.metrics import LATENCY, REQUESTS
from epredict.settings import Settings
from epredict.workload import TooHeavy, current_claim

_REQUEST_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_PROBES = {
    "/healthz",
    "/readyz",
    "/readyz/serving",
    "/metrics",
    "/v2/health/live",
    "/v2/health/ready",
}


class Gateway:
    def __init__(self, api: FastAPI, settings: Settings, side: SideProcesses) -> None:
        self.api, self._access, self._side = api, Access(settings), side
        api.add_exception_handler(TooHeavy, side.answer)
        self._proxies, self._routes = Proxies(settings), RouteTable(api)
        self._access_log = logs.AccessLog() if settings.access_log else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.api(scope, receive, send)
            if self._access_log:
                self._access_log.flush()
            return
        start, headers, status = time.perf_counter(), dict(scope["headers"]), 0
        request_id = headers.get(b"x-request-id")
        if request_id is None or not _REQUEST_ID.fullmatch(request_id):
            request_id = b"%016x" % random.getrandbits(64)
        logs.request_id.set(request_id.decode())

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                added = (b"x-request-id", request_id), (b"x-content-type-options", b"nosniff")
                message["headers"] = [*message["headers"], *added]
            await send(message)

        path = self._proxies.apply(scope, headers)
        if scope["method"] == "HEAD" and path in _PROBES:
            # A copy, so that the server still knows to leave the body out.
            scope = {**scope, "method": "GET"}
        scope["resources"] = resources = RequestResources(scope["state"]["service"])
        current_claim.set(resources.claim)
        try:
            declared, call_directly = self._routes.find(scope["method"], path)
            scope["caller"] = caller = self._access.check(declared, headers)
            resources.claim.key = caller.digest
            if call_directly:
                request = Request(scope, receive)
                try:
                    response = await call_directly(request)
                except TooHeavy:
                    response = None
                response = response or await self._side.answer(request)
                await response(scope, receive, send_with_id)
            else:
                await self.api(scope, receive, send_with_id)
        except Exception as error:
            if not status:
                await problem(Request(scope), error)(scope, receive, send_with_id)
        finally:
            resources.release()
        route = getattr(scope.get("route"), "path", "other")
        self._record(scope, route, status, time.perf_counter() - start)

    def _record(self, scope: Scope, route: str, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        requests, latency = _meters(method, route, status)
        requests.inc()
        latency.observe(seconds)
        if self._access_log and route not in _PROBES:
            # The route's pattern and never its path, so that nothing a client wrote is logged.
            fields = {
                "request_id": logs.request_id.get(),
                "method": method,
                "route": route,
                "status": status,
                "ms": int(1e5 * seconds) / 100,
            }
            self._access_log.add(fields)


@lru_cache(maxsize=1024)
def _meters(method: str, route: str, status: int) -> tuple[Counter, Histogram]:
    return REQUESTS.labels(method, route, status), LATENCY.labels(method, route)
