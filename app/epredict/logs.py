"""Logs as JSON lines on standard error."""

import asyncio
import logging
import sys
import time
import traceback
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

import orjson

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def _line(level: str, message: str, fields: dict[str, Any]) -> str:
    return orjson.dumps(
        {"time": time.time(), "level": level, "message": message, **fields}
    ).decode()


def _write(lines: list[str]) -> None:
    # A full disk under the log must not fail the request that is being logged.
    with suppress(OSError):
        sys.stderr.write("\n".join(lines) + "\n")


class AccessLog:
    """Writes a few lines at a time, since a write for each request would slow it by a tenth."""

    # Few enough for one atomic write to a pipe that several processes share.
    _BATCH = 12

    def __init__(self) -> None:
        self._lines: list[str] = []

    def add(self, fields: dict[str, Any]) -> None:
        if not self._lines:
            asyncio.get_running_loop().call_later(0.05, self.flush)
        self._lines.append(_line("info", "request", fields))
        if len(self._lines) == self._BATCH:
            self.flush()

    def flush(self) -> None:
        lines, self._lines = self._lines, []
        if lines:
            _write(lines)


class _JsonHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields: dict[str, Any] = {"logger": record.name}
        if current := request_id.get():
            fields["request_id"] = current
        if record.exc_info and (error := record.exc_info[1]):
            # Never the exception's text, which can quote a row's values.
            fields["exception"] = type(error).__name__
            frames = traceback.extract_tb(error.__traceback__)
            fields["stack"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        message = record.getMessage().encode(errors="replace").decode()
        _write([_line(record.levelname.lower(), message, fields)])


def configure_logging() -> None:
    logging.basicConfig(level=logging.WARNING, handlers=[_JsonHandler()], force=True)
    logging.getLogger("epredict").setLevel(logging.INFO)
    logging.captureWarnings(True)
    # DBOS adds a plain-text handler unless it finds one already there.
    logging.getLogger("dbos").handlers = [_JsonHandler()]
    logging.getLogger("dbos").propagate = False
