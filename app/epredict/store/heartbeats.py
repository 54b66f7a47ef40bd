"""Which fit workers are alive."""

import sqlalchemy as sa

from epredict.store.database import Database
from epredict.store.tables import new_id, workers


def beat(database: Database, worker_id: str) -> None:
    with database.write() as connection:
        update = workers.update().where(workers.c.id == worker_id).values(seen_at=database.clock())
        if not connection.execute(update).rowcount:
            connection.execute(workers.insert().values(id=worker_id, seen_at=database.clock()))


def retire(database: Database, worker_id: str) -> None:
    """Sign a worker off, along with any that has been silent for a day."""
    gone = (workers.c.id == worker_id) | (workers.c.seen_at < database.clock() - 86400)
    with database.write() as connection:
        connection.execute(workers.delete().where(gone))


def probe_write(connection: sa.Connection) -> None:
    """A write that leaves nothing behind, and locks no row that others need."""
    id = new_id("probe")
    connection.execute(workers.insert().values(id=id, seen_at=0))
    connection.execute(workers.delete().where(workers.c.id == id))


def live_workers(database: Database, connection: sa.Connection, timeout: float) -> set[str]:
    recent = workers.c.seen_at > database.clock() - timeout
    return set(connection.scalars(sa.select(workers.c.id).where(recent)))
