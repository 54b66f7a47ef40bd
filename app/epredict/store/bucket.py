"""Files in an S3 bucket. The usual AWS_* variables give its endpoint and credentials."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

from obstore.exceptions import BaseError
from obstore.store import S3Store


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except BaseError as error:
        raise OSError(f"S3 failed: {type(error).__name__}") from error


class Bucket:
    def __init__(self, url: str) -> None:
        with _as_os_errors():
            self._store = S3Store.from_url(
                url, retry_config={"max_retries": 3, "retry_timeout": timedelta(seconds=20)}
            )

    def put(self, key: str, source: Path) -> None:
        with _as_os_errors():
            self._store.put(key, source)

    def fetch(self, key: str, spare: Path) -> Path:
        with _as_os_errors(), spare.open("wb") as file:
            for chunk in self._store.get(key).stream():
                file.write(chunk)
        return spare

    def entries(self, prefix: str) -> Iterator[tuple[str, float]]:
        with _as_os_errors():
            for batch in self._store.list(prefix):
                yield from ((entry["path"], entry["last_modified"].timestamp()) for entry in batch)

    def delete(self, key: str) -> None:
        with _as_os_errors(), suppress(FileNotFoundError):
            self._store.delete(key)
