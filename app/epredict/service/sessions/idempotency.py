"""Answering a repeated request with its first reply."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from epredict.errors import InvalidInput, Unavailable
from epredict.store.steps import SqlLog, replies_kept_for
from epredict.store.tables import new_id, predictors


class IdempotencyKey(NamedTuple):
    """A request that carries an Idempotency-Key. Only digests of it are stored."""

    key: str
    request_sha256: str

    @classmethod
    def of(cls, key: str, owner: str, action: str, body: bytes) -> "IdempotencyKey":
        """A key belongs to the session written to, or else to the API key that starts one."""
        request = hashlib.sha256(action.encode() + b"\n" + body).hexdigest()
        return cls(hashlib.sha256(f"{owner}\n{key}".encode()).hexdigest(), request)

    def first_reply(self, connection: sa.Connection) -> bytes | None:
        return first_replies(connection, [self])[0]

    def keep(self, log: SqlLog, reply: bytes) -> None:
        log.keep_replies([(*self, reply)])

    def new_predictor_id(self) -> str:
        """A fit keeps no reply, so a repeat finds it by an id that begins with key and request.

        The end is random, since a deleted predictor's id must not come back.
        """
        return self._start_of_id + new_id("pr")[-6:]

    def first_predictor(self, connection: sa.Connection) -> str | None:
        """The same key with another request is another fit, which callers may rely on."""
        is_own = predictors.c.id.startswith(self._start_of_id, autoescape=True)
        id: str | None = connection.scalar(sa.select(predictors.c.id).where(is_own))
        return id

    @property
    def _start_of_id(self) -> str:
        return "pr_" + hashlib.sha256("".join(self).encode()).hexdigest()[:18]


def first_replies(
    connection: sa.Connection, keys: Sequence[IdempotencyKey | None]
) -> list[bytes | None]:
    kept, replies = replies_kept_for(connection, [own.key for own in keys if own]), []
    for own in keys:
        first = own and kept.get(own.key)
        # Its reply would tell of a write that no session has, and a new one cannot be kept yet.
        if first and first["is_hidden"]:
            raise Unavailable(
                "key_being_deleted",
                "This Idempotency-Key was used with a session that is still being deleted. Nothing "
                "was recorded. Try again shortly, or use a new key.",
            )
        if own and first and first["request_sha256"] != own.request_sha256:
            raise InvalidInput(
                "idempotency_key_reused",
                "This Idempotency-Key was first used with another request. Use a new key.",
            )
        replies.append(bytes(first["body"]) if first else None)
    return replies
