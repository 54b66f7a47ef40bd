"""One reply from an answer's parts, with only one of them in memory at a time."""

from collections.abc import Iterable, Iterator

import orjson
from fastapi import Request, Response

from epredict.api.bodies import service_of
from epredict.api.limits.request_resources import file_reply, resources_of
from epredict.errors import TooLarge
from epredict.service.answers import Answer, SelectionAnswer
from epredict.store.files import storage_errors


def long_reply(
    request: Request,
    parts: Iterable[Answer | SelectionAnswer],
    as_csv: bool,
    headers: dict[str, str],
) -> Response:
    return reply_through_file(request, _csv(parts) if as_csv else _json(parts), as_csv, headers)


def reply_through_file(
    request: Request, pieces: Iterable[bytes], as_csv: bool, headers: dict[str, str]
) -> Response:
    """It is written to a file first, so that a failure in a late row is still an error reply."""
    path, limit = resources_of(request).new_file(), service_of(request).settings.max_bytes_in_flight
    with storage_errors(), path.open("wb") as file:
        for piece in pieces:
            file.write(piece)
            if file.tell() > limit:
                raise TooLarge(
                    "too_large",
                    f"The reply would be over {limit:,} bytes. Ask for CSV or for fewer rows, or "
                    "raise EPREDICT_MAX_BYTES_IN_FLIGHT.",
                )
    media_type = "text/csv; charset=utf-8" if as_csv else "application/json"
    return file_reply(path, 200, headers | {"content-type": media_type})


def _csv(parts: Iterable[Answer | SelectionAnswer]) -> Iterator[bytes]:
    for place, part in enumerate(parts):
        table = part.csv()
        yield table[_header_length(table) :] if place else table


def _header_length(table: bytes) -> int:
    """A line break within quotes is part of a name."""
    end = table.index(b"\n")
    while table.count(b'"', 0, end) % 2:
        end = table.index(b"\n", end + 1)
    return end + 1


def _json(parts: Iterable[Answer | SelectionAnswer]) -> Iterator[bytes]:
    for place, part in enumerate(parts):
        view = part.view()
        rows = orjson.dumps(view.pop("predictions"))[1:-1]
        yield b"," if place else orjson.dumps(view)[:-1] + b',"predictions":['
        yield rows
    yield b"]}"
