"""The web application."""

import gc
import os
import signal
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.metadata import version
from types import FrameType
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from epredict.api.gateway import Gateway
from epredict.api.limits.side_processes import SideProcesses
from epredict.api.limits.turns import allow_threads_for_many_keys
from epredict.api.openapi import describe
from epredict.api.problems import problem
from epredict.api.routes import (
    console,
    datasets,
    learners,
    operations,
    predictions,
    predictor_files,
    predictors,
    reviews,
    sessions,
)
from epredict.api.v2 import routes as v2_routes
from epredict.cancellation import Abandoned
from epredict.errors import EpredictError
from epredict.service.background import set_up_process, when_parent_dies
from epredict.service.service import Service
from epredict.settings import Settings

_DESCRIPTION = """\
Upload a labelled table, fit a predictor, and get for each new row an e-value for every label (the
evidence against it) and a prediction set with a proven error rate. Sessions then watch that promise
as true labels arrive.

Every promise assumes that new rows are exchangeable with the training rows: in effect, drawn at
random from the same source. Errors are RFC 9457 problems with a stable `code`.
"""


def create_app(settings: Settings | None = None) -> Gateway:
    settings = settings or Settings()
    return Gateway(create_api(settings), settings, SideProcesses(settings, create_api))


def create_api(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[dict[str, Any]]:
        set_up_process()
        when_parent_dies(lambda: os.kill(os.getpid(), signal.SIGTERM))
        allow_threads_for_many_keys()
        service = Service(settings)
        _announce_stops(service.draining)
        service.start()
        # What start-up made lives for ever; scanning it again would pause requests.
        gc.freeze()
        yield {"service": service}
        service.close()

    api = FastAPIOffline(
        title="epredict",
        version=version("epredict"),
        description=_DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        static_url="/docs-assets",
        generate_unique_id_function=lambda route: route.name,
    )
    for routes in (
        datasets,
        predictors,
        predictor_files,
        learners,
        predictions,
        sessions,
        reviews,
        operations,
        v2_routes,
        console,
    ):
        api.include_router(routes.router)
    for kind in (EpredictError, Abandoned, RequestValidationError, HTTPException, Exception):
        api.add_exception_handler(kind, problem)

    api.openapi = cache(partial(describe, api))  # type: ignore[method-assign]
    return api


def _announce_stops(draining: threading.Event) -> None:
    """Let requests that are only waiting for a fit return as soon as a stop is asked for."""
    if threading.current_thread() is not threading.main_thread():
        return
    servers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def announce(number: int, frame: FrameType | None) -> None:
        draining.set()
        if callable(handler := servers[signal.Signals(number)]):
            handler(number, frame)

    for number in servers:
        signal.signal(number, announce)
