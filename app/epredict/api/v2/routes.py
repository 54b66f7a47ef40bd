from functools import partial
from importlib.metadata import version
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from epredict.api.auth.redaction import redacted_warnings
from epredict.api.bodies import (
    SMALL_BYTES,
    JsonRoute,
    TheService,
    json_reply,
    parse_body,
    read_body,
    validated,
)
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.route_table import open_to, public
from epredict.api.routes.operations import require_ready
from epredict.api.schemas.predictions import PredictRequest
from epredict.api.v2 import schemas
from epredict.api.v2.output_tensors import outputs_of
from epredict.api.v2.tensors import rows_from, to_binary
from epredict.errors import InvalidInput, NotFound
from epredict.message_format import listed, quoted
from epredict.predictors import SetOptions
from epredict.service.answers import Answer
from epredict.service.catalog import Loaded
from epredict.service.service import Service

router = APIRouter(tags=["open inference protocol"], route_class=JsonRoute)

_JSON_LENGTH = "Inference-Header-Content-Length"
_PARAMETERS = ("epsilon", "set_rule", "candidates")
_MOST_COMMAS = 2**16
_BODY = {"application/json": {"schema": {"$ref": "#/components/schemas/InferRequest"}}}


@router.get("/v2", response_model=schemas.ServerMetadata)
@public
def get_server_metadata() -> Response:
    """The server's name and version, and the protocol extensions that it has."""
    extensions = ["binary_tensor_data"]
    return json_reply(
        {"name": "epredict", "version": version("epredict"), "extensions": extensions}
    )


@router.get("/v2/health/live", response_model=schemas.ServerLive)
@public
async def check_server_live() -> Response:
    """The protocol's form of `/healthz`."""
    return json_reply({"live": True})


@router.get("/v2/health/ready", response_model=schemas.ServerReady)
@public
async def check_server_ready(service: TheService) -> Response:
    """The protocol's form of `/readyz`."""
    await require_ready(service)
    return json_reply({"ready": True})


@router.get("/v2/models/{name}/ready", response_model=schemas.ModelReady)
@open_to("predict")
def check_model_ready(request: Request, service: TheService, name: str) -> Response:
    """Whether the predictor with this name or id can answer."""
    _find(request, service, name)
    return json_reply({"name": name, "ready": True})


@router.get("/v2/models/{name}", response_model=schemas.ModelMetadata)
@open_to("predict")
def get_model_metadata(request: Request, service: TheService, name: str) -> Response:
    """A predictor's input columns, in order, and its outputs."""
    loaded = _find(request, service, name)
    labels = loaded.predictor.plan.labels
    inputs = [
        {
            "name": column.name,
            "datatype": "FP64" if column.kind == "number" else "BYTES",
            "shape": [-1],
        }
        for column in loaded.predictor.schema.reader.types
    ]
    outputs = [
        {"name": output.name, "datatype": output.datatype, "shape": [-1, *output.shape]}
        for output in outputs_of(loaded.predictor.plan)
    ]
    described = {"name": name, "versions": [loaded.id], "platform": "epredict", "labels": labels}
    return json_reply(described | {"inputs": inputs, "outputs": outputs})


@router.post(
    "/v2/models/{name}/infer",
    response_model=schemas.InferReply,
    openapi_extra={"requestBody": {"required": True, "content": _BODY}},
)
@open_to("predict")
async def infer(request: Request, service: TheService, name: str) -> Response:
    """Predict from one `features` tensor in the predictor's feature order, or one for each column.

    Tensors may be JSON or binary, and NaN is a missing value. The outputs are `e_values` and
    `prediction_set` (rows × labels, in the predictor's label order) and `label`. For regression
    they are `value`, `interval` (rows × 2) and `e_values` (rows × candidates). An unbounded end is
    null in JSON and infinite in binary.
    """
    body = await read_body(request)
    length = request.headers.get(_JSON_LENGTH, str(len(body)))
    if not length.isdecimal() or len(length) > 18 or int(length) > len(body):
        raise InvalidInput("invalid_request", f"{_JSON_LENGTH} must be a length within the body.")
    head, binary, most_values = body[: int(length)], memoryview(body)[int(length) :], 0
    if len(head) > SMALL_BYTES:
        # One tensor can hold all the rows, so how long it may be depends on the predictor.
        loaded = await run_in_threadpool(_find, request, service, name)
        most_values = service.settings.max_rows * (len(loaded.predictor.schema.reader.types) + 1)
    wanted = validated(schemas.InferRequest, await parse_body(request, head, most_values))
    work = partial(_infer, request, service, name, wanted, binary)
    return await run_while_wanted(request, work)


