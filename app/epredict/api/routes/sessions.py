import asyncio
from collections.abc import Callable
from typing import Annotated
from weakref import WeakValueDictionary

from fastapi import APIRouter, Depends, Header, Query, Request, Response

from epredict.api.auth.access import caller_of, check_source
from epredict.api.auth.redaction import redacted_session_reply
from epredict.api.bodies import JsonRoute, TheService, json_reply
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.route_table import open_to
from epredict.api.schemas import sessions as schemas
from epredict.api.schemas.common import Limit, Offset, RowsRequest
from epredict.api.schemas.datasets import Dataset
from epredict.errors import InvalidInput
from epredict.service.sessions.idempotency import IdempotencyKey

router = APIRouter(tags=["sessions"], route_class=JsonRoute)

_KEY = Header(
    alias="Idempotency-Key",
    max_length=255,
    description="Makes a retry safe: the same key and body get the first reply again.",
)


async def _idempotency_key(
    request: Request, key: Annotated[str | None, _KEY] = None
) -> IdempotencyKey | None:
    if not key:
        return None
    owner = request.path_params.get("session_id") or caller_of(request).digest.hex()
    return IdempotencyKey.of(key, owner, request.scope["route"].name, await request.body())


MaybeRepeat = Annotated[IdempotencyKey | None, Depends(_idempotency_key)]

_turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()


async def _in_turn(
    request: Request, write: Callable[..., bytes], session_id: str, *arguments: object
) -> Response:
    """Writers to one session wait here, where they hold no thread that other requests need."""
    turn = _turns.setdefault(session_id, asyncio.Lock())
    async with turn:
        reply = await run_while_wanted(
            request, lambda: redacted_session_reply(request, write(session_id, *arguments))
        )
    return json_reply(reply)


@router.post("/v1/sessions", status_code=201, response_model=schemas.Session)
@open_to("predict")
def create_session(
    request: Request, service: TheService, body: schemas.SessionRequest, key: MaybeRepeat
) -> Response:
    """Start watching a predictor. Each true label that you report joins its calibration set.

    Apart from that of `adaptive`, the guarantees assume that whether and when a label arrives does
    not depend on the row, its label or its prediction.
    """
    reply = service.session_commands.create(body.predictor_id, body, key)
    return json_reply(redacted_session_reply(request, reply), 201)


@router.get("/v1/sessions", response_model=schemas.SessionPage)
def list_sessions(
    service: TheService,
    offset: Offset = 0,
    limit: Limit = 100,
    predictor_id: Annotated[
        str | None, Query(description="Only this predictor's sessions.")
    ] = None,
) -> Response:
    """The sessions, newest first."""
    return json_reply(service.session_queries.page(offset, limit, predictor_id))


@router.get("/v1/sessions/{session_id}", response_model=schemas.Session)
def get_session(service: TheService, session_id: str) -> Response:
    """A session's running figures, their bounds, and its drift alarm."""
    return json_reply(service.session_queries.get(session_id))


@router.delete("/v1/sessions/{session_id}", status_code=204)
def delete_session(service: TheService, session_id: str) -> None:
    """Delete a session with all its steps."""
    service.session_commands.delete(session_id)


@router.post("/v1/sessions/{session_id}/steps", response_model=schemas.IssuedSteps)
@open_to("predict")
async def add_steps(
    request: Request, service: TheService, session_id: str, body: RowsRequest, key: MaybeRepeat
) -> Response:
    """Predict rows whose labels will come later. Each gets a step number, counted from 1."""
    check_source(request, body.dataset_id)
    return await _in_turn(request, service.session_commands.add_steps, session_id, body, key)


@router.post("/v1/sessions/{session_id}/labels", response_model=schemas.LabelledSteps)
@open_to("predict")
async def add_labels(
    request: Request,
    service: TheService,
    session_id: str,
    body: schemas.LabelsRequest,
    key: MaybeRepeat,
) -> Response:
    """Record the true labels of earlier steps: all of them or none, in step order.

    The same label again for a step changes nothing. Another label is a 409. Ids that no step has
    are left out and reported.
    """
    if [body.labels or None, body.rows, body.dataset_id].count(None) != 2:
        raise InvalidInput("invalid_request", "Give just one of `labels`, `rows` and `dataset_id`.")
    if not body.labels:
        check_source(request, body.dataset_id)
        return await _in_turn(
            request, service.session_commands.add_labels_by_id, session_id, body, key
        )
    labels = [(entry.step, entry.label) for entry in body.labels]
    return await _in_turn(request, service.session_commands.add_labels, session_id, labels, key)


@router.post("/v1/sessions/{session_id}/observations", response_model=schemas.ObservedSteps)
@open_to("predict")
async def add_observations(
    request: Request, service: TheService, session_id: str, body: RowsRequest, key: MaybeRepeat
) -> Response:
    """For each labelled row in turn, predict it and then record its label.

    Send rows in the order in which they occurred. Rows sorted by label look like drift.
    """
    check_source(request, body.dataset_id)
    return await _in_turn(request, service.session_commands.observe, session_id, body, key)


@router.get("/v1/sessions/{session_id}/steps", response_model=schemas.StepPage)
def list_steps(
    service: TheService, session_id: str, offset: Offset = 0, limit: Limit = 100
) -> Response:
    """The audit record: each step's row, issued prediction, label and per-fold e-values."""
    return json_reply(service.session_queries.steps(session_id, offset, limit))


@router.delete("/v1/sessions/{session_id}/steps/{step}", status_code=204)
def erase_step(service: TheService, session_id: str, step: int) -> None:
    """Erase a step's row, id and label. Its prediction, its e-values and every figure stay.

    No later answer changes, except that a full predictor's bag drops the row. A step that had no
    label yet can never take one.
    """
    # Not `_in_turn`, since an erasure should finish even if its client leaves.
    service.session_commands.erase_step(session_id, step)


@router.get("/v1/sessions/{session_id}/history", response_model=schemas.History)
def get_history(
    service: TheService,
    session_id: str,
    offset: Offset = 0,
    limit: Limit = 1000,
    points: Annotated[
        int | None,
        Query(ge=1, le=10_000, description="In place of a page, this many points spread over all."),
    ] = None,
) -> Response:
    """The running figures after each label, paged or thinned for a chart."""
    return json_reply(service.session_queries.history(session_id, offset, limit, points))


@router.post("/v1/sessions/{session_id}/dataset", status_code=201, response_model=Dataset)
def create_session_dataset(
    service: TheService, session_id: str, body: schemas.SessionDatasetRequest | None = None
) -> Response:
    """Turn the labelled rows into a dataset, to fit a fresh predictor under the same name."""
    return json_reply(
        service.session_queries.to_dataset(session_id, body.after if body else 0), 201
    )
