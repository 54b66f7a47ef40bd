"""Find a session's steps by their rows' ids and entities."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for name, kind in {
        "row_id": sa.Text,
        "entity": sa.Double,
        "repeat_after": sa.BigInteger,
    }.items():
        op.add_column("steps", sa.Column(name, kind))
    for name, column, condition in [
        ("ix_steps_by_id", "row_id", "row_id IS NOT NULL"),
        ("ix_steps_by_entity", "entity", "entity IS NOT NULL AND count IS NOT NULL"),
    ]:
        where = sa.text(condition)
        op.create_index(
            name,
            "steps",
            ["session", column],
            unique=True,
            sqlite_where=where,
            postgresql_where=where,
        )
