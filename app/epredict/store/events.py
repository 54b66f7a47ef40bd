"""Sessions' events, and those that the operator's webhook has yet to take."""

from collections import Counter

import sqlalchemy as sa

from epredict.store.database import Database
from epredict.store.tables import Record, deliveries, event_counts, events


def add_events(connection: sa.Connection, session: Record, added: list[Record]) -> None:
    rows = [{"session": session["position"], "number": e["number"], "event": e} for e in added]
    connection.execute(events.insert(), rows)
    # In one order, so that two transactions cannot each wait for the other.
    for type, count in sorted(Counter(event["type"] for event in added).items()):
        own = event_counts.update().where(event_counts.c.type == type)
        connection.execute(own.values(total=event_counts.c.total + count))


def events_of(connection: sa.Connection, session: Record, offset: int, limit: int) -> list[Record]:
    own = events.c.session == session["position"], events.c.number > offset
    query = sa.select(events.c.event).where(*own).order_by(events.c.number).limit(limit)
    return list(connection.scalars(query))


def add_deliveries(connection: sa.Connection, bodies: dict[str, bytes]) -> None:
    rows = [{"id": id, "body": body, "attempts": 0, "due_at": 0} for id, body in bodies.items()]
    connection.execute(deliveries.insert(), rows)


def take_delivery(database: Database, seconds: float) -> Record | None:
    """The oldest that is due. It is due again after so many seconds, in case this process dies."""
    is_due = deliveries.c.due_at <= database.clock()
    oldest = sa.select(deliveries.c.position).where(is_due).order_by(deliveries.c.position).limit(1)
    while True:
        with database.read() as connection:
            if (position := connection.scalar(oldest)) is None:
                return None
        lent = {"due_at": database.clock() + seconds, "attempts": deliveries.c.attempts + 1}
        own = deliveries.update().where(deliveries.c.position == position, is_due).values(lent)
        with database.write() as connection:
            if row := connection.execute(own.returning(deliveries)).mappings().first():
                return dict(row)


def end_delivery(database: Database, delivery: Record, retry_after: float | None) -> None:
    own = deliveries.c.position == delivery["position"]
    with database.write() as connection:
        if retry_after is None:
            connection.execute(deliveries.delete().where(own))
        else:
            due_at = database.clock() + retry_after
            connection.execute(deliveries.update().where(own).values(due_at=due_at))
