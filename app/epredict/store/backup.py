"""A consistent copy of a running service that uses SQLite and a folder."""

import os
import secrets
import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from epredict.errors import InvalidInput, Unavailable
from epredict.settings import Settings
from epredict.store.database import Database
from epredict.store.database_file import DATABASE_FILE
from epredict.store.folder import Folder, sync
from epredict.store.orphans import FOLDERS
from epredict.store.scratch import Scratch
from epredict.store.sqlite import driver
from epredict.store.storage import open_backend, open_database

_ATTEMPTS = 3


def back_up(settings: Settings, target: Path) -> None:
    """Make `target` a data folder. Its database appears only once all is complete."""
    folder = open_backend(settings)
    database = open_database(settings, folder)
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
        scratch = settings.data_dir / "scratch"
        if _can_write(settings.data_dir, scratch, database.path.parent, database.path):
            with closing(database), closing(Scratch(scratch)) as pins:
                _copy_pinned(database, folder, pins.folder, partial)
        else:
            _copy_by_reading(database.path, folder, partial)
        with closing(driver.connect(partial / DATABASE_FILE)) as copy, copy:
            copy.execute("DELETE FROM workers")
            # Under an id of its own, a copy served on the live files will not sweep them.
            copy.execute("UPDATE installation SET id = ?", [secrets.token_hex(12)])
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


def _can_write(*paths: Path) -> bool:
    return all(os.access(path, os.W_OK) for path in paths if path.exists())


def _copy_pinned(database: Database, folder: Folder, pins: Path, target: Path) -> None:
    with closing(driver.connect(database.path, isolation_level=None, timeout=60)) as source:
        # Writers wait only while the snapshot is opened and the files are linked. A file is
        # written before its record and deleted after it, so every one referred to is there.
        with database.connect() as lock:
            # Never committed: with a rollback journal, that would wait for the snapshot to close.
            lock.exec_driver_sql("BEGIN IMMEDIATE")
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master").fetchone()
            _copy_files(folder, pins, _link)
        with closing(driver.connect(target / DATABASE_FILE)) as copy:
            source.backup(copy)
    _copy_files(Folder(pins), target, shutil.copyfile)


def _copy_by_reading(database: Path, folder: Folder, target: Path) -> None:
    """Nothing can be locked or pinned, so see afterwards whether anything was deleted meanwhile."""
    for _ in range(_ATTEMPTS):
        source = _open_to_read(database)
        if source is None:
            is_whole = _copy_at_rest(database, folder, target)
        else:
            with closing(source), closing(driver.connect(target / DATABASE_FILE)) as copy:
                source.backup(copy)
                _copy_files(folder, target, shutil.copyfile)
                is_whole = _owners_of_files(copy) <= _owners_of_files(source)
        if is_whole:
            return
        shutil.rmtree(target)
        target.mkdir()
    raise Unavailable(
        "data_changing",
        "The data kept changing while it was copied. Try again, or let this command write to the "
        "data folder, so that it can hold the files.",
    )


def _open_to_read(database: Path) -> Any:
    """None where SQLite would have to write first, as it may when no service has the file open."""
    with ExitStack() as unless_usable, suppress(driver.OperationalError):
        source = driver.connect(f"{database.resolve().as_uri()}?mode=ro", uri=True, timeout=60)
        unless_usable.callback(source.close)
        source.execute("SELECT count(*) FROM sqlite_master").fetchall()
        unless_usable.pop_all()
        return source
    return None


def _copy_at_rest(database: Path, folder: Folder, target: Path) -> bool:
    """With any log that a crash left, which opening the copy replays. False if a service wrote."""

    def parts() -> dict[str, tuple[int, int]]:
        paths = {end: Path(f"{database.resolve()}{end}") for end in ("", "-wal", "-journal")}
        found = {end: path.stat() for end, path in paths.items() if path.exists()}
        return {end: (file.st_size, file.st_mtime_ns) for end, file in found.items()}

    before = parts()
    for end in before:
        shutil.copyfile(f"{database.resolve()}{end}", target / f"{DATABASE_FILE}{end}")
    _copy_files(folder, target, shutil.copyfile)
    return parts() == before


def _owners_of_files(connection: Any) -> set[tuple[str, str]]:
    return {
        (prefix, id)
        for prefix, query in FOLDERS.items()
        for (id,) in connection.execute(str(query.compile(compile_kwargs={"literal_binds": True})))
    }


def _copy_files(folder: Folder, target: Path, copy: Callable[[Path, Path], object]) -> None:
    for prefix in FOLDERS:
        for key, _ in folder.entries(prefix):
            (target / key).parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileNotFoundError):
                copy(folder.root / key, target / key)


def _link(source: Path, pin: Path) -> None:
    try:
        os.link(source, pin)
    except OSError:
        shutil.copyfile(source, pin)
