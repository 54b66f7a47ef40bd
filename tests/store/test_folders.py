"""Data folders with odd names, and those that cannot be written."""

import os
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest
import sqlalchemy as sa

from epredict.errors import InvalidInput, Unavailable
from epredict.settings import Settings
from epredict.store import backup, sqlite
from epredict.store.orphans import claim_files
from epredict.store.storage import Storage
from epredict.store.tables import datasets
from tests.released.record import RELEASED, unpack
from tests.support.server import clean_environment

# Each folder, and where releases that read its path as a URL put the database.
MISREAD = {"my%20data": "my data/epredict.db", "what?/data": "what"}
# Root heeds permissions only once it has given up these rights.
HEEDING_PERMISSIONS = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (
    os.geteuid() == 0
)


def settings_of(folder):
    return Settings(data_dir=folder, database_url=None, files_url=None)


def opened(folder):
    return closing(Storage.open(settings_of(folder)))


def dataset_ids(folder):
    with opened(folder) as storage, storage.database.read() as connection:
        return set(connection.scalars(sa.select(datasets.c.id)))


def released(folder):
    """A folder as a release left it, and the ids of its datasets."""
    folder.parent.mkdir(exist_ok=True)
    unpack(RELEASED / "format-1.tar.xz", folder)
    return {path.name for path in (folder / "datasets").iterdir()}


@pytest.mark.parametrize("name", MISREAD)
def test_the_database_is_in_the_folder_whatever_its_name(tmp_path, name):
    with opened(tmp_path / name) as storage, storage.database.read() as connection:
        assert sa.inspect(connection).has_table("workflow_status")
    assert (tmp_path / name / "epredict.db").exists() and len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(("name", "elsewhere"), MISREAD.items())
def test_a_database_that_a_release_put_elsewhere_is_still_used(tmp_path, name, elsewhere, caplog):
    folder, stray = tmp_path / name, tmp_path / elsewhere
    ids = released(folder)
    stray.parent.mkdir(exist_ok=True)
    (folder / "epredict.db").rename(stray)
    assert dataset_ids(folder) == ids and str(stray) in caplog.text
    backup.back_up(settings_of(folder), tmp_path / "whole%3F?")
    assert dataset_ids(tmp_path / "whole%3F?") == ids

    shutil.copy(stray, folder / "epredict.db")
    with pytest.raises(InvalidInput, match="two databases"):
        dataset_ids(folder)
    stray.unlink()
    assert dataset_ids(folder) == ids


def test_a_neighbours_file_is_not_taken_for_the_database(tmp_path):
    released(tmp_path / "my data")
    (tmp_path / "what").write_text("Some notes, which are no database.")
    for name in MISREAD:
        with opened(tmp_path / name) as storage:
            claim_files(storage)
        assert dataset_ids(tmp_path / name) == set()


def test_a_backup_needs_no_wal(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "USES_WAL", False)
    ids = released(tmp_path / "data")
    with opened(tmp_path / "data") as storage:
        backup.back_up(settings_of(tmp_path / "data"), tmp_path / "copy")
        with storage.database.write() as connection:
            assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "delete"
    assert dataset_ids(tmp_path / "copy") == ids


def run_backup(folder, copy):
    command = [*HEEDING_PERMISSIONS, sys.executable, "-m", "epredict", "backup", copy]
    return subprocess.run(
        [*command, "--data-dir", folder], env=clean_environment(), capture_output=True, text=True
    )


@contextmanager
def read_only(folder):
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)


@pytest.mark.parametrize("state", ["stopped", "running", "killed"])
def test_a_folder_that_cannot_be_written_is_backed_up(tmp_path, state):
    folder, copy = tmp_path / "data%20?", tmp_path / "copy"
    ids = released(folder)
    with opened(folder) as storage:
        # While the database is open, this lies in its log alone.
        with storage.database.write() as connection:
            connection.execute(datasets.update().values(name="latest"))
        if state == "stopped":
            storage.close()
        if state == "killed":
            folder = shutil.copytree(
                folder, tmp_path / "left", ignore=lambda *_: ["epredict.db-shm"]
            )
        with read_only(folder):
            result = run_backup(folder, copy)
    assert result.returncode == 0, result.stderr
    assert all(path.stat().st_mode & 0o200 for path in copy.rglob("*"))
    for file in folder.glob("*s/*_*/*"):
        assert (copy / file.relative_to(folder)).read_bytes() == file.read_bytes()
    with opened(copy) as storage, storage.database.read() as connection:
        names = connection.execute(sa.select(datasets.c.id, datasets.c.name)).all()
    assert dict(names) == dict.fromkeys(ids, "latest")


def test_files_that_cannot_be_read_fail_the_backup(tmp_path):
    released(tmp_path / "data")
    (tmp_path / "data/predictors").chmod(0)
    result = run_backup(tmp_path / "data", tmp_path / "copy")
    (tmp_path / "data/predictors").chmod(0o755)
    assert result.returncode and "Permission denied" in result.stderr
    assert not (tmp_path / "copy").exists()


def test_such_a_backup_never_lacks_a_file_that_was_deleted_meanwhile(tmp_path, monkeypatch):
    folder, copy = tmp_path / "data", tmp_path / "copy"
    released(folder)
    copy_files = backup._copy_files

    def after_a_deletion(*arguments):
        with storage.database.write() as connection:
            id = connection.scalar(sa.text("SELECT id FROM predictors WHERE status = 'ready'"))
            connection.execute(
                sa.text("UPDATE predictors SET status = 'failed' WHERE id = :id"), {"id": id}
            )
        storage.files.discard(f"predictors/{id}")
        copy_files(*arguments)

    monkeypatch.setattr(backup, "_can_write", lambda *_: False)
    monkeypatch.setattr(backup, "_copy_files", after_a_deletion)
    with opened(folder) as storage, pytest.raises(Unavailable, match="kept changing"):
        backup.back_up(settings_of(folder), copy)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
