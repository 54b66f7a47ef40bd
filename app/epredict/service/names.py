"""Which predictor a name means, its history, and what callers lose when it changes hands.

Every function here that writes must follow `take_turn` or `increase`, in the same transaction.
"""

from collections.abc import Sequence
from typing import Any, Literal

import sqlalchemy as sa

from epredict.errors import Notice
from epredict.message_format import listed
from epredict.store import records
from epredict.store.tables import Record, name_changes, now, predictors

Reason = Literal["fitted", "imported", "promoted", "deleted"]
_TAKEN_OVER = "name_taken_over"


def next_rank(connection: sa.Connection, name: str | None) -> int | None:
    """With which a predictor, once ready, holds the name."""
    highest = sa.select(sa.func.max(predictors.c.rank)).where(predictors.c.name == name)
    return None if name is None else (connection.scalar(highest) or 0) + 1


def settle_name(connection: sa.Connection, name: str | None, reason: Reason) -> None:
    """Record it if the name now means another predictor, and warn one that took it by arriving."""
    if name is None:
        return
    holder, latest = records.holder_of(connection, name), _changes(name).limit(1)
    before = connection.execute(latest).mappings().first()
    id, earlier_id = holder and holder["id"], before and before["predictor_id"]
    if id == earlier_id:
        return
    change = {"name": name, "predictor_id": id, "since": now(), "reason": reason}
    connection.execute(name_changes.insert(), change)
    if holder and reason in ("fitted", "imported"):
        earlier = records.find(connection, predictors, str(earlier_id))
        notes = with_takeover(holder["notes"], earlier, holder["plan"])
        connection.execute(predictors.update().where(predictors.c.id == id).values(notes=notes))


def settle_fit(connection: sa.Connection, record: Record) -> None:
    """One that failed, or was overtaken while it ran, did not take its name after all."""
    notes = with_takeover(record["notes"], None, record["plan"])
    connection.execute(predictors.update().where(predictors.c.id == record["id"]), {"notes": notes})
    settle_name(connection, record["name"], "fitted")


def history_of(connection: sa.Connection, name: str, offset: int, limit: int) -> Record:
    """Newest first."""
    # With the change before the page, which says when the page's first ended.
    start = max(offset - 1, 0)
    query = _changes(name).offset(start).limit(limit + offset - start)
    changes, shown = connection.execute(query).mappings().all(), ("predictor_id", "since", "reason")
    ends = [None, *(change["since"] for change in changes)]
    items = [
        {key: own[key] for key in shown} | {"until": end}
        for own, end in zip(changes, ends, strict=False)
    ]
    total = records.count(connection, name_changes, name_changes.c.name == name)
    return {"name": name, "items": items[offset - start :], "total": total}


def with_takeover(
    notes: Sequence[Notice] | None, earlier: Record | None, plan: Record
) -> list[Notice]:
    """A predictor's notes, with a warning that it takes its name from the `earlier` one, if any."""
    others = [own for own in notes or () if own["code"] != _TAKEN_OVER]
    if earlier is None:
        return others
    differences = _differences(earlier["plan"], plan)
    detail = (
        f"Callers of the name {earlier['name']!r} get this predictor in place of {earlier['id']}. "
        f"{' '.join(differences) or 'It takes the same rows, and gives the same kind of answer.'} "
        "Promote that one to go back. To try a predictor first, set `live` to false."
    )
    return [*others, Notice(code=_TAKEN_OVER, detail=detail)]


def _differences(old: Record, new: Record) -> list[str]:
    """Of two plans as stored. `Plan` would bring the numerical libraries into the fit worker."""

    def task(plan: Record) -> list[str]:
        # Format 1 had only this one, and no entities.
        return [plan.get("task", "classification")]

    def groups(plan: Record) -> list[str]:
        return [*plan["group_by"], *(group["name"] for group in plan["groups"])]

    def needed(plan: Record) -> list[str]:
        named = [name for own in plan["groups"] for name in (*own["where"], own["weight_column"])]
        used = [*plan["features"], *plan["group_by"], *named, plan.get("entity_column")]
        return [name for name in dict.fromkeys(used) if name not in (None, plan["label_column"])]

    before, after = old["labels"], new["labels"]
    changes: dict[str, tuple[Sequence[str], Sequence[str]]] = {
        "Its task is {}, which changes the form of every answer.": (task(new), task(old)),
        "It predicts another column, {}.": ([new["label_column"]], [old["label_column"]]),
        "Rows now need {}.": (needed(new), needed(old)),
        "It lacks the labels {}.": (before if after else [], after),
        "Its answers can hold the new labels {}.": (after if before else [], before),
        "Its guarantee no longer holds within the groups of {}.": (groups(old), groups(new)),
    }
    found = {
        text: [own for own in some if own not in kept] for text, (some, kept) in changes.items()
    }
    return [text.format(listed(names, 10)) for text, names in found.items() if names]


def _changes(name: str) -> sa.Select[Any]:
    own = name_changes.select().where(name_changes.c.name == name)
    return own.order_by(name_changes.c.position.desc())
