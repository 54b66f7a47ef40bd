"""Bringing a database to this version's schema, safely when several processes start at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from dbos import DBOS
from filelock import FileLock

from epredict.errors import Unreadable
from epredict.store import sqlite
from epredict.store.database import Database

_SCRIPTS = Path(__file__).parent / "migrations"
# Each file's name starts with its revision, so an ordinary start need not import Alembic.
REVISIONS = sorted(path.name[:4] for path in (_SCRIPTS / "versions").glob("[0-9]*.py"))
_ADVISORY_LOCK = 0x65707265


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
        DBOS.migrate(database.full_url)
        if database.is_sqlite:
            with database.write() as connection:
                sqlite.make_defaults_portable(connection)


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
    with database.connect() as connection:
        # Waiting inside a statement would stall the holder's CREATE INDEX CONCURRENTLY for ever.
        connection.execution_options(isolation_level="AUTOCOMMIT")
        while not connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_ADVISORY_LOCK))):
            connection.execute(sa.select(sa.func.pg_sleep(0.1)))
        try:
            yield
        finally:
            connection.execute(sa.select(sa.func.pg_advisory_unlock(_ADVISORY_LOCK)))
