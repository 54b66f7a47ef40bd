from fastapi import APIRouter, Request, Response

from epredict.api.auth.access import check_source
from epredict.api.bodies import JsonRoute, TheService, json_reply, service_of
from epredict.api.route_table import open_to
from epredict.api.schemas import reviews as schemas
from epredict.api.schemas.common import Limit, Offset
from epredict.api.schemas.sessions import LabelledSteps
from epredict.api.session_calls import MAY_REPEAT, MaybeRepeat, call_of, write_in_turn, write_now
from epredict.errors import InvalidInput
from epredict.service.sessions.commands import Labelling

router = APIRouter(tags=["sessions"], route_class=JsonRoute)


@router.get("/v1/sessions/{session_id}/queue", response_model=schemas.Queue)
@open_to("review")
def get_queue(
    service: TheService, session_id: str, offset: Offset = 0, limit: Limit = 100
) -> Response:
    """The steps that wait for a person, oldest first. It does not say which are audits."""
    return json_reply(service.review_queue.page(session_id, offset, limit))


@router.post("/v1/sessions/{session_id}/claims", response_model=schemas.Queue)
@open_to("review")
def claim_steps(
    service: TheService, session_id: str, body: schemas.ClaimRequest, key: MaybeRepeat
) -> Response:
    """Lend the oldest waiting steps that nobody has, so that no two people get one case.

    A step that has no label by its `claimed_until` can be lent again.
    """
    queue = service.review_queue
    claim = queue.claim_with_reasons if body.explain else queue.claim
    return json_reply(claim(session_id, body.reviewer, body.count, key))


@router.post(
    "/v1/sessions/{session_id}/labels", response_model=LabelledSteps, dependencies=MAY_REPEAT
)
@open_to("predict", "review", direct=True)
async def add_labels(request: Request, session_id: str, body: schemas.LabelsRequest) -> Response:
    """Record the true labels of earlier steps: all of them or none, in step order.

    The same label again for a step changes nothing. Another label is a 409. Ids that no step has
    are left out and reported. Where no label fits, send `none of these`, which counts as wrong.
    """
    if [body.labels or None, body.rows, body.dataset_id].count(None) != 2:
        raise InvalidInput("invalid_request", "Give just one of `labels`, `rows` and `dataset_id`.")
    commands, call, how = service_of(request).session_commands, call_of(request), _labelling(body)
    if body.labels:
        write = commands.add_labels(call, [(own.step, own.label) for own in body.labels], how)
    else:
        check_source(request, body.dataset_id)
        write = commands.add_labels_by_id(call, body, how)
    return await write_in_turn(request, write, len(body.labels or body.rows or ()))


@router.put(
    "/v1/sessions/{session_id}/steps/{step}/label",
    response_model=LabelledSteps,
    dependencies=MAY_REPEAT,
)
@open_to("review")
async def correct_label(
    request: Request,
    service: TheService,
    session_id: str,
    step: int,
    body: schemas.CorrectionRequest,
) -> Response:
    """Replace a step's label. Every figure is then as if this one had come in its place.

    Answers and decisions that were issued stand, as do pauses and looks that took place. The step
    keeps the old label, with who changed it and when.
    """
    # It takes the session's turn only once most of its work is done.
    asked = call_of(request), step, body.label, _labelling(body)
    return await write_now(request, lambda: service.session_commands.correct_label(*asked))


def _labelling(body: schemas.LabelsRequest | schemas.CorrectionRequest) -> Labelling:
    return Labelling(body.reviewer, body.unknown_labels == "refuse")
