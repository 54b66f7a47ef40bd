"""Temporary files, kept so that those of a killed process can be told from those in use."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout


class Scratch:
    """Each process has a folder, and holds the lock beside it for as long as it lives."""

    def __init__(self, root: Path) -> None:
        root.mkdir(parents=True, exist_ok=True)
        self.folder = root / secrets.token_hex(8)
        self._lock = _lock_of(self.folder)
        self._lock.acquire()
        self.folder.mkdir()

    @contextmanager
    def path(self) -> Iterator[Path]:
        """A free path, emptied afterwards."""
        path = self.folder / secrets.token_hex(8)
        try:
            yield path
        finally:
            _discard(path)

    def sweep(self) -> None:
        for folder in self.folder.parent.iterdir():
            if folder.is_dir() and folder != self.folder:
                with suppress(Timeout), _lock_of(folder).acquire(blocking=False):
                    _remove(folder)

    def close(self) -> None:
        _remove(self.folder)
        self._lock.release()


def _lock_of(folder: Path) -> FileLock:
    return FileLock(folder.with_suffix(".lock"), thread_local=False)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    _discard(folder.with_suffix(".lock"))


def _discard(path: Path) -> None:
    # Windows cannot delete a file that is open or mapped.
    with suppress(FileNotFoundError, PermissionError):
        path.unlink()
