"""Let sessions decide, queue their steps for people, take corrections and tell of events."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_ADDED = {
    "sessions": {
        "name": sa.Text,
        "owner": sa.Text,
        "input_alarm": sa.Boolean,
        "is_closed": sa.Boolean,
        "audits_waiting": sa.BigInteger,
    },
    "steps": {
        "labelled_by": sa.Text,
        "corrections": sa.Text,
        "claimed_by": sa.Text,
        "claimed_until": sa.Double,
        "decision": sa.Text,
        "decided": sa.Text,
        "kind": sa.Text,
        "size": sa.Double,
        "test": sa.BigInteger,
        "watched": sa.BigInteger,
        "first_entity": sa.Double,
    },
}
_WAITING = "labelled_at IS NULL AND erased_at IS NULL AND coalesce(decision, '') <> 'automatic'"
_EVENT_TYPES = ("opened", "new_threshold", "paused", "drift_alarm", "input_drift_alarm")


def upgrade() -> None:
    for table, columns in _ADDED.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    op.create_index("ix_sessions_name", "sessions", ["name"])
    _index_steps("ix_steps_waiting", "step", _WAITING)
    for name in ("test", "watched", "first_entity"):
        _index_steps(f"ix_steps_by_{name}", name, f"{name} IS NOT NULL")
    _create_for_sessions("recounted_blocks", "first_count", "figures", sa.LargeBinary)
    _create_for_sessions("events", "number", "event", sa.Text)
    counts = op.create_table(
        "event_counts",
        sa.Column("type", sa.Text, primary_key=True),
        sa.Column("total", sa.BigInteger, nullable=False),
    )
    op.bulk_insert(counts, [{"type": name, "total": 0} for name in _EVENT_TYPES])
    op.create_table(
        "deliveries",
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_at", sa.Double, nullable=False, index=True),
        sqlite_autoincrement=True,
    )


def _index_steps(name: str, column: str, condition: str) -> None:
    where = sa.text(condition)
    op.create_index(
        name, "steps", ["session", column], unique=True, sqlite_where=where, postgresql_where=where
    )


def _create_for_sessions(
    table: str, key: str, content: str, kind: type[sa.Text] | type[sa.LargeBinary]
) -> None:
    owner = sa.ForeignKey("sessions.position", ondelete="CASCADE")
    op.create_table(
        table,
        sa.Column("session", sa.Integer, owner, primary_key=True),
        sa.Column(key, sa.BigInteger, primary_key=True),
        sa.Column(content, kind, nullable=False),
    )
