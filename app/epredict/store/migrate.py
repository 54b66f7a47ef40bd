"""Bringing a database to this version's schema, safely when several processes start at once."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from dbos import DBOS, _migration
from filelock import FileLock

from epredict.errors import Unavailable, Unreadable
from epredict.store import sqlite
from epredict.store.database import Database

_SCRIPTS = Path(__file__).parent / "migrations"
# Each file's name starts with its revision, so an ordinary start need not import Alembic.
REVISIONS = sorted(path.name[:4] for path in (_SCRIPTS / "versions").glob("[0-9]*.py"))
_ADVISORY_LOCK = 0x65707265
_LONGEST_WAIT_SECONDS = 600


def migrate(database: Database) -> None:
    with _sole_migrator(database):
        revision = _revision(database)
        if revision is not None and revision not in REVISIONS:
            raise Unreadable(
                "newer_format",
                f"The database was written by a newer epredict (schema {revision!r}; this version "
                f"knows up to {REVISIONS[-1]!r}), and was left untouched. Upgrade epredict.",
            )
        if database.is_sqlite:
            with database.connect() as connection:
                sqlite.set_journal_mode(connection)
        if revision != REVISIONS[-1]:
            _upgrade(database)
        _migrate_job_queue(database)


def _migrate_job_queue(database: Database) -> None:
    if database.is_sqlite:
        DBOS.migrate(database.full_url)
        with database.write() as connection:
            sqlite.make_defaults_portable(connection)
        return
    # The steps of `DBOS.migrate` but for its lock, which is a session's and leaks in PgBouncer.
    with database.connect() as connection:
        if _migration.should_migrate(connection.engine, "dbos", use_listen_notify=True):
            _migration.ensure_dbos_schema(connection.engine, "dbos")
            _migration.run_dbos_migrations(connection.engine, "dbos", use_listen_notify=True)


def _revision(database: Database) -> str | None:
    with database.read() as connection:
        if not sa.inspect(connection).has_table("alembic_version"):
            return None
        return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def _upgrade(database: Database) -> None:
    from alembic import command, config

    with database.write() as connection:
        settings = config.Config(attributes={"connection": connection})
        settings.set_main_option("script_location", str(_SCRIPTS).replace("%", "%%"))
        command.upgrade(settings, "head")


@contextmanager
def _sole_migrator(database: Database) -> Iterator[None]:
    if database.is_sqlite:
        with FileLock(f"{database.path}.lock"):
            yield
        return
    # A transaction's lock, since PgBouncer would hand a session's on to some other client.
    take = f"SELECT pg_try_advisory_xact_lock({_ADVISORY_LOCK})"
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    with database.connect() as connection:
        # Waiting inside a statement would stall the holder's CREATE INDEX CONCURRENTLY for ever.
        while not connection.exec_driver_sql(take).scalar():
            connection.rollback()
            if time.monotonic() > deadline:
                raise Unavailable(
                    "migration_locked",
                    "Another connection has long held the lock on migrations. Find it in pg_locks, "
                    "under the type 'advisory', and let it finish or end it.",
                )
            time.sleep(0.1)
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        yield
