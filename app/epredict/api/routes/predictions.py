from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain
from typing import TypeVar

from fastapi import APIRouter, Request, Response

from epredict.api.auth.access import check_source
from epredict.api.auth.redaction import redacted_warnings
from epredict.api.bodies import (
    CSV_TOO,
    JsonRoute,
    json_reply,
    prefers_csv,
    service_of,
)
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.limits.long_replies import long_reply
from epredict.api.limits.turns import run_briefly
from epredict.api.route_table import open_to
from epredict.api.schemas.predictions import (
    Compared,
    CompareRequest,
    EvaluateRequest,
    Predictions,
    PredictRequest,
    Selection,
    SelectRequest,
)
from epredict.predictors import AnyEvaluation, SetOptions
from epredict.service.answers import Answer, SelectionAnswer
from epredict.service.catalog import Loaded
from epredict.service.inputs import RowSource, is_brief

router = APIRouter(tags=["predictions"], route_class=JsonRoute)

Options = TypeVar("Options")

# So few rows take less time than handing them to a thread.
_FEW_ROWS = 8
# Most requests ask the same, and options keep what they have worked out.
_set_options = lru_cache(maxsize=64)(SetOptions)


@router.post("/v1/predictors/{predictor_id}/predict", response_model=Predictions, responses=CSV_TOO)
@open_to("predict", direct=True)
async def predict(request: Request, predictor_id: str, body: PredictRequest) -> Response:
    """For each row, an e-value against every label, a prediction set and a point prediction.

    For regression, each row gets a value, an interval, and an e-value for each of `candidates`.

    `Accept: text/csv` gives a table in row order, with any warnings' codes in the header
    `X-Warnings`.
    """
    options = _set_options(
        body.epsilon,
        body.set_rule,
        body.max_set_size,
        body.p_values,
        body.probabilities,
        candidates=tuple(body.candidates),
    )
    return await _reply(request, predictor_id, body, service_of(request).answers.predict, options)


@router.post("/v1/predictors/{predictor_id}/evaluate", response_model=AnyEvaluation)
async def evaluate(request: Request, predictor_id: str, body: EvaluateRequest) -> Response:
    """Measure a predictor on labelled rows that it has not seen: overall, by label and by group.

    With a `policy`, `decisions` says what that would settle and get wrong.
    """
    service, options = service_of(request), SetOptions(body.epsilon, body.set_rule)
    policy = body.policy.policy() if body.policy else None
    report = await run_while_wanted(
        request,
        lambda: service.answers.evaluate(
            service.catalog.get(predictor_id), body, options, body.trade_offs, policy
        ),
    )
    return json_reply(report)


@router.post("/v1/predictors/{predictor_id}/compare", response_model=Compared)
async def compare(request: Request, predictor_id: str, body: CompareRequest) -> Response:
    """Say whether this candidate is better than another predictor, on the same labelled rows.

    Choosing among many fits on one set of rows flatters the winner, and breaks its guarantee if
    they are its calibration rows.
    """
    service, options = service_of(request), SetOptions(body.epsilon, body.set_rule)
    policy, find = body.policy.policy() if body.policy else None, service.catalog.get
    return json_reply(
        await run_while_wanted(
            request,
            lambda: service.answers.compare(
                find(predictor_id), find(body.other), body, options, policy
            ),
        )
    )


@router.post("/v1/predictors/{predictor_id}/select", response_model=Selection, responses=CSV_TOO)
@open_to("predict", direct=True)
async def select(request: Request, predictor_id: str, body: SelectRequest) -> Response:
    """Say which rows may be settled without review, and as what, within a policy's limits.

    The promise is about each request, so send the whole batch in one. For rows that come one at a
    time, use `standing`. `Accept: text/csv` works as for `predict`.
    """
    policy, answers = body.policy(), service_of(request).answers
    return await _reply(request, predictor_id, body, answers.select, policy)


async def _reply(
    request: Request,
    predictor_id: str,
    body: PredictRequest | SelectRequest,
    ask: Callable[
        [Loaded, RowSource, Options, list[str], bool], Iterator[Answer | SelectionAnswer]
    ],
    options: Options,
) -> Response:
    check_source(request, body.dataset_id)
    service, as_csv = service_of(request), prefers_csv(request)
    loaded = service.catalog.loaded(predictor_id)
    asked = body, options, body.id_columns, body.explain
    if loaded and body.rows and not body.explain and service.is_quick(loaded, options):
        if len(body.rows) <= _FEW_ROWS:
            return _response(request, ask(loaded, *asked), as_csv)
        candidates = len(body.candidates) if isinstance(body, PredictRequest) else 0
        if is_brief(loaded.predictor, body.rows, candidates):
            return await run_briefly(
                request, lambda: _response(request, ask(loaded, *asked), as_csv)
            )
    return await run_while_wanted(
        request,
        lambda: _response(request, ask(service.catalog.get(predictor_id), *asked), as_csv),
    )


def _response(
    request: Request, parts: Iterator[Answer | SelectionAnswer], as_csv: bool
) -> Response:
    first, second, headers = next(parts), next(parts, None), {}
    first.warnings[:] = redacted_warnings(request, first.warnings)
    if as_csv:
        codes = ", ".join(dict.fromkeys(warning["code"] for warning in first.warnings))
        headers = {"X-Predictor-ID": first.loaded.id} | ({"X-Warnings": codes} if codes else {})
    if second:
        return long_reply(request, chain([first, second], parts), as_csv, headers)
    if as_csv:
        return Response(first.csv(), headers=headers, media_type="text/csv")
    return json_reply(first.view())
