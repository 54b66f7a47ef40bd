"""A consistent copy of a running service that uses SQLite and a folder."""

import os
import secrets
import shutil
from contextlib import closing, suppress
from pathlib import Path

from epredict.errors import InvalidInput
from epredict.settings import Settings
from epredict.store.database import Database
from epredict.store.folder import Folder, sync
from epredict.store.orphans import FOLDERS
from epredict.store.scratch import Scratch
from epredict.store.sqlite import driver
from epredict.store.storage import DATABASE_FILE, open_backend, open_database


def back_up(settings: Settings, target: Path) -> None:
    """Make `target` a data folder. Its database appears only once all is complete."""
    database, folder = open_database(settings), open_backend(settings)
    if not database.is_sqlite or not isinstance(folder, Folder):
        raise InvalidInput(
            "not_embedded",
            "This command copies SQLite and a folder. For PostgreSQL or S3, use their own tools.",
        )
    if not database.path.exists():
        raise InvalidInput("no_data", f"There is no database at {database.path}. Set --data-dir.")
    if target.exists() and (
        not target.is_dir() or {path.name for path in target.iterdir()} - {"lost+found"}
    ):
        raise InvalidInput("target_exists", f"{target} is not empty. Name a new or empty folder.")
    # A mounted folder cannot be replaced, and what lies around it may not be writable.
    target, name = target.resolve(), f"{target.name}.{secrets.token_hex(4)}.partial"
    partial = target / name if target.exists() else target.with_name(name)
    partial.mkdir(parents=True)
    try:
        with closing(database), closing(Scratch(settings.data_dir / "scratch")) as scratch:
            _copy(database, folder, scratch.folder, partial)
        for path in [*partial.rglob("*"), partial]:
            sync(path)
        if partial.parent == target:
            for path in sorted(partial.iterdir(), key=lambda path: path.name == DATABASE_FILE):
                path.replace(target / path.name)
                sync(target)
        else:
            partial.replace(target)
            sync(target.parent)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _copy(database: Database, folder: Folder, pins: Path, target: Path) -> None:
    with closing(driver.connect(database.path, isolation_level=None, timeout=60)) as source:
        # Writers wait only while the snapshot is opened and the files are linked. A file is
        # written before its record and deleted after it, so every one referred to is there.
        with database.write():
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master").fetchone()
            for prefix in FOLDERS:
                for key, _ in folder.entries(prefix):
                    _pin(folder.root / key, pins / key)
        with closing(driver.connect(target / DATABASE_FILE)) as copy:
            source.backup(copy)
            with copy:
                copy.execute("DELETE FROM workers")
                # Under an id of its own, a copy served on the live files will not sweep them.
                copy.execute("UPDATE installation SET id = ?", [secrets.token_hex(12)])
    shutil.copytree(pins, target, dirs_exist_ok=True)


def _pin(source: Path, pin: Path) -> None:
    pin.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileNotFoundError):
        try:
            os.link(source, pin)
        except OSError:
            shutil.copy2(source, pin)
