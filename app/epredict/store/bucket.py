"""Files in an S3 bucket. The usual AWS_* variables give its endpoint and credentials."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

from obstore.exceptions import BaseError
from obstore.store import S3Store

_CAUSE = re.compile(
    r"(?<=<Code>)\w+|timed out|error sending request|(?<=status code: )\d+ \w+(?=: *$)"
)
# By default a whole transfer has 30 seconds. With these, only so long a silence ends one. They are
# variables because passing any option makes obstore ignore the others, such as AWS_ALLOW_HTTP.
_TIMEOUTS = {"AWS_TIMEOUT": "1day", "AWS_READ_TIMEOUT": "30s"}


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except BaseError as error:
        # Replies get only S3's own code. The log gets the rest, which names the bucket.
        text = " ".join(str(error).partition("Debug source")[0].split())
        found = _CAUSE.search(text)
        cause = f"S3: {found[0] if found else type(error).__name__}"
        raise OSError(errno.EIO, cause, text[:1000]) from error


class Bucket:
    def __init__(self, url: str) -> None:
        for name, value in _TIMEOUTS.items():
            os.environ.setdefault(name, value)
        with _as_os_errors():
            self._store = S3Store.from_url(
                url,
                retry_config={"max_retries": 3, "retry_timeout": timedelta(seconds=20)},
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
