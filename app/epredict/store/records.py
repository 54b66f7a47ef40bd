"""Getting, listing, adding and changing datasets, predictors and sessions."""

import re
from typing import Any

import sqlalchemy as sa

from epredict.errors import NotFound
from epredict.store.tables import Record, installation, new_id, now, predictors

ID = re.compile(r"(ds|pr|se)_[0-9a-f]{24}")
UNFINISHED = predictors.c.status.in_(["queued", "fitting"])


def find(connection: sa.Connection, table: sa.Table, id: str, lock: bool = False) -> Record | None:
    """With `lock`, other writers to the record wait until this transaction ends."""
    if not ID.fullmatch(id):
        return None
    query = table.select().where(table.c.id == id)
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    return None if row is None else dict(row)


def get(connection: sa.Connection, table: sa.Table, id: str, lock: bool = False) -> Record:
    if record := find(connection, table, id, lock):
        return record
    raise not_found(table, id)


def not_found(table: sa.Table, id: str) -> NotFound:
    kind = table.name.removesuffix("s")
    detail = f"There is no {kind} with the id {id[:100]!r}. GET /v1/{table.name} lists them."
    return NotFound(f"{kind}_not_found", detail)


def page(
    connection: sa.Connection, table: sa.Table, offset: int, limit: int, *where: Any
) -> tuple[list[Record], int]:
    """Some records, newest first, and how many there are in all."""
    query = table.select().where(*where).order_by(table.c.position.desc())
    rows = connection.execute(query.offset(offset).limit(limit)).mappings()
    return [dict(row) for row in rows], count(connection, table, *where)


def count(connection: sa.Connection, table: sa.Table, *where: Any) -> int:
    return connection.scalar(sa.select(sa.func.count()).select_from(table).where(*where)) or 0


def insert(connection: sa.Connection, table: sa.Table, **values: Any) -> Record:
    values = {"id": new_id(table.name[:2]), "created_at": now(), **values}
    return dict(connection.execute(table.insert().returning(table), values).mappings().one())


def delete(connection: sa.Connection, table: sa.Table, id: str) -> None:
    connection.execute(table.delete().where(table.c.id == id))


def holder_of(connection: sa.Connection, name: str | None) -> Record | None:
    """The predictor that a name means."""
    query = predictors.select().where(
        predictors.c.name == name, predictors.c.status == "ready", predictors.c.rank.is_not(None)
    )
    row = connection.execute(query.order_by(predictors.c.rank.desc()).limit(1)).mappings().first()
    return None if row is None else dict(row)


def counters(connection: sa.Connection) -> Record:
    return dict(connection.execute(installation.select()).mappings().one())


def take_turn(connection: sa.Connection) -> None:
    """Wait for every other transaction that has called this."""
    increase(connection, catalog_version=0)


def increase(connection: sa.Connection, **amounts: float) -> None:
    sums = {name: installation.c[name] + amount for name, amount in amounts.items()}
    connection.execute(installation.update().values(sums))
