"""The first schema."""

import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(*, nullable: bool = False, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name, kind in types.items()]


def _create_resource(name: str, *parts: Any) -> None:
    op.create_table(
        name,
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        *_columns(created_at=sa.Text),
        *parts,
        sqlite_autoincrement=True,
    )


def _create_for_session(name: str, key: list[str], *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        *_columns(session=sa.Integer),
        *columns,
        sa.PrimaryKeyConstraint(*key),
        sa.ForeignKeyConstraint(["session"], ["sessions.position"], ondelete="CASCADE"),
    )


def upgrade() -> None:
    text, whole, real, blob = sa.Text, sa.BigInteger, sa.Double, sa.LargeBinary
    counters = ["catalog_version", "fits_ready", "fits_failed"]
    installation = op.create_table(
        "installation",
        sa.Column("id", text, primary_key=True),
        *_columns(nullable=False, fit_seconds=real, **dict.fromkeys(counters, whole)),
    )
    zeros = dict.fromkeys([*counters, "fit_seconds"], 0)
    op.bulk_insert(installation, [{"id": secrets.token_hex(12), **zeros}])
    op.create_table("workers", sa.Column("id", text, primary_key=True), *_columns(seen_at=real))
    _create_resource(
        "datasets",
        *_columns(nullable=True, name=text),
        *_columns(row_count=whole, byte_count=whole, columns=text, read_as=text, warnings=text),
        *_columns(original_file=text, table_file=text),
    )
    _create_resource(
        "predictors",
        *_columns(dataset_id=text, dataset_sha256=text, status=text, progress=real),
        *_columns(fit_seconds=real, plan=text, warnings=text),
        *_columns(nullable=True, name=text, summary=text, error=text, file=text),
    )
    _create_resource(
        "sessions",
        *_columns(predictor_id=text, epsilon=real, set_rule=text, version=whole, step_count=whole),
        *_columns(alarm=sa.Boolean, state=text),
        sa.ForeignKeyConstraint(["predictor_id"], ["predictors.id"]),
    )
    _create_for_session(
        "steps",
        ["session", "step"],
        *_columns(step=whole, issued_at=text, row=text, cells=blob, prediction=text),
        *_columns(nullable=True, unseen=text, label=text, labelled_at=text, count=whole),
        *_columns(nullable=True, e_value=real, fold_e_values=blob, fold_scores=blob, average=real),
        *_columns(nullable=True, capped_average=real, error_rate=real, log10_martingale=real),
    )
    outlier = _columns(value=real, id=text, weight=real)
    _create_for_session("outliers", ["session", "value", "id"], *outlier)
    _create_for_session("replies", ["key"], *_columns(key=text, request_sha256=text, body=blob))
    op.create_index("ix_predictors_name", "predictors", ["name"])
    op.create_index("ix_predictors_status", "predictors", ["status"])
    op.create_index("ix_sessions_predictor_id", "sessions", ["predictor_id"])
    op.create_index("ix_steps_by_count", "steps", ["session", "count"], unique=True)
    op.create_index("ix_replies_session", "replies", ["session"])
