"""Deleting a session: hidden at once, and then removed in pieces.

One transaction for a long session would hold up every other writer, and SQLite would need as much
free disk as the session takes.
"""

import time
from typing import Any

import sqlalchemy as sa

from epredict.store.database import Database
from epredict.store.tables import Record, metadata, replies, sessions

# A hidden session's id begins with this, and so is no id that a request can name.
_HIDDEN = "deleted "
IS_HIDDEN = sessions.c.id.startswith(_HIDDEN)
_SECONDS_A_PIECE, _MOST_ROWS = 0.05, 4096
# Replies go first, since they are found by their keys alone.
_PARTS = sorted(
    (table for table in metadata.tables.values() if "session" in table.c),
    key=lambda table: table is not replies,
)


def hide_session(connection: sa.Connection, session: Record) -> None:
    """The new version turns away any writer that has read the session already."""
    values = {"id": _HIDDEN + session["id"], "version": session["version"] + 1, "alarm": False}
    values |= dict.fromkeys(["name", "input_alarm", "is_closed", "audits_waiting"])
    connection.execute(sessions.update().where(sessions.c.id == session["id"]), values)


def purge_hidden_sessions(database: Database, *where: Any) -> None:
    """Any number of processes may do this at once, and a crash leaves the rest for the next."""
    with database.read() as connection:
        positions = list(
            connection.scalars(sa.select(sessions.c.position).where(IS_HIDDEN, *where))
        )
    for position in positions:
        for table in _PARTS:
            _empty(database, table, position)
        with database.write() as connection:
            connection.execute(sessions.delete().where(sessions.c.position == position))


def _empty(database: Database, table: sa.Table, position: int) -> None:
    """A row may hold bytes or megabytes, so each piece's size goes by how long the last took."""
    own, count = table.c.session == position, 4
    key = next(column for column in table.primary_key if column.name != "session")
    while _has_rows(database, own):
        with database.write() as connection:
            start, piece = time.monotonic(), sa.select(key).where(own).limit(count)
            connection.execute(table.delete().where(own, key.in_(piece)))
        seconds = time.monotonic() - start
        count = max(1, min(_MOST_ROWS, int(count * min(4, _SECONDS_A_PIECE / max(seconds, 1e-6)))))
        # Locks are not fair, so other writers need a gap to get in.
        time.sleep(min(seconds, _SECONDS_A_PIECE) / 2)


def _has_rows(database: Database, condition: Any) -> bool:
    with database.read() as connection:
        return bool(connection.scalar(sa.select(sa.exists().where(condition))))
