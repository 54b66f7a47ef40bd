import asyncio
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

from epredict.api.bodies import TheService, json_reply
from epredict.api.route_table import public
from epredict.errors import Unavailable
from epredict.service.service import Service

router = APIRouter(tags=["operations"])

_PROBE_SECONDS = 4


class Health(BaseModel):
    status: Literal["ok"]


def _require_serving(service: Service) -> None:
    if service.draining.is_set():
        raise Unavailable("stopping", "The service is stopping.")
    service.readiness.check_compiled()


async def require_ready(service: Service) -> None:
    _require_serving(service)
    try:
        # Not the routes' threads, which a burst of large requests can fill.
        await asyncio.wait_for(asyncio.to_thread(service.readiness.check), _PROBE_SECONDS)
    except TimeoutError:
        raise Unavailable(
            "storage_slow", "The database or the file store does not answer."
        ) from None


@router.get("/healthz", response_model=Health)
@public
async def check_alive() -> Response:
    """Whether the process is alive. It touches nothing else."""
    return json_reply({"status": "ok"})


@router.get("/readyz", response_model=Health)
@public
async def check_ready(service: TheService) -> Response:
    """Whether it can serve and fit: code compiled, storage writable, a fit worker alive."""
    await require_ready(service)
    return json_reply({"status": "ok"})


@router.get("/readyz/serving", response_model=Health)
@public
async def check_serving(service: TheService) -> Response:
    """For a load balancer: whether it can predict, even with the database or the workers away."""
    _require_serving(service)
    return json_reply({"status": "ok"})


@router.get("/metrics", response_class=PlainTextResponse)
@public
async def get_metrics(service: TheService) -> Response:
    """Prometheus metrics, summed over this server's worker processes."""
    content = await asyncio.to_thread(service.metrics.render)
    return Response(content, media_type="text/plain; version=0.0.4")
