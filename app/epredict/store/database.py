"""Connections and transactions, on SQLite or PostgreSQL."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from filelock import FileLock

from epredict import workload
from epredict.errors import InvalidInput, Unavailable
from epredict.store import sqlite
from epredict.store.files import storage_errors

_log = logging.getLogger(__name__)

_OUTAGES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
_WAIT_SECONDS = 30
# A machine that freezes while it holds a lock must not hold up the others for long.
_POSTGRES_TIMEOUTS = (
    f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'; "
    f"SET LOCAL idle_in_transaction_session_timeout = '{_WAIT_SECONDS}s'"
)
_POSTGRES_OPTIONS = {
    # Behind PgBouncer, a prepared statement would be sought on a connection that lacks it.
    "prepare_threshold": None,
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}


class Database:
    def __init__(self, url: str) -> None:
        self.url = _parse(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.connect_args = {"timeout": _WAIT_SECONDS} if self.is_sqlite else _POSTGRES_OPTIONS
        self._engine = sa.create_engine(
            self.url,
            hide_parameters=True,
            pool_size=5,
            max_overflow=15,
            pool_pre_ping=not self.is_sqlite,
            connect_args=self.connect_args,
        )
        # SQLite has one writer at a time, and makes the others sleep and retry. A lock is fairer.
        self._writer = threading.Lock()
        if self.is_sqlite:
            sa.event.listen(self._engine, "connect", _prepare_sqlite)

    @property
    def path(self) -> Path:
        """The file of a SQLite database."""
        return Path(str(self.url.database))

    @property
    def full_url(self) -> str:
        return self.url.render_as_string(hide_password=False)

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except sa.exc.SQLAlchemyError as error:
            if not isinstance(error, _OUTAGES) and not getattr(
                error, "connection_invalidated", False
            ):
                raise
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            _log.warning("The database failed: %s", cause)
            raise _unavailable() from error

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """A consistent view. It blocks no writer, unless SQLite is without WAL."""
        with self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction that is on disk when the block ends, or has had no effect."""
        with self._turn() if self.is_sqlite else nullcontext(), self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(_POSTGRES_TIMEOUTS)
            yield connection
            workload.keep_in_this_process()
            connection.commit()

    @contextmanager
    def alone_with(self, id: str) -> Iterator[None]:
        """Keep SQLite's other processes off one record, as a row lock does on PostgreSQL."""
        if not self.is_sqlite:
            yield
            return
        # Records share a bounded number of lock files.
        lock = FileLock(Path(f"{self.path}.locks", id[-3:]), poll_interval=0.005)
        with storage_errors(), lock:
            yield

    def empty_log(self) -> None:
        """SQLite's log holds old copies of pages. A reader that stays long can keep them there."""
        if self.is_sqlite:
            with self._turn(), self.connect() as connection:
                connection.exec_driver_sql("PRAGMA busy_timeout=500")
                try:
                    connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
                finally:
                    connection.exec_driver_sql(f"PRAGMA busy_timeout={1000 * _WAIT_SECONDS}")

    def clock(self) -> sa.ColumnElement[float]:
        """The database's time in seconds, the one clock that all machines share."""
        if self.is_sqlite:
            return sa.cast((sa.func.julianday("now") - 2440587.5) * 86400, sa.Double)
        return sa.cast(sa.extract("epoch", sa.func.clock_timestamp()), sa.Double)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._writer.acquire(timeout=_WAIT_SECONDS):
            raise _unavailable()
        try:
            yield
        finally:
            self._writer.release()


def _unavailable() -> Unavailable:
    detail = "The database is out of reach, busy or out of space. Try again shortly."
    return Unavailable("database_unavailable", detail)


def _parse(text: str) -> sa.URL:
    # Only the last @ before the database's name ends the password.
    text = re.sub(r"(?<=://)[^/?]*(?=@)", lambda own: own[0].replace("@", "%40"), text, count=1)
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername=sqlite.DRIVER_NAME)
    raise InvalidInput(
        "invalid_setting",
        "EPREDICT_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE.",
    )


def _prepare_sqlite(connection: Any, _: Any) -> None:
    # The driver's own BEGIN comes too late for a transaction that starts by reading.
    connection.isolation_level = None
