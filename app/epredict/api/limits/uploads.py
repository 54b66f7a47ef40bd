"""Receiving a file, sent raw or in a form."""

from pathlib import Path

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from epredict import workload
from epredict.api.bodies import receive_body
from epredict.api.limits.request_resources import drop_headers, resources_of
from epredict.errors import InvalidInput, TooLarge
from epredict.store.files import storage_errors

BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

_FORM_OVERHEAD = 2**16
_SETTING = "EPREDICT_MAX_UPLOAD_BYTES"


async def receive_file(request: Request, target: Path, limit: int) -> str | None:
    """Write the file to `target` as it arrives, and return the name that a form gave it."""
    # A side process could not receive the body a second time.
    workload.keep_in_this_process()
    return await _receive_either_form(request, target, limit)


async def receive_to_weigh(request: Request, limit: int) -> Path:
    """Receive a file that may prove too heavy. A side process then gets it as a raw body."""
    resources = resources_of(request)
    with storage_errors():
        await _receive_either_form(request, path := resources.new_file(), limit)
    resources.body = path
    drop_headers(request, b"content-type", b"content-length")
    return path


async def _receive_either_form(request: Request, target: Path, limit: int) -> str | None:
    kind, options = parse_options_header(request.headers.get("content-type"))
    boundary = options.get(b"boundary") if kind == b"multipart/form-data" else None
    try:
        return await _receive(request, target, limit, _Form(boundary) if boundary else None)
    except FormParserError:
        raise InvalidInput(
            "invalid_form", "The body is not the multipart form it claims."
        ) from None


async def _receive(request: Request, target: Path, limit: int, form: "_Form | None") -> str | None:
    with target.open("wb") as file:

        def write(chunk: bytes) -> None:
            file.write(form.file_part_of(chunk) if form else chunk)

        allowed = limit + (_FORM_OVERHEAD if form else 0)
        await receive_body(
            request, allowed, _SETTING, lambda chunk: run_in_threadpool(write, chunk)
        )
        if file.tell() > limit:
            raise TooLarge("too_large", f"The file is over {limit:,} bytes. Raise {_SETTING}.")
    return form.finish() if form else None


class _Form:
    """Picks the field `file` out of a multipart stream."""

    def __init__(self, boundary: bytes) -> None:
        self._header, self._fields = bytearray(), list[tuple[bytes, bytes | None]]()
        self._content, self._ended = bytearray(), False
        self._parser = MultipartParser(
            boundary,
            {
                "on_part_begin": lambda: self._fields.append((b"", None)),
                "on_header_field": lambda data, start, end: self._header.extend(
                    data[start:end].lower()
                ),
                "on_header_value": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_end": self._read_header,
                "on_part_data": lambda data, start, end: self._content.extend(data[start:end]),
                "on_end": lambda: setattr(self, "_ended", True),
            },
        )

    def file_part_of(self, chunk: bytes) -> bytes:
        self._parser.write(chunk)
        content = bytes(self._content)
        self._content.clear()
        return content

    def finish(self) -> str | None:
        if not self._ended:
            raise InvalidInput("invalid_form", "The multipart form is cut short.")
        if [name for name, _ in self._fields] != [b"file"]:
            raise InvalidInput(
                "invalid_form",
                "A form must have exactly one field, `file`. Options go in the query string.",
            )
        file_name = self._fields[0][1]
        return file_name.decode(errors="replace")[:200] if file_name else None

    def _read_header(self) -> None:
        if self._header.startswith(b"content-disposition"):
            _, options = parse_options_header(
                bytes(self._header.removeprefix(b"content-disposition"))
            )
            self._fields[-1] = options.get(b"name", b""), options.get(b"filename")
        self._header.clear()
