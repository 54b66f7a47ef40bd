"""What one request holds until its reply is sent: files, bytes in flight, and its weight."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from epredict.errors import Busy
from epredict.service.service import Service
from epredict.workload import Claim, Ledger

# So much of every body is let in whatever others are sending.
_FREE_BYTES = 2**20
_CHUNK_BYTES = 2**20


class RequestResources:
    _all_bytes = Ledger()
    # The body so far, or the file that took it once it was too heavy.
    body: list[bytes] | Path | None = None
    _bytes = 0

    def __init__(self, service: Service) -> None:
        self._service, self.claim = service, Claim()

    def new_file(self) -> Path:
        return self._files.enter_context(self._service.scratch.path())

    def count_bytes(self, received: int) -> None:
        if (counted := received - _FREE_BYTES) <= self._bytes:
            return
        limit = self._service.settings.max_bytes_in_flight
        if not self._all_bytes.add(self.claim.key, self._bytes, counted, limit):
            raise Busy(
                "too_much_in_flight",
                "Too many large requests are under way. Try again shortly, or raise "
                "EPREDICT_MAX_BYTES_IN_FLIGHT.",
            )
        self._bytes = counted

    def release(self) -> None:
        self.claim.release()
        self._all_bytes.remove(self.claim.key, self._bytes)
        if "_files" in vars(self):
            self._files.close()

    @cached_property
    def _files(self) -> ExitStack:
        return ExitStack()


def resources_of(request: Request) -> RequestResources:
    resources: RequestResources = request.scope["resources"]
    return resources


def drop_headers(request: Request, *names: bytes) -> None:
    """For those that no longer describe the body, as a side process would get it."""
    request.scope["headers"] = [own for own in request.scope["headers"] if own[0] not in names]


def file_reply(path: Path, status: int, headers: dict[str, str]) -> Response:
    def chunks(file: BinaryIO) -> Iterator[bytes]:
        with file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk

    length = {"content-length": str(path.stat().st_size)} if status != 204 else {}
    return StreamingResponse(chunks(path.open("rb")), status, headers | length)
