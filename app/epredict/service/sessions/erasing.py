"""Taking one step's raw values out of all that its session stores."""

import orjson

from epredict.errors import NotFound
from epredict.service.sessions import row_ids
from epredict.service.sessions.changes import Change
from epredict.service.sessions.replaying import membership_of
from epredict.service.sessions.views import pack
from epredict.store.tables import Record

_NO_VALUES: Record = {"row": {}, "cells": b"", "unseen": None, "label": None, "row_id": None}
_LOST_DETAIL = "The text of this warning was erased with a step."


def erase(number: int, change: Change) -> None:
    if not 1 <= number <= change.step_count:
        detail = f"There is no step {number}: the session has {change.step_count:,} steps."
        raise NotFound("step_not_found", detail)
    [step] = change.log.having("step", [number], "cells", "label", "count", "row_id", "erased_at")
    if step["erased_at"] is not None:
        return
    session = change.session
    is_calibrating = step["count"] is not None and session.keeps_scores
    membership = membership_of([step], session.predictor) if is_calibrating else None
    change.changed_steps[number] = _NO_VALUES | {
        "erased_at": change.time,
        "membership": None if membership is None else pack(membership),
    }
    session.count_erased(
        is_labelled=step["label"] is not None, is_counted=step["count"] is not None
    )
    # These cannot simply go, or a late retry of their requests would be applied twice.
    for key, body in change.log.kept_replies():
        if b'{"step":%d,' % number in body or _came_too_early(body, step["row_id"]):
            change.changed_replies[key] = _without_values(body, number, step["row_id"])


def _came_too_early(body: bytes, row_id: str | None) -> bool:
    """Whether this reply names the id, as one that no step had yet."""
    if row_id is None or b'"unknown_ids":["' not in body:
        return False
    return row_id in map(row_ids.digest, orjson.loads(body).get("unknown_ids", ()))


def _without_values(body: bytes, number: int, row_id: str | None) -> bytes:
    reply = orjson.loads(body)
    for step in reply.get("steps", ()):
        if step["step"] == number:
            step.pop("id", None)
    for name in reply.keys() & row_ids.REPORTS:
        reply[name] = [id for id in reply[name] if row_ids.digest(id) != row_id]
    # A warning may quote any row of its request.
    for warning in reply.get("warnings", ()):
        warning["detail"] = _LOST_DETAIL
    return orjson.dumps(reply)
