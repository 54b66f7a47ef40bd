"""Let a step be erased, and keep a session's scores in blocks."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("steps", sa.Column("erased_at", sa.Text))
    op.add_column("steps", sa.Column("membership", sa.LargeBinary))
    owner = sa.ForeignKey("sessions.position", ondelete="CASCADE")
    op.create_table(
        "score_blocks",
        sa.Column("session", sa.Integer, owner, primary_key=True),
        sa.Column("last_count", sa.BigInteger, primary_key=True),
        sa.Column("arrays", sa.LargeBinary, nullable=False),
    )
