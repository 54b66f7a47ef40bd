"""Answering a repeated request with its first reply."""

import hashlib
from typing import NamedTuple

import sqlalchemy as sa

from epredict.errors import InvalidInput
from epredict.store.steps import SqlLog, kept_reply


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
        kept = kept_reply(connection, self.key)
        if kept and kept["request_sha256"] != self.request_sha256:
            raise InvalidInput(
                "idempotency_key_reused",
                "This Idempotency-Key was first used with another request. Use a new key.",
            )
        return bytes(kept["body"]) if kept else None

    def keep(self, log: SqlLog, reply: bytes) -> None:
        log.keep_reply(self.key, self.request_sha256, reply)
