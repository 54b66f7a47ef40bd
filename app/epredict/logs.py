"""Logs as JSON lines on standard error."""

import logging
import sys
import time
import traceback
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

import orjson

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def write_line(level: str, message: str, fields: dict[str, Any]) -> None:
    line = orjson.dumps({"time": time.time(), "level": level, "message": message, **fields})
    # A full disk under the log must not fail the request that is being logged.
    with suppress(OSError):
        sys.stderr.write(line.decode() + "\n")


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
        write_line(record.levelname.lower(), message, fields)


def configure_logging() -> None:
    logging.basicConfig(level=logging.WARNING, handlers=[_JsonHandler()], force=True)
    logging.getLogger("epredict").setLevel(logging.INFO)
    logging.captureWarnings(True)
    # DBOS adds a plain-text handler unless it finds one already there.
    logging.getLogger("dbos").handlers = [_JsonHandler()]
    logging.getLogger("dbos").propagate = False
