from contextlib import closing
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from epredict.api.auth.access import check_source, writer_of
from epredict.api.auth.redaction import redacted_session_reply
from epredict.api.bodies import CSV_TOO, JsonRoute, TheService, json_reply, prefers_csv, service_of
from epredict.api.limits.long_replies import reply_through_file
from epredict.api.route_table import open_to
from epredict.api.schemas import sessions as schemas
from epredict.api.schemas.automation import EventPage, Report
from epredict.api.schemas.common import Limit, Offset
from epredict.api.schemas.datasets import Dataset
from epredict.api.schemas.predictions import EXPLAIN
from epredict.api.session_calls import MAY_REPEAT, MaybeRepeat, call_of, write_in_turn
from epredict.predictors import Decision, Period, id_digest
from epredict.service.sessions.commands import Labelling
from epredict.service.sessions.csv_exports import report_csv
from epredict.store.steps import StepFilter

router = APIRouter(tags=["sessions"], route_class=JsonRoute)


@router.post("/v1/sessions", status_code=201, response_model=schemas.Session)
@open_to("predict")
def create_session(
    request: Request, service: TheService, body: schemas.SessionRequest, key: MaybeRepeat
) -> Response:
    """Start watching a predictor. Each true label that you report joins its calibration set.

    Apart from that of `adaptive`, the guarantees assume that whether and when a label arrives does
    not depend on the row, its label or its prediction. With a `policy`, the session also decides
    each step, and that is needed only of the steps that it samples.
    """
    asked = body.predictor_id, body, body.name, body.private
    reply = service.session_commands.create(*asked, writer_of(request), key)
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


@router.post(
    "/v1/sessions/{session_id}/steps", response_model=schemas.IssuedSteps, dependencies=MAY_REPEAT
)
@open_to("predict", direct=True)
async def add_steps(request: Request, session_id: str, body: schemas.RowsRequest) -> Response:
    """Predict rows whose labels will come later. Each gets a step number, counted from 1.

    With a `policy`, each also gets a `decision`. Act on the `proposal` only if that is `automatic`.
    """
    check_source(request, body.dataset_id)
    write = service_of(request).session_commands.add_steps(call_of(request), body)
    return await write_in_turn(request, write, len(body.rows or ()))


@router.post(
    "/v1/sessions/{session_id}/observations",
    response_model=schemas.ObservedSteps,
    dependencies=MAY_REPEAT,
)
@open_to("predict", direct=True)
async def add_observations(
    request: Request, session_id: str, body: schemas.RowsRequest
) -> Response:
    """For each labelled row in turn, predict it and then record its label.

    Send rows in the order in which they occurred. Rows sorted by label look like drift.
    """
    check_source(request, body.dataset_id)
    how = Labelling(refuses_unknown=body.unknown_labels == "refuse")
    write = service_of(request).session_commands.observe(call_of(request), body, how)
    return await write_in_turn(request, write, len(body.rows or ()))


@router.get("/v1/sessions/{session_id}/steps", response_model=schemas.StepPage, responses=CSV_TOO)
def list_steps(
    request: Request,
    service: TheService,
    session_id: str,
    offset: Offset = 0,
    limit: Limit = 100,
    id: Annotated[str | None, Query(description="Only the step whose row has this id.")] = None,
    decision: Annotated[Decision | None, Query(description="Only those so decided.")] = None,
    waiting: Annotated[
        bool | None, Query(description="Only those that wait for a person, or only the others.")
    ] = None,
    explain: Annotated[bool, Query(description=EXPLAIN)] = False,
) -> Response:
    """The audit record: each step's row, prediction, decision and label, and who gave that.

    `Accept: text/csv` gives a table, of all such steps unless there is a `limit`.
    """
    wanted = StepFilter(None if id is None else id_digest(id), decision, waiting)
    if not prefers_csv(request):
        return json_reply(service.session_queries.steps(session_id, wanted, offset, limit, explain))
    most = limit if "limit" in request.query_params else None
    pieces = service.session_queries.steps_as_csv(session_id, wanted, offset, most, explain)
    with closing(pieces):
        return reply_through_file(request, pieces, True, {})


@router.get("/v1/sessions/{session_id}/report", response_model=Report, responses=CSV_TOO)
def get_report(
    request: Request,
    service: TheService,
    session_id: str,
    by: Annotated[Period, Query(description="In UTC. A week begins on Monday.")] = "day",
) -> Response:
    """A deciding session's figures for each period, by when its steps were issued.

    `Accept: text/csv` gives a table.
    """
    report = service.session_queries.report(session_id, by)
    if prefers_csv(request):
        return Response(report_csv(report["items"]), media_type="text/csv")
    return json_reply(report)


@router.get("/v1/sessions/{session_id}/events", response_model=EventPage)
def list_events(
    service: TheService, session_id: str, offset: Offset = 0, limit: Limit = 1000
) -> Response:
    """Each opening, new threshold, pause and alarm, oldest first."""
    return json_reply(service.session_queries.events(session_id, offset, limit))


@router.delete("/v1/sessions/{session_id}/steps/{step}", status_code=204)
def erase_step(service: TheService, session_id: str, step: int) -> None:
    """Erase a step's row, id and label. Its prediction, its e-values and every figure stay.

    No later answer changes, except that a full predictor's bag drops the row. A step that had no
    label yet can never take one.
    """
    # Not `write_in_turn`, since an erasure should finish even if its client leaves.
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
    """Turn the labelled rows into a dataset, to fit a predictor of your own choosing on.

    With a `policy` it takes only the sampled steps, since the other labels are of the hard rows.
    `refit` uses them all.
    """
    return json_reply(service.training_data.to_dataset(session_id, body.after if body else 0), 201)
