"""Taking an erased step's values out of the replies that its session keeps."""

import orjson

from epredict.predictors import ID_REPORTS, id_digest
from epredict.store.steps import SqlLog

_LOST_DETAIL = "The text of this warning was erased with a step."


def replies_without(number: int, log: SqlLog) -> dict[str, bytes]:
    """They cannot simply go, or a late retry of their requests would be applied twice."""
    [step] = log.having("step", [number], "row_id", "erased_at")
    if step["erased_at"] is not None:
        return {}
    return {
        key: _without_values(body, number, step["row_id"])
        for key, body in log.kept_replies()
        if b'{"step":%d,' % number in body or _came_too_early(body, step["row_id"])
    }


def _came_too_early(body: bytes, row_id: str | None) -> bool:
    """Whether this reply names the id, as one that no step had yet."""
    if row_id is None or b'"unknown_ids":["' not in body:
        return False
    return row_id in map(id_digest, orjson.loads(body).get("unknown_ids", ()))


def _without_values(body: bytes, number: int, row_id: str | None) -> bytes:
    reply = orjson.loads(body)
    # The reply to a claim has `items`, with their rows.
    for step in reply.get("steps") or reply.get("items", ()):
        if step["step"] == number:
            step.pop("id", None)
            step |= {"row": {}} if "row" in step else {}
    for name in reply.keys() & ID_REPORTS:
        reply[name] = [id for id in reply[name] if id_digest(id) != row_id]
    # A warning may quote any row of its request.
    for warning in reply.get("warnings", ()):
        warning["detail"] = _LOST_DETAIL
    return orjson.dumps(reply)
