"""What one request holds until its reply is sent: files, bytes in flight, and its weight."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from epredict.errors import Busy
from epredict.service.service import Service
from epredict.workload import Claim

# So much of every body is let in whatever others are sending.
_FREE_BYTES = 2**20
_CHUNK_BYTES = 2**20


class RequestResources:
    _all_bytes, _changing = 0, threading.Lock()
    # The body so far, or the file that took it once it was too heavy.
    body: list[bytes] | Path | None = None
    _bytes = 0

    def __init__(self, service: Service) -> None:
        self._service, self.claim = service, Claim()

    def new_file(self) -> Path:
        return self._files.enter_context(self._service.scratch.path())

    def count_bytes(self, received: int) -> None:
        if (more := received - _FREE_BYTES - self._bytes) <= 0:
            return
        limit = self._service.settings.max_bytes_in_flight
        with RequestResources._changing:
            others = RequestResources._all_bytes - self._bytes
            if others and RequestResources._all_bytes + more > limit:
                raise Busy(
                    "too_much_in_flight",
                    "Too many large requests are under way. Try again shortly, or raise "
                    "EPREDICT_MAX_BYTES_IN_FLIGHT.",
                )
            RequestResources._all_bytes += more
            self._bytes += more

    def release(self) -> None:
        self.claim.release()
        if self._bytes:
            with RequestResources._changing:
                RequestResources._all_bytes -= self._bytes
        if "_files" in vars(self):
            self._files.close()

    @cached_property
    def _files(self) -> ExitStack:
        return ExitStack()


def resources_of(request: Request) -> RequestResources:
    resources: RequestResources = request.scope["resources"]
    return resources


def file_reply(path: Path, status: int, headers: dict[str, str]) -> Response:
    def chunks(file: BinaryIO) -> Iterator[bytes]:
        with file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk

    length = {"content-length": str(path.stat().st_size)} if status != 204 else {}
    return StreamingResponse(chunks(path.open("rb")), status, headers | length)
