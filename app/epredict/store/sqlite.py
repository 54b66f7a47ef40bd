"""Which SQLite library runs, and what keeps its file safe and portable.

Up to 3.51.2, SQLite can lose a committed write when two processes share a file in WAL mode (its
"WAL-reset bug"). Many Pythons link such a version, so pysqlite3 brings a newer one.
"""

import logging
import sqlite3
from contextlib import suppress
from importlib import import_module
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite.pysqlite import SQLiteDialect_pysqlite

_log = logging.getLogger(__name__)

_FIXED_FROM = (3, 51, 3)
_BACKPORTS = {(3, 44): 6, (3, 50): 7}

# DBOS writes the first into its tables' defaults. Before SQLite 3.42 it gives NULL.
_NEW_CLOCK = "unixepoch('subsec') * 1000"
_PORTABLE_CLOCK = "CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER)"


def has_wal_fix(version: tuple[int, int, int]) -> bool:
    branch = version[:2]
    return version >= _FIXED_FROM or (branch in _BACKPORTS and version[2] >= _BACKPORTS[branch])


def _choose_driver() -> Any:
    if not has_wal_fix(sqlite3.sqlite_version_info):
        with suppress(ImportError):
            bundled = import_module("pysqlite3.dbapi2")
            if has_wal_fix(bundled.sqlite_version_info):
                return bundled
    return sqlite3.dbapi2


# Open the database only through this. Two libraries in one process cancel each other's file locks.
driver = _choose_driver()
USES_WAL = has_wal_fix(driver.sqlite_version_info)


class Dialect(SQLiteDialect_pysqlite):
    """Chosen by the URL, so that the engines that DBOS makes for itself get it too."""

    supports_statement_cache = True

    @classmethod
    def import_dbapi(cls) -> Any:
        return driver

    def connect(self, *arguments: Any, **options: Any) -> Any:
        connection: Any = super().connect(*arguments, **options)
        # A rollback journal commits by being deleted, and only EXTRA waits for that.
        connection.execute(f"PRAGMA synchronous={'FULL' if USES_WAL else 'EXTRA'}")
        connection.execute("PRAGMA foreign_keys=ON")
        # Otherwise an erased step would linger in the file's free space.
        connection.execute("PRAGMA secure_delete=ON")
        connection.execute("PRAGMA journal_size_limit=67108864")
        return connection


DRIVER_NAME = "sqlite+epredict"
sa.dialects.registry.register("sqlite.epredict", __name__, Dialect.__name__)


def set_journal_mode(connection: sa.Connection) -> None:
    connection.exec_driver_sql(f"PRAGMA journal_mode={'WAL' if USES_WAL else 'DELETE'}")
    if not USES_WAL:
        _log.warning(
            "SQLite %s can lose writes in WAL mode, so the slower rollback journal is used. "
            "For WAL, use a Python with SQLite 3.51.3 or later, or a wheel of pysqlite3 0.6.2.",
            driver.sqlite_version,
        )


def make_defaults_portable(connection: sa.Connection) -> None:
    """Edit the schema's text, which is how SQLite's manual says to change a column's default."""
    run = connection.exec_driver_sql
    if run("SELECT 1 FROM sqlite_master WHERE instr(sql, ?)", (_NEW_CLOCK,)).first():
        version = run("PRAGMA schema_version").scalar_one()
        run("PRAGMA writable_schema=ON")
        run("UPDATE sqlite_master SET sql = replace(sql, ?, ?)", (_NEW_CLOCK, _PORTABLE_CLOCK))
        run(f"PRAGMA schema_version={version + 1}")
        run("PRAGMA writable_schema=RESET")
