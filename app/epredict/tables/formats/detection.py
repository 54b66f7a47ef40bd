"""Telling a file's format from its content."""

import gzip
import re
import zlib
from pathlib import Path

from epredict.tables.formats.delimited import read_delimited
from epredict.tables.formats.encoding import to_utf8
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.formats.json_rows import read_json
from epredict.tables.formats.parquet import read_parquet
from epredict.tables.formats.workbook import read_workbook
from epredict.tables.options import Limits, ReadOptions

_GZIP = b"\x1f\x8b"
_BLOCK = 2**20
_JSON = re.compile(
    rb"(?P<comments>(?:(?://|#)[^\n]*+\n){0,50})\s*+"
    rb'(?:\{\s*+["}]|\[\s*+(?:[\[{\]"]|[-0-9.]++\s*+,|\Z))'
)
_FENCE = re.compile(rb"```\w*+(?=\r?\n)")
_MARKUP = re.compile(rb"\s*+<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    b"%PDF-": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"BZh91AY": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    b"ARROW1": "in Arrow's format",
    _GZIP: "compressed twice",
}


def read_grid(path: Path, options: ReadOptions, limits: Limits) -> Grid:
    limits.check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        compressed = file.read(len(_GZIP)) == _GZIP
    grid = _read_content(
        _gunzip(path, limits) if compressed else path.read_bytes(), options, limits
    )
    grid.read_as["compression"] = "gzip" if compressed else None
    return grid


def _read_content(data: bytes, options: ReadOptions, limits: Limits) -> Grid:
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data.startswith(b"PAR1\x15")):
        return read_parquet(data, limits)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_workbook(data, options, limits)
    for signature, what in _UNSUPPORTED.items():
        if data.startswith(signature):
            raise unreadable(f"is {what}")
    data, encoding, warnings = to_utf8(data, options.encoding)
    if _MARKUP.match(data):
        raise unreadable("is a web page or XML")
    data = _unfenced(data)
    if options.separator is None and (found := _JSON.match(data)):
        # Line ends stand in for the comments, so that messages count lines as the file does.
        comments = found["comments"]
        data = data.replace(comments, b"\n" * comments.count(b"\n"), 1) if comments else data
        grid = read_json(data, limits)
    else:
        grid = read_delimited(data, options, limits)
    grid.read_as["encoding"] = encoding
    grid.warnings[:0] = warnings
    return grid


def _unfenced(data: bytes) -> bytes:
    """Text pasted from a chat comes in a Markdown fence."""
    fence = _FENCE.match(data)
    return data[fence.end() :].rstrip().removesuffix(b"```") if fence else data


def _gunzip(path: Path, limits: Limits) -> bytes:
    blocks: list[bytes] = []
    size = 0
    try:
        with gzip.open(path) as file:
            while block := file.read(_BLOCK):
                size += len(block)
                limits.check_bytes(size, "Decompressed, the file")
                blocks.append(block)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise unreadable("is gzip that is damaged or cut short") from error
    return b"".join(blocks)
