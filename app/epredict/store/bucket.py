"""Files in an S3 bucket. The usual AWS_* variables give its endpoint and credentials."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cache, partial
from pathlib import Path
from typing import Any

from obstore.exceptions import BaseError
from obstore.store import S3Store

from epredict.store.files import NO_BUCKET

_CAUSE = re.compile(
    r"(?<=<Code>)\w+|timed out|error sending request|(?<=status code: )\d+ \w+(?=: *$)"
)
# By default a whole transfer has 30 seconds. With these, only so long a silence ends a download.
_TIMEOUTS = {"timeout": "1day", "read_timeout": "30s"}
# Once obstore is given any client option, it ignores the variables for all the others.
_CLIENT_OPTIONS = (
    *_TIMEOUTS,
    "allow_http",
    "allow_invalid_certificates",
    "connect_timeout",
    "default_content_type",
    "http1_only",
    "http2_keep_alive_interval",
    "http2_keep_alive_timeout",
    "http2_keep_alive_while_idle",
    "http2_only",
    "pool_idle_timeout",
    "pool_max_idle_per_host",
    "proxy_ca_certificate",
    "proxy_excludes",
    "proxy_url",
    "randomize_addresses",
    "user_agent",
)
_PART_BYTES, _PARTS_AT_ONCE = 5 * 2**20, 4
_SLOWEST_BYTES_A_SECOND = 16 * 2**10


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except (BaseError, FileNotFoundError) as error:
        # Replies get only S3's own code. The log gets the rest, which names the bucket.
        text = " ".join(str(error).partition("Debug source")[0].split())
        found = _CAUSE.search(text)
        cause = found[0] if found else type(error).__name__
        if isinstance(error, FileNotFoundError) and cause != "NoSuchBucket":
            raise FileNotFoundError(errno.ENOENT, f"S3: {cause}", text[:1000]) from error
        number = NO_BUCKET if cause == "NoSuchBucket" else errno.EIO
        raise OSError(number, f"S3: {cause}", text[:1000]) from error


def _connect(url: str, extra_seconds: int) -> S3Store:
    given = {name: os.environ.get(f"AWS_{name.upper()}") for name in _CLIENT_OPTIONS}
    options: Any = _TIMEOUTS | {name: value for name, value in given.items() if value}
    # obstore adds up a list of durations.
    options["read_timeout"] += f" {extra_seconds}s"
    retries: Any = {"max_retries": 3, "retry_timeout": timedelta(seconds=20)}
    return S3Store.from_url(url, client_options=options, retry_config=retries)


def _sending_seconds(size: int) -> int:
    """How long the parts under way may take. A power of two, so that few clients are needed."""
    seconds = min(size, _PART_BYTES * _PARTS_AT_ONCE) // _SLOWEST_BYTES_A_SECOND
    return 1 << seconds.bit_length() if seconds else 0


class Bucket:
    def __init__(self, url: str) -> None:
        self._store_allowing = cache(partial(_connect, url))
        with _as_os_errors():
            self._store = self._store_allowing(0)

    def put(self, key: str, source: Path) -> None:
        # S3 says nothing while it receives, and obstore counts all that time as silence.
        seconds = _sending_seconds(source.stat().st_size)
        with _as_os_errors():
            store = self._store_allowing(seconds)
            store.put(key, source, chunk_size=_PART_BYTES, max_concurrency=_PARTS_AT_ONCE)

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
        with suppress(FileNotFoundError), _as_os_errors():
            self._store.delete(key)
