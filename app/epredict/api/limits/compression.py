"""Unpacking a gzip or deflate body as it arrives, within the limits of a plain one."""

import zlib
from collections.abc import Awaitable, Callable

from fastapi import Request

from epredict.api.limits.request_resources import drop_headers, resources_of
from epredict.errors import InvalidInput, TooLarge

_PIECE_BYTES = 2**20
# With 32 added, zlib tells gzip from deflate by the first bytes.
_EITHER_FORM = 32 + zlib.MAX_WBITS
# No JSON object begins so. Other bodies pass as they are, since a proxy may have unpacked one.
_FIRST_BYTES = b"\x1f\x08\x18\x28\x38\x48\x58\x68\x78"


class Inflater:
    def __init__(
        self, request: Request, limit: int, take: Callable[[bytes], Awaitable[object] | None]
    ) -> None:
        self._resources, self._limit, self._take = resources_of(request), limit, take
        self._stream, self._size = zlib.decompressobj(_EITHER_FORM), 0
        self._is_packed: bool | None = None
        drop_headers(request, b"content-encoding")

    async def take(self, chunk: bytes) -> None:
        if self._is_packed is None and chunk:
            self._is_packed = chunk[0] in _FIRST_BYTES
        if not self._is_packed:
            await self._pass_on(chunk)
            return
        while piece := self._unpacked(chunk):
            await self._pass_on(piece)
            chunk = self._stream.unconsumed_tail

    def finish(self) -> None:
        if self._is_packed and not self._stream.eof:
            raise _damaged("it is cut short")

    def _unpacked(self, chunk: bytes) -> bytes:
        try:
            piece = self._stream.decompress(chunk, _PIECE_BYTES)
        except zlib.error:
            raise _damaged("it is damaged, or is neither gzip nor deflate") from None
        if self._stream.unused_data:
            raise _damaged("more follows its end")
        return piece

    async def _pass_on(self, piece: bytes) -> None:
        self._size += len(piece)
        if self._size > self._limit:
            raise TooLarge(
                "too_large",
                f"Unpacked, the request is over the limit of {self._limit:,} bytes. Send less, or "
                "raise EPREDICT_MAX_REQUEST_BYTES.",
            )
        self._resources.count_bytes(self._size)
        if taking := self._take(piece):
            await taking


def _damaged(cause: str) -> InvalidInput:
    return InvalidInput("invalid_encoding", f"The compressed body cannot be unpacked: {cause}.")
