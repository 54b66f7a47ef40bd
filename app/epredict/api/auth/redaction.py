"""Keeping training's group values from all but full keys, and audits from reviewers."""

import orjson
from fastapi import Request

from epredict.api.auth.access import caller_of
from epredict.errors import Notice

_UNNAMED = Notice(
    code="small_group",
    detail="Some groups have too few calibration rows to exclude anything at this epsilon. Raise "
    "epsilon, or send the request with a full key to see their names.",
)


def redacted_warnings(request: Request, warnings: list[Notice]) -> list[Notice]:
    if caller_of(request).may_read:
        return warnings
    return [_UNNAMED if notice["code"] == _UNNAMED["code"] else notice for notice in warnings]


def redacted_session_reply(request: Request, reply: bytes) -> bytes:
    """A group is shown only once a labelled row of the session has been in it."""
    if caller_of(request).may_read:
        return reply
    content = orjson.loads(reply)
    session = content.get("session", content)
    session["groups"] = [group for group in session["groups"] if group["count"]]
    # With the thresholds, a reviewer could tell which of the waiting steps are audits.
    if caller_of(request).kind == "review":
        session["automation"] = None
    if "warnings" in content:
        content["warnings"] = redacted_warnings(request, content["warnings"])
    return orjson.dumps(content)
