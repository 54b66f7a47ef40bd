"""Withdraw the bounds and the alarm of full predictors' sessions that have lost a labelled step."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_SESSIONS = sa.text(
    "SELECT sessions.position, sessions.state, predictors.plan FROM sessions "
    "JOIN predictors ON predictors.id = sessions.predictor_id "
    """WHERE sessions.state LIKE '%"erased_labelled"%' """
    """AND sessions.state NOT LIKE '%"erased_labelled"_0,%'"""
)
_COUNT_AT_FIRST_ERASURE = sa.text(
    'SELECT max("count") FROM steps WHERE session = :session AND labelled_at <= '
    '(SELECT min(erased_at) FROM steps WHERE session = :session AND "count" IS NOT NULL)'
)
_UPDATE = sa.text("UPDATE sessions SET state = :state, alarm = :alarm WHERE position = :session")


def upgrade() -> None:
    connection = op.get_bind()
    for position, stored, plan in connection.execute(_SESSIONS).all():
        if json.loads(plan)["method"] != "full":
            continue
        own, state = {"session": position}, json.loads(stored)
        if (count := connection.scalar(_COUNT_AT_FIRST_ERASURE, own)) is None:
            continue
        # An alarm that rang before the erasure stands.
        has_rung = (state["totals"]["alarm_at"] or count + 1) <= count
        state["totals"]["alarm_at"] = state["totals"]["alarm_at"] if has_rung else None
        state["withdrawn_at"] = count
        connection.execute(_UPDATE, own | {"state": json.dumps(state), "alarm": has_rung})
