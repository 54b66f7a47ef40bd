"""Let a name be given to any of its predictors, and keep its history and a refit's origin."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

# Until now a name meant its newest ready predictor. When each became ready was not kept.
_HISTORY = (
    "INSERT INTO name_changes (name, predictor_id, since, reason) "
    "SELECT name, id, created_at, CASE dataset_id WHEN '' THEN 'imported' ELSE 'fitted' END "
    "FROM predictors WHERE name IS NOT NULL AND status = 'ready' ORDER BY position"
)


def upgrade() -> None:
    op.add_column("predictors", sa.Column("rank", sa.BigInteger))
    op.add_column("predictors", sa.Column("origin", sa.Text))
    op.add_column("predictors", sa.Column("notes", sa.Text))
    op.create_table(
        "name_changes",
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, index=True),
        sa.Column("predictor_id", sa.Text),
        sa.Column("since", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sqlite_autoincrement=True,
    )
    op.execute('UPDATE predictors SET "rank" = position WHERE name IS NOT NULL')
    op.execute(_HISTORY)
