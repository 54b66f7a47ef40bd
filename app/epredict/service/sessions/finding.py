"""Finding a session by its id or its name, and saying who may write to it."""

from typing import NamedTuple

import sqlalchemy as sa

from epredict.errors import Forbidden, InvalidInput
from epredict.service.catalog import NAME
from epredict.store import records
from epredict.store.tables import Record, sessions


class Writer(NamedTuple):
    # Stands for its key.
    owner: str
    # Whether it may write to other keys' private sessions.
    is_trusted: bool

    def check(self, session: Record | None) -> None:
        if session and session["owner"] not in (None, self.owner) and not self.is_trusted:
            raise Forbidden(
                "private_session",
                "The session is private. Only the key that started it, and full and review keys, "
                "may write to it or take its name.",
            )


def find_session(connection: sa.Connection, reference: str) -> Record:
    """The session with that id, or the newest with that name."""
    return newest_named(connection, reference) or records.get(connection, sessions, reference)


def session_by_id(connection: sa.Connection, id: str, lock: bool = False) -> Record:
    """For a change to steps that exist. A name may have moved on since they were issued."""
    if newest_named(connection, id):
        raise InvalidInput(
            "id_needed",
            f"{id!r} is a session's name, which a newer session can take over. To label, correct, "
            "erase or delete, use the session's id, as the reply that gave you the step has it.",
        )
    return records.get(connection, sessions, id, lock)


def newest_named(connection: sa.Connection, name: str | None) -> Record | None:
    if name is None or records.ID.fullmatch(name) or not NAME.fullmatch(name):
        return None
    query = sessions.select().where(sessions.c.name == name).order_by(sessions.c.position.desc())
    row = connection.execute(query.limit(1)).mappings().first()
    return None if row is None else dict(row)