# The same routes for one version, which is a predictor's id. Only the protocol's own clients use
# them, so they stay out of the document that other clients are generated from.
for _method, _end, _handler in (
    ("GET", "", get_model_metadata),
    ("GET", "/ready", check_model_ready),
    ("POST", "/infer", infer),
):
    _path = "/v2/models/{name}/versions/{version}" + _end
    router.add_api_route(_path, _handler, methods=[_method], include_in_schema=False)


def _find(request: Request, service: Service, name: str) -> Loaded:
    version = request.path_params.get("version")
    loaded = service.catalog.get(version or name)
    if version and (version != loaded.id or name not in (loaded.name, loaded.id)):
        raise NotFound("predictor_not_found", f"{quoted(name)} has no version {quoted(version)}.")
    return loaded


def _infer(
    request: Request, service: Service, name: str, wanted: schemas.InferRequest, binary: memoryview
) -> Response:
    loaded, parameters = _find(request, service, name), wanted.parameters or {}
    schema = loaded.predictor.schema
    types, features = schema.reader.types, len(schema.feature_names)
    rows = rows_from(wanted.inputs, binary, types, features, service.settings.max_rows)
    given = {key: parameters[key] for key in _PARAMETERS if key in parameters}
    if "candidates" in given:
        given["candidates"] = _as_list(given["candidates"])
    body = validated(PredictRequest, given | {"rows": rows})
    options = SetOptions(body.epsilon, body.set_rule, candidates=tuple(body.candidates))
    first, *others = service.answers.predict(loaded, body, options, [])
    later: Any = [part.predictions for part in others]
    answer = first._replace(predictions=first.predictions.followed_by(later))
    outputs, blobs = _outputs(answer, wanted)
    described = {"epsilon": body.epsilon, "set_rule": body.set_rule, "guarantee": answer.guarantee}
    warnings = [warning["detail"] for warning in redacted_warnings(request, answer.warnings)]
    # The protocol lets a client send any parameter, so an unknown one cannot be refused.
    if ignored := sorted(parameters.keys() - given.keys() - {"binary_data_output"}):
        warnings.append(f"These parameters were ignored: {listed(ignored)}.")
    if warnings:
        described["warnings"] = " ".join(warnings)
    reply = {
        "model_name": name,
        "model_version": loaded.id,
        "parameters": described,
        "outputs": outputs,
    }
    head = orjson.dumps(reply if wanted.id is None else reply | {"id": wanted.id})
    if not blobs:
        return json_reply(head)
    headers = {_JSON_LENGTH: str(len(head))}
    return Response(
        b"".join([head, *blobs]), headers=headers, media_type="application/octet-stream"
    )


def _as_list(candidates: Any) -> Any:
    """The protocol's parameters are single values, so several come as text with commas between."""
    if not isinstance(candidates, str):
        return candidates if isinstance(candidates, list) else [candidates]
    try:
        # The rest of a list that is far too long stays in one piece, which is no number.
        return list(map(float, candidates.split(",", _MOST_COMMAS)))
    except ValueError:
        detail = '`candidates` must be numbers with commas between, as in "250000,300000".'
        raise InvalidInput("invalid_request", detail) from None


def _outputs(
    answer: Answer, wanted: schemas.InferRequest
) -> tuple[list[dict[str, Any]], list[bytes]]:
    plan = answer.loaded.predictor.plan
    known = {output.name: output for output in outputs_of(plan)}
    all_binary = (wanted.parameters or {}).get("binary_data_output", False)
    chosen = {output.name: output.parameters or {} for output in wanted.outputs or []}
    outputs, blobs = [], []
    for name, parameters in (chosen or {name: {} for name in known}).items():
        if name not in known:
            raise InvalidInput("invalid_request", f"The outputs are {', '.join(known)}.")
        values, datatype = known[name].values(answer.predictions), known[name].datatype
        output: dict[str, Any] = {"name": name, "datatype": datatype, "shape": values.shape}
        if parameters.get("binary_data", all_binary):
            blobs.append(to_binary(values, datatype))
            outputs.append(output | {"parameters": {"binary_data_size": len(blobs[-1])}})
        else:
            outputs.append(output | {"data": values.ravel().tolist()})
    return outputs, blobs
