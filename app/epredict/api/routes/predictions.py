from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from epredict.api.access import check_source
from epredict.api.bodies import (
    JsonRoute,
    TheService,
    json_reply,
    parse_body,
    read_body,
    service_of,
    validated,
)
from epredict.api.schemas.predictions import (
    EvaluateRequest,
    Predictions,
    PredictRequest,
    Selection,
    SelectRequest,
)
from epredict.predictors import Evaluation, SetOptions
from epredict.service.catalog import Loaded
from epredict.service.service import Service

router = APIRouter(tags=["predictions"], route_class=JsonRoute)

PREDICT_PATH = "/v1/predictors/{predictor_id}/predict"

# So few rows take less time than handing them to a thread.
_FEW_ROWS = 8


@router.post(
    PREDICT_PATH,
    response_model=Predictions,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
)
async def predict(request: Request, predictor_id: str, body: PredictRequest) -> Response:
    """For each row, an e-value against every label, a prediction set and a point prediction.

    `Accept: text/csv` gives a table in row order, with any warnings' codes in the header
    `X-Warnings`.
    """
    check_source(request, body.dataset_id)
    service, as_csv = service_of(request), _prefers_csv(request.headers.get("accept", ""))
    loaded = service.catalog.loaded(predictor_id)
    if loaded and body.rows and len(body.rows) <= _FEW_ROWS and service.is_quick(loaded):
        return _answer(service, loaded, body, as_csv)
    return await run_in_threadpool(
        lambda: _answer(service, service.catalog.get(predictor_id), body, as_csv)
    )


async def predict_directly(request: Request, predictor_id: str) -> Response:
    """Call `predict` as FastAPI would."""
    parsed = await parse_body(request, await read_body(request))
    return await predict(request, predictor_id, validated(PredictRequest, parsed))


@router.post("/v1/predictors/{predictor_id}/evaluate", response_model=Evaluation)
def evaluate(service: TheService, predictor_id: str, body: EvaluateRequest) -> Response:
    """Measure a predictor on labelled rows that it has not seen: overall, by label and by group."""
    options = SetOptions(body.epsilon, body.set_rule)
    return json_reply(service.answers.evaluate(service.catalog.get(predictor_id), body, options))


@router.post("/v1/predictors/{predictor_id}/select", response_model=Selection)
def select(
    request: Request, service: TheService, predictor_id: str, body: SelectRequest
) -> Response:
    """Say which point predictions may be accepted without review, at a false discovery rate.

    The promise is about each request, so send the whole batch in one.
    """
    check_source(request, body.dataset_id)
    loaded, rate = service.catalog.get(predictor_id), body.false_discovery_rate
    return json_reply(service.answers.select(loaded, body, rate, body.id_columns))


def _answer(service: Service, loaded: Loaded, body: PredictRequest, as_csv: bool) -> Response:
    options = SetOptions(
        body.epsilon, body.set_rule, body.max_set_size, body.p_values, body.probabilities
    )
    answer = service.answers.predict(loaded, body, options, body.id_columns)
    if not as_csv:
        return json_reply(answer.view())
    codes = ", ".join(dict.fromkeys(warning["code"] for warning in answer.warnings))
    headers = {"X-Predictor-ID": loaded.id} | ({"X-Warnings": codes} if codes else {})
    return Response(answer.csv(), headers=headers, media_type="text/csv")


def _prefers_csv(accept: str) -> bool:
    """Whether CSV is listed, and before JSON."""
    before, csv, _ = accept.lower().partition("text/csv")
    return bool(csv) and "application/json" not in before
