"""The database's tables. A change here needs a file in migrations/versions."""

import json
import secrets
from datetime import UTC, datetime
from typing import Any

import orjson
import sqlalchemy as sa

Record = dict[str, Any]


class Json(sa.TypeDecorator[Any]):
    """JSON as text, which keeps key order and NUL characters on both databases."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str | None:
        if value is None:
            return None
        try:
            return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()
        except TypeError:
            # A client's row may hold whole numbers past 64 bits. As text they keep every digit.
            plain = json.loads(json.dumps(value), parse_int=lambda n: int(n) if len(n) < 19 else n)
            return orjson.dumps(plain).decode()

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Any:
        return None if value is None else orjson.loads(value)


def new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(12)}"


def now() -> str:
    return written_time(datetime.now(UTC))


def written_time(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _required(name: str, *details: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, *details, nullable=False, **options)


def _resource(name: str, *columns: sa.Column[Any]) -> sa.Table:
    """`position` orders records by creation without trusting any machine's clock."""
    return sa.Table(
        name,
        metadata,
        sa.Column("position", sa.Integer, primary_key=True),
        _required("id", sa.Text, unique=True),
        _required("created_at", sa.Text),
        *columns,
        sqlite_autoincrement=True,
    )


def _of_session() -> sa.Column[int]:
    owner = sa.ForeignKey("sessions.position", ondelete="CASCADE")
    return sa.Column("session", sa.Integer, owner, primary_key=True)


def _partial_index(name: str, column: str, condition: str) -> sa.Index:
    """Sessions that leave the column null pay nothing for it."""
    where = sa.text(condition)
    return sa.Index(
        name, "session", column, unique=True, sqlite_where=where, postgresql_where=where
    )


# The steps that wait for a person. SQLite uses their index only for a query with these very words.
WAITING = "labelled_at IS NULL AND erased_at IS NULL AND coalesce(decision, '') <> 'automatic'"

metadata = sa.MetaData()

# One row. `catalog_version` rises whenever a predictor becomes ready, or is promoted or deleted.
installation = sa.Table(
    "installation",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    _required("catalog_version", sa.BigInteger),
    _required("fits_ready", sa.BigInteger),
    _required("fits_failed", sa.BigInteger),
    _required("fit_seconds", sa.Double),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    _required("seen_at", sa.Double),
)

datasets = _resource(
    "datasets",
    sa.Column("name", Json),
    _required("row_count", sa.BigInteger),
    _required("byte_count", sa.BigInteger),
    _required("columns", Json),
    _required("read_as", Json),
    _required("warnings", Json),
    _required("original_file", Json),
    _required("table_file", Json),
)

predictors = _resource(
    "predictors",
    sa.Column("name", sa.Text, index=True),
    _required("dataset_id", sa.Text),
    _required("dataset_sha256", sa.Text),
    _required("status", sa.Text, index=True),
    _required("progress", sa.Double),
    _required("fit_seconds", sa.Double),
    _required("plan", Json),
    _required("warnings", Json),
    sa.Column("summary", Json),
    sa.Column("error", Json),
    sa.Column("file", Json),
    sa.Column("spec", Json),
    # A name means its ready predictor of the highest rank. One that was never live has none.
    sa.Column("rank", sa.BigInteger),
    # For a refit: where its rows came from.
    sa.Column("origin", Json),
    # Warnings about its place in this service, which do not travel in its file.
    sa.Column("notes", Json),
)

# Each time that a name came to mean another predictor, or none.
name_changes = sa.Table(
    "name_changes",
    metadata,
    sa.Column("position", sa.Integer, primary_key=True),
    _required("name", sa.Text, index=True),
    sa.Column("predictor_id", sa.Text),
    _required("since", sa.Text),
    _required("reason", sa.Text),
    sqlite_autoincrement=True,
)

sessions = _resource(
    "sessions",
    _required("predictor_id", sa.Text, sa.ForeignKey("predictors.id"), index=True),
    _required("epsilon", sa.Double),
    _required("set_rule", sa.Text),
    _required("version", sa.BigInteger),
    _required("step_count", sa.BigInteger),
    _required("alarm", sa.Boolean),
    _required("state", Json),
    sa.Column("name", sa.Text, index=True),
    # For a private session: a digest that stands for the key that started it.
    sa.Column("owner", sa.Text),
    # Copies of parts of `state`, for the metrics. They are null where a session has no such part.
    sa.Column("input_alarm", sa.Boolean),
    sa.Column("is_closed", sa.Boolean),
    sa.Column("audits_waiting", sa.BigInteger),
)

