"""Stored files. Each is named by its content, never changes, and is checked before it is read."""

import errno
import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol, TypedDict

from epredict import workload
from epredict.errors import Unavailable, Unreadable
from epredict.store.scratch import Scratch

_log = logging.getLogger(__name__)

NO_BUCKET = errno.ENXIO
_USER = f"the user {os.getuid()}" if hasattr(os, "getuid") else "this user"
_REMEDIES = {
    NO_BUCKET: "Create the bucket or correct EPREDICT_FILES_URL",
    **dict.fromkeys([errno.ENOSPC, errno.EDQUOT], "Free some space"),
    **dict.fromkeys([errno.EACCES, errno.EPERM], f"Let {_USER} own the data folder"),
    errno.EROFS: "Mount the data folder so that it can be written",
}


class StoredFile(TypedDict):
    key: str
    sha256: str


class Backend(Protocol):
    def put(self, key: str, source: Path) -> None:
        """Store a scratch file whole and durably, or not at all. It may be moved."""

    def fetch(self, key: str, spare: Path) -> Path:
        """A local path to the file, which is `spare` if it had to be downloaded."""

    def entries(self, prefix: str) -> Iterator[tuple[str, float]]:
        """The keys in a folder, each with the time when it was written."""

    def delete(self, key: str) -> None: ...


@contextmanager
def storage_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        _log.warning("Storage failed: %s", error)
        raise Unavailable(
            "storage_unavailable",
            f"Files cannot be stored or read just now ({error.strerror or 'no answer'}). "
            f"{_REMEDIES.get(error.errno or 0, 'Restore the storage')}, then try again.",
        ) from error


class Files:
    def __init__(self, backend: Backend, scratch: Scratch) -> None:
        self.backend, self.scratch = backend, scratch

    def put(self, folder: str, suffix: str, source: Path) -> StoredFile:
        workload.keep_in_this_process()
        with storage_errors():
            digest = _sha256(source)
            key = f"{folder}/{digest[:16]}{suffix}"
            self.backend.put(key, source)
        return StoredFile(key=key, sha256=digest)

    @contextmanager
    def open(self, file: StoredFile) -> Iterator[Path]:
        with storage_errors(), self.scratch.path() as spare:
            try:
                path = self.backend.fetch(file["key"], spare)
                intact = _sha256(path) == file["sha256"]
            except FileNotFoundError:
                intact = False
            if not intact:
                raise Unreadable(
                    "damaged_file",
                    f"The stored file {file['key']} is damaged or missing: it does not match its "
                    "checksum. Restore it from a backup, or make it again.",
                )
            yield path

    def discard(self, folder: str) -> None:
        """Whatever cannot be deleted now is left to the sweep for orphans."""
        workload.keep_in_this_process()
        with suppress(OSError):
            for key, _ in list(self.backend.entries(folder)):
                self.backend.delete(key)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
