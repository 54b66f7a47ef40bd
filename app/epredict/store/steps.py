"""A session's steps, and what else is written with them."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import groupby, repeat
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from epredict.store import records
from epredict.store.deleting import IS_HIDDEN
from epredict.store.recounted import FIGURES, apply_recounted, store_recounted
from epredict.store.tables import (
    WAITING,
    Json,
    Record,
    outliers,
    replies,
    score_blocks,
    sessions,
    steps,
)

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
_GET_REPLIES = (
    sa.select(replies, IS_HIDDEN.label("is_hidden"))
    .join(sessions)
    .where(replies.c.key.in_(sa.bindparam("keys", expanding=True)))
)
_ADVANCE = sessions.update().where(
    sessions.c.position == sa.bindparam("of_session"), sessions.c.version == sa.bindparam("seen")
)


class StepFilter(NamedTuple):
    row_id: str | None = None
    decision: str | None = None
    waiting: bool | None = None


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

    def add(self, new: list[Record]) -> None:
        """Straight to the driver, since SQLAlchemy's work on each row would double the cost."""
        if not new:
            return
        dialect = self._connection.dialect
        columns: dict[str, Sequence[Any]] = {"session": [self._position] * len(new)}
        by_column = zip(*map(itemgetter(*new[0]), new), strict=True)
        for name, values in zip(new[0], by_column, strict=True):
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
        for _, alike in groupby(changed.items(), lambda pair: pair[1].keys()):
            values = [columns | self._own | {"of_step": step} for step, columns in alike]
            self._connection.execute(_UPDATE_STEPS, values)

    def having(self, column: str, values: Sequence[Any], *columns: str) -> Iterator[Record]:
        """The steps that have one of these ascending values, in a column with an index."""
        is_recounted = self.record["state"].get("recounts") and not FIGURES.isdisjoint(columns)
        columns += ("count",) if is_recounted and "count" not in columns else ()
        is_run = isinstance(values, range) and values.step == 1
        for start in range(0, len(values), _BATCH):
            own, field = values[start : start + _BATCH], steps.c[column]
            wanted = field.between(own[0], own[-1]) if is_run else field.in_(own)
            found = self._select(columns, column, wanted)
            if is_recounted:
                apply_recounted(self._connection, self._position, found)
            yield from found

    def matching(self, wanted: StepFilter, offset: int, limit: int | None) -> list[int]:
        """The numbers of such steps, in order."""
        query = sa.select(steps.c.step).where(*self._conditions(wanted)).order_by(steps.c.step)
        return list(self._connection.scalars(query.offset(offset).limit(limit)))

    def count_matching(self, wanted: StepFilter) -> int:
        return records.count(self._connection, steps, *self._conditions(wanted))

    def claim(self, reviewer: str, count: int, now: float, until: float) -> list[int]:
        """Lend the oldest waiting steps that nobody has. The session's record must be locked."""
        is_free = sa.func.coalesce(steps.c.claimed_until, 0) <= now
        query = sa.select(steps.c.step).where(*self._conditions(StepFilter(waiting=True)), is_free)
        numbers = list(self._connection.scalars(query.order_by(steps.c.step).limit(count)))
        self.update(
            {number: {"claimed_by": reviewer, "claimed_until": until} for number in numbers}
        )
        return numbers

    def text_length(self, numbers: Sequence[int]) -> int:
        """Of these steps' rows and predictions."""
        total = sa.func.sum(sa.func.length(steps.c.row) + sa.func.length(steps.c.prediction))
        query, starts = (
            sa.select(total).where(steps.c.session == self._position),
            range(0, len(numbers), _BATCH),
        )
        parts = (query.where(steps.c.step.in_(numbers[at : at + _BATCH])) for at in starts)
        return sum(self._connection.scalar(part) or 0 for part in parts)

    def kinds_by_day(self) -> Iterator[tuple[str, Sequence[Any], int, float | None, int]]:
        day = sa.literal_column("substr(issued_at, 1, 10)", sa.Text)
        sums = sa.func.count(), sa.func.sum(steps.c.size), sa.func.count(steps.c.size)
        query = sa.select(day, steps.c.kind, *sums).where(steps.c.session == self._position)
        yield from self._connection.execute(query.group_by(day, steps.c.kind))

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
        """Or replace them."""
        for last_count, arrays in blocks.items():
            own = score_blocks.c.session == self._position, score_blocks.c.last_count == last_count
            self._connection.execute(score_blocks.delete().where(*own))
            values = {"session": self._position, "last_count": last_count, "arrays": arrays}
            self._connection.execute(score_blocks.insert(), values)

    def replace_figures(self, first_count: int, figures: NDArray[np.void]) -> None:
        store_recounted(self._connection, self._position, first_count, figures)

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

    def keep_replies(self, kept: Sequence[tuple[str, str, bytes]]) -> None:
        """Each is a key, its request's digest, and the body."""
        rows = [
            {"key": key, "request_sha256": digest, "body": body, "session": self._position}
            for key, digest, body in kept
        ]
        if rows:
            self._connection.execute(replies.insert(), rows)

    def kept_replies(self) -> Iterator[tuple[str, bytes]]:
        query = sa.select(replies.c.key, replies.c.body).where(replies.c.session == self._position)
        yield from self._connection.execute(query, execution_options={"yield_per": 100})

    def count_replies(self) -> int:
        return records.count(self._connection, replies, replies.c.session == self._position)

    def replace_replies(self, bodies: dict[str, bytes]) -> None:
        for key, body in bodies.items():
            self._connection.execute(replies.update().where(replies.c.key == key), {"body": body})

    def _conditions(self, wanted: StepFilter) -> list[Any]:
        conditions: list[Any] = [steps.c.session == self._position]
        if wanted.row_id is not None:
            conditions.append(steps.c.row_id == wanted.row_id)
        if wanted.decision is not None:
            conditions.append(steps.c.decision == wanted.decision)
        if wanted.waiting is not None:
            conditions.append(sa.text(WAITING if wanted.waiting else f"NOT ({WAITING})"))
        return conditions

    def _select(self, columns: Sequence[str], order: str, condition: Any) -> list[Record]:
        query = sa.select(*steps.c[tuple(columns)]).where(
            steps.c.session == self._position, condition
        )
        rows = self._connection.execute(query.order_by(steps.c[order]))
        return [dict(zip(columns, row, strict=True)) for row in rows]


def replies_kept_for(connection: sa.Connection, keys: list[str]) -> dict[str, Record]:
    rows = connection.execute(_GET_REPLIES, {"keys": keys}).mappings() if keys else ()
    return {row["key"]: dict(row) for row in rows}