# Blobs are little-endian float64. The columns from `label` on are null until the label arrives.
steps = sa.Table(
    "steps",
    metadata,
    _of_session(),
    sa.Column("step", sa.BigInteger, primary_key=True),
    _required("issued_at", sa.Text),
    _required("row", Json),
    _required("cells", sa.LargeBinary),
    sa.Column("unseen", Json),
    _required("prediction", Json),
    sa.Column("label", Json),
    sa.Column("labelled_at", sa.Text),
    sa.Column("count", sa.BigInteger),
    sa.Column("e_value", sa.Double),
    sa.Column("fold_e_values", sa.LargeBinary),
    sa.Column("fold_scores", sa.LargeBinary),
    sa.Column("average", sa.Double),
    sa.Column("capped_average", sa.Double),
    sa.Column("error_rate", sa.Double),
    sa.Column("log10_martingale", sa.Double),
    # These two come with the step: a digest of its id, and its entity's key.
    sa.Column("row_id", sa.Text),
    sa.Column("entity", sa.Double),
    # For a labelled step that is not counted, the session's count at that time.
    sa.Column("repeat_after", sa.BigInteger),
    # An erased step has an empty `row` and `cells`, and keeps its weight in each group.
    sa.Column("erased_at", sa.Text),
    sa.Column("membership", sa.LargeBinary),
    sa.Column("labelled_by", Json),
    sa.Column("corrections", Json),
    # While it waits: who has it on loan, and until when by the database's clock.
    sa.Column("claimed_by", Json),
    sa.Column("claimed_until", sa.Double),
    # The rest are for a session with a policy. `decided` holds what was proposed and what was then
    # in force, `kind` is a `StepKind`, and `size` is that of the step's set or interval.
    sa.Column("decision", sa.Text),
    sa.Column("decided", Json),
    sa.Column("kind", Json),
    sa.Column("size", sa.Double),
    # Its number among the test rows, and among the labels that the pause has watched.
    sa.Column("test", sa.BigInteger),
    sa.Column("watched", sa.BigInteger),
    # Its entity's key, if no earlier step had that entity.
    sa.Column("first_entity", sa.Double),
    sa.Index("ix_steps_by_count", "session", "count", unique=True),
    _partial_index("ix_steps_by_id", "row_id", "row_id IS NOT NULL"),
    _partial_index("ix_steps_by_entity", "entity", "entity IS NOT NULL AND count IS NOT NULL"),
    _partial_index("ix_steps_waiting", "step", WAITING),
    _partial_index("ix_steps_by_test", "test", "test IS NOT NULL"),
    _partial_index("ix_steps_by_watched", "watched", "watched IS NOT NULL"),
    _partial_index("ix_steps_by_first_entity", "first_entity", "first_entity IS NOT NULL"),
)

# After a correction, these replace the figures in the counted steps' own columns. Rewriting a
# million steps would hold up every other writer, where a thousand blocks take a moment.
recounted_blocks = sa.Table(
    "recounted_blocks",
    metadata,
    _of_session(),
    sa.Column("first_count", sa.BigInteger, primary_key=True),
    _required("figures", sa.LargeBinary),
)

events = sa.Table(
    "events",
    metadata,
    _of_session(),
    sa.Column("number", sa.BigInteger, primary_key=True),
    _required("event", Json),
)

# How many of each type there have ever been, which deleting a session must not lower.
event_counts = sa.Table(
    "event_counts",
    metadata,
    sa.Column("type", sa.Text, primary_key=True),
    _required("total", sa.BigInteger),
)

# The events that the operator's webhook has yet to take. They outlast their sessions.
deliveries = sa.Table(
    "deliveries",
    metadata,
    sa.Column("position", sa.Integer, primary_key=True),
    _required("id", sa.Text),
    _required("body", sa.LargeBinary),
    _required("attempts", sa.Integer),
    _required("due_at", sa.Double, index=True),
    sqlite_autoincrement=True,
)

# A copy of the counted steps' scores and memberships, thousands at a time, for a quick replay.
score_blocks = sa.Table(
    "score_blocks",
    metadata,
    _of_session(),
    sa.Column("last_count", sa.BigInteger, primary_key=True),
    _required("arrays", sa.LargeBinary),
)

# The folds' e-values that are still above a session's rising level N^(1/3).
outliers = sa.Table(
    "outliers",
    metadata,
    _of_session(),
    sa.Column("value", sa.Double, primary_key=True),
    sa.Column("id", sa.Text, primary_key=True),
    _required("weight", sa.Double),
)

# The first reply to each Idempotency-Key. `key` is a digest of the key and of what it is for.
replies = sa.Table(
    "replies",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    _required(
        "session", sa.Integer, sa.ForeignKey("sessions.position", ondelete="CASCADE"), index=True
    ),
    _required("request_sha256", sa.Text),
    _required("body", sa.LargeBinary),
)
