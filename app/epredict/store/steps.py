"""A session's steps, and what else is written with them."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from epredict.store.tables import Json, Record, outliers, replies, score_blocks, sessions, steps

_BATCH = 5000

# Built once: these run on every write.
_UPDATE_STEPS = steps.update().where(
    steps.c.session == sa.bindparam("of_session"), steps.c.step == sa.bindparam("of_step")
)
_OUTLIERS_REACHED = sa.and_(
    outliers.c.session == sa.bindparam("of_session"), outliers.c.value <= sa.bindparam("level")
)
_GET_OUTLIERS = sa.select(outliers.c.value, outliers.c.weight).where(_OUTLIERS_REACHED)
_DROP_OUTLIERS = outliers.delete().where(_OUTLIERS_REACHED)
_ADVANCE = sessions.update().where(
    sessions.c.position == sa.bindparam("of_session"), sessions.c.version == sa.bindparam("seen")
)


class SqlLog:
    """Everything stored for one session, within one transaction."""

    def __init__(self, connection: sa.Connection, record: Record) -> None:
        self.record, self._connection, self._position = record, connection, record["position"]
        self._own = {"of_session": self._position}

    def advance(self, values: Record) -> bool:
        """Change the session's record, unless another writer has since it was read."""
        seen = self.record["version"]
        values = {**values, **self._own, "seen": seen, "version": seen + 1}
        return self._connection.execute(_ADVANCE, values).rowcount == 1

    def add(self, records: list[Record]) -> None:
        """Straight to the driver, since SQLAlchemy's work on each row would double the cost."""
        if not records:
            return
        dialect = self._connection.dialect
        columns: dict[str, Sequence[Any]] = {"session": [self._position] * len(records)}
        by_column = zip(*map(itemgetter(*records[0]), records), strict=True)
        for name, values in zip(records[0], by_column, strict=True):
            if all(value is None for value in values):
                continue
            columns[name], kind = values, steps.c[name].type
            if isinstance(kind, Json):
                columns[name] = list(map(kind.process_bind_param, values, repeat(dialect)))
            elif isinstance(kind, sa.LargeBinary):
                # SQLite's driver takes these as they are, but seeks an adapter for each `bytes`.
                columns[name] = list(map(bytearray, values))
        names = ", ".join(f'"{name}"' for name in columns)
        marks = ", ".join(["?" if dialect.paramstyle == "qmark" else "%s"] * len(columns))
        self._connection.exec_driver_sql(
            f"INSERT INTO steps ({names}) VALUES ({marks})",
            list(zip(*columns.values(), strict=True)),
        )

    def update(self, changed: dict[int, Record]) -> None:
        if changed:
            values = [columns | self._own | {"of_step": step} for step, columns in changed.items()]
            self._connection.execute(_UPDATE_STEPS, values)

    def having(self, column: str, values: Sequence[Any], *columns: str) -> Iterator[Record]:
        """The steps whose `step`, `count` or `row_id` is among these ascending values."""
        is_run = isinstance(values, range) and values.step == 1
        for start in range(0, len(values), _BATCH):
            own, field = values[start : start + _BATCH], steps.c[column]
            wanted = field.between(own[0], own[-1]) if is_run else field.in_(own)
            yield from self._select(columns, column, wanted)

    def text_length(self, after: int, last: int) -> int:
        """Of these steps' rows and predictions."""
        total = sa.func.sum(sa.func.length(steps.c.row) + sa.func.length(steps.c.prediction))
        wanted = steps.c.session == self._position, steps.c.step.between(after + 1, last)
        return self._connection.scalar(sa.select(total).where(*wanted)) or 0

    def counted_entities(self, keys: Sequence[float]) -> set[float]:
        """Those of these entities that have a counted step."""
        found: set[float] = set()
        for start in range(0, len(keys), _BATCH):
            wanted = steps.c.entity.in_(keys[start : start + _BATCH]) & steps.c["count"].is_not(
                None
            )
            found.update(step["entity"] for step in self._select(["entity"], "entity", wanted))
        return found

    def count_in_blocks(self) -> int:
        last = sa.select(sa.func.max(score_blocks.c.last_count))
        return self._connection.scalar(last.where(score_blocks.c.session == self._position)) or 0

    def blocks_after(self, count: int) -> Iterator[tuple[int, bytes]]:
        """In order, each block that has later steps, with the count of its last."""
        query = sa.select(score_blocks.c.last_count, score_blocks.c.arrays).where(
            score_blocks.c.session == self._position, score_blocks.c.last_count > count
        )
        yield from self._connection.execute(query.order_by(score_blocks.c.last_count))

    def add_blocks(self, blocks: dict[int, bytes]) -> None:
        for last_count, arrays in blocks.items():
            values = {"session": self._position, "last_count": last_count, "arrays": arrays}
            self._connection.execute(score_blocks.insert(), values)

    def outliers_up_to(self, level: float) -> list[tuple[float, float]]:
        rows = self._connection.execute(_GET_OUTLIERS, self._own | {"level": level})
        return sorted((value, weight) for value, weight in rows)

    def replace_outliers(self, level: float, added: list[tuple[float, float]]) -> None:
        if level:
            self._connection.execute(_DROP_OUTLIERS, self._own | {"level": level})
        rows = [
            {
                "session": self._position,
                "value": value,
                "weight": weight,
                "id": secrets.token_hex(8),
            }
            for value, weight in added
        ]
        if rows:
            self._connection.execute(outliers.insert(), rows)

    def keep_reply(self, key: str, request_sha256: str, body: bytes) -> None:
        values = {"key": key, "request_sha256": request_sha256, "body": body}
        self._connection.execute(replies.insert(), values | {"session": self._position})

    def kept_replies(self) -> Iterator[tuple[str, bytes]]:
        query = sa.select(replies.c.key, replies.c.body).where(replies.c.session == self._position)
        yield from self._connection.execute(query, execution_options={"yield_per": 100})

    def replace_replies(self, bodies: dict[str, bytes]) -> None:
        for key, body in bodies.items():
            self._connection.execute(replies.update().where(replies.c.key == key), {"body": body})

    def _select(self, columns: Sequence[str], order: str, condition: Any) -> list[Record]:
        query = sa.select(*steps.c[tuple(columns)]).where(
            steps.c.session == self._position, condition
        )
        rows = self._connection.execute(query.order_by(steps.c[order]))
        return [dict(zip(columns, row, strict=True)) for row in rows]


def kept_reply(connection: sa.Connection, key: str) -> Record | None:
    row = connection.execute(replies.select().where(replies.c.key == key)).mappings().first()
    return None if row is None else dict(row)
