"""Keep what was asked for beside the plan, which is settled again once rows are held out."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("predictors", sa.Column("spec", sa.Text))
