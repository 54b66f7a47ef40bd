"""The service is safe on any SQLite, and its data folder moves between them."""

import sqlite3
from contextlib import closing

import pytest

from epredict.settings import Settings
from epredict.store import sqlite
from epredict.store.storage import Storage
from tests.support.data import QUICK, make_rows
from tests.support.streams import write_at_once

# Python runs this file at the start of every process of the service.
FORBID_PYTHONS_OWN = """
import sqlite3.dbapi2

def refuse(*arguments, **options):
    raise AssertionError("a connection went through Python's own SQLite")

sqlite3.connect = sqlite3.dbapi2.connect = refuse
sqlite3.sqlite_version_info = sqlite3.dbapi2.sqlite_version_info = (3, 51, 2)
"""
OFFER_NO_FIXED_ONE = """
import sqlite3.dbapi2, sys

sys.modules["pysqlite3"] = None
sqlite3.sqlite_version_info = sqlite3.dbapi2.sqlite_version_info = (3, 40, 1)
"""


@pytest.fixture
def start_with(start_server, tmp_path):
    def start(script):
        (tmp_path / "sitecustomize.py").write_text(script)
        return start_server(tmp_path / "data", env={"PYTHONPATH": str(tmp_path)})

    return start


def query(folder, statement):
    with closing(sqlite.driver.connect(folder / "epredict.db")) as connection:
        return connection.execute(statement).fetchall()


def test_which_versions_have_the_fix():
    fixed = [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 54, 1)]
    faulty = [(3, 40, 1), (3, 44, 5), (3, 45, 9), (3, 50, 6), (3, 51, 2)]
    assert list(filter(sqlite.has_wal_fix, fixed + faulty)) == fixed


def test_a_folder_moves_from_a_fixed_sqlite_to_a_faulty_one(start_with):
    server = start_with(FORBID_PYTHONS_OWN)
    path = server.session(server.fit(make_rows(50), **QUICK))
    server.kill()
    assert query(server.data_dir, "PRAGMA journal_mode") == [("wal",)]
    assert "AssertionError" not in server.log and "rollback journal" not in server.log
    assert not query(server.data_dir, "SELECT 1 FROM sqlite_master WHERE sql LIKE '%subsec%'")

    server = start_with(OFFER_NO_FIXED_ONE)
    fitting = server.fit(make_rows(50), wait=0, **QUICK)
    assert len(write_at_once([server], path, make_rows(40, seed=1))) == 40
    assert server.wait_for_fit(fitting)["status"] == "ready"
    assert query(server.data_dir, "PRAGMA journal_mode") == [("delete",)]
    assert "rollback journal" in server.log


def test_a_default_from_a_newer_sqlite_is_rewritten_for_older_ones(tmp_path):
    settings = Settings(data_dir=tmp_path, database_url=None, files_url=None)
    Storage.open(settings).close()
    query(tmp_path, "CREATE TABLE t (at INTEGER NOT NULL DEFAULT (unixepoch('subsec') * 1000))")
    Storage.open(settings).close()
    with closing(sqlite3.connect(tmp_path / "epredict.db")) as own:
        [(schema,)] = own.execute("SELECT sql FROM sqlite_master WHERE name = 't'")
        [(at, now)] = own.execute("INSERT INTO t DEFAULT VALUES RETURNING at, strftime('%s')")
        assert own.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    assert "subsec" not in schema and at / 1000 == pytest.approx(int(now), abs=2)
