import asyncio
import time
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from epredict.api.bodies import JsonRoute, TheService, json_reply, location
from epredict.api.limits.turns import run_in_turn
from epredict.api.problems import problem
from epredict.api.schemas.common import Limit, Offset
from epredict.api.schemas.predictors import (
    NameHistory,
    Predictor,
    PredictorPage,
    PredictorRequest,
    RefitRequest,
)
from epredict.api.session_calls import MaybeRepeat
from epredict.errors import InvalidInput, NotFound, Unavailable
from epredict.service.service import Service

router = APIRouter(tags=["predictors"], route_class=JsonRoute)

Wait = Annotated[float, Query(ge=0, le=86_400, description="Seconds to wait for the fit to end.")]


_FITTING: dict[str, Any] = {
    "status_code": 201,
    "response_model": Predictor,
    "responses": {
        202: {"model": Predictor, "description": "Not ready: see `status` and `progress`."}
    },
}


@router.post("/v1/predictors", **_FITTING)
async def create_predictor(
    request: Request, service: TheService, body: PredictorRequest, key: MaybeRepeat, wait: Wait = 0
) -> Response:
    """Fit a predictor in the background. The reply is 201 once it is ready, and 202 until then.

    A request that is plainly wrong is a 422 at once, as is a fit that fails on its data during
    the wait. A ready predictor never changes.
    """
    create = partial(
        service.predictors.create, body.dataset_id, body.name, body, body.live, key=key
    )
    return await _fit_reply(request, service, await run_in_turn(request, create), wait)


@router.post("/v1/sessions/{session_id}/refit", **_FITTING)
async def refit_from_session(
    request: Request,
    service: TheService,
    session_id: str,
    key: MaybeRepeat,
    body: RefitRequest | None = None,
    wait: Wait = 0,
) -> Response:
    """Fit a new predictor, with the session's predictor's settings, on its rows and the session's.

    Only the session's fair sample calibrates, and the rest teach. The new predictor is not live
    until it is promoted. The reply is as for any fit.
    """
    refit = partial(service.training_data.refit, session_id, body.name if body else None, key)
    return await _fit_reply(request, service, await run_in_turn(request, refit), wait)


async def _fit_reply(
    request: Request, service: Service, predictor: dict[str, Any], wait: float
) -> Response:
    predictor = await _wait_for(service, predictor, wait)
    if (error := predictor["error"]) and error["in_data"]:
        failure = InvalidInput(error["code"], error["detail"])
        return problem(request, failure, predictor_id=predictor["id"])
    status = 201 if predictor["status"] == "ready" else 202
    return json_reply(predictor, status, location(request, f"/v1/predictors/{predictor['id']}"))


@router.get("/v1/predictors", response_model=PredictorPage)
def list_predictors(
    service: TheService,
    offset: Offset = 0,
    limit: Limit = 100,
    name: Annotated[str | None, Query(description="Only the predictors of this name.")] = None,
) -> Response:
    """The predictors, newest first."""
    return json_reply(service.predictors.page(offset, limit, name))


@router.get("/v1/predictors/{predictor_id}", response_model=Predictor)
def get_predictor(service: TheService, predictor_id: str) -> Response:
    """A predictor's status, settings and held-out report. A name means its live one."""
    return json_reply(service.predictors.get(predictor_id))


@router.post("/v1/predictors/{predictor_id}/promote", response_model=Predictor)
def promote_predictor(service: TheService, predictor_id: str) -> Response:
    """Make its name mean this predictor. To go back, promote the earlier one.

    Sessions stay with their own predictors.
    """
    return json_reply(service.predictors.promote(predictor_id))


@router.get("/v1/predictors/{predictor_id}/history", response_model=NameHistory)
def get_name_history(
    service: TheService, predictor_id: str, offset: Offset = 0, limit: Limit = 100
) -> Response:
    """Which predictors have had this one's name, and when, newest first."""
    return json_reply(service.predictors.history(predictor_id, offset, limit))


@router.delete("/v1/predictors/{predictor_id}", status_code=204)
def delete_predictor(service: TheService, predictor_id: str) -> None:
    """Delete a predictor by its id, stopping any fit. Its sessions must be deleted first."""
    service.predictors.delete(predictor_id)


async def _wait_for(service: Service, predictor: dict[str, Any], seconds: float) -> dict[str, Any]:
    start = time.monotonic()
    while predictor["status"] in ("queued", "fitting") and not service.draining.is_set():
        if (waited := time.monotonic() - start) >= seconds:
            break
        await asyncio.sleep(min(0.03 + waited / 200, 0.5, seconds - waited))
        try:
            predictor = await run_in_threadpool(service.predictors.get, predictor["id"])
        except NotFound:
            return predictor | {"status": "cancelled"}
        except Unavailable:
            continue
    return predictor
