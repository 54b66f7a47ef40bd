from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from epredict.api.bodies import JsonRoute, TheService, json_reply, location
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.limits.uploads import BINARY, receive_to_weigh
from epredict.api.schemas.predictors import LIVE, NAME_RULES, Predictor

router = APIRouter(tags=["predictors"], route_class=JsonRoute)


@router.get(
    "/v1/predictors/{predictor_id}/file",
    response_class=Response,
    responses={200: {"content": BINARY}},
)
def export_predictor(service: TheService, predictor_id: str) -> Response:
    """A ready predictor as one file, for another service, the command line or `epredict.load`.

    The predictor's `training_values` say what the file gives away of the training data.
    """
    name, content = service.predictor_files.export(predictor_id)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type="application/octet-stream")


@router.post(
    "/v1/predictors/import",
    status_code=201,
    response_model=Predictor,
    openapi_extra={"requestBody": {"required": True, "content": BINARY}},
)
async def import_predictor(
    request: Request,
    service: TheService,
    name: Annotated[str | None, Query(**NAME_RULES)] = None,
    live: Annotated[bool, Query(description=LIVE)] = True,
) -> Response:
    """Send a predictor file as the raw body. It is ready at once, and answers as it did before."""
    path = await receive_to_weigh(request, service.settings.max_upload_bytes)
    load = partial(service.predictor_files.import_file, path, name, live)
    predictor = await run_while_wanted(request, load)
    return json_reply(predictor, 201, location(request, f"/v1/predictors/{predictor['id']}"))
