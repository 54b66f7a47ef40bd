"""Compressed files."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from epredict.errors import Notice
from epredict.message_format import listed, quoted
from epredict.tables.formats.grid import unreadable
from epredict.tables.options import Limits

GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, OverflowError)

_BLOCK = 2**20
# What comes with a table: surely no table itself, and then probably none.
_DOCUMENTS = (
    {".md", ".pdf", ".doc", ".docx", ".html", ".htm", ".rtf", ".png", ".jpg", ".names", ".xml"},
    {".txt", ".json", ""},
)
# Zip archives that are one document, by a member that gives each away.
_PACKAGES = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary (.xlsb) workbook",
    "Index/Document.iwa": "from Apple Numbers or Pages",
    "predictor.json": "a predictor file, which POST /v1/predictors/import takes",
}


def gunzip(data: bytes, limits: Limits) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return read_bounded(file, limits)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise unreadable("is gzip that is damaged or cut short", "Copy it again") from error


def read_bounded(file: IO[bytes] | gzip.GzipFile, limits: Limits) -> bytes:
    """By the block, since an archive may lie about its size."""
    blocks, size = [], 0
    while block := file.read(_BLOCK):
        size += len(block)
        limits.check_bytes(size, "Decompressed, the file")
        blocks.append(block)
    return b"".join(blocks)


def member_names(data: bytes) -> list[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.namelist()
    except (*ZIP_FAILURES, NotImplementedError) as error:
        raise unreadable("is a zip archive or workbook that is damaged", "Copy it again") from error


def unzip(data: bytes, limits: Limits) -> tuple[bytes, list[Notice]]:
    """The one table in an archive."""
    names = member_names(data)
    for kind in (kind for member, kind in _PACKAGES.items() if member in names):
        raise unreadable(f"is {kind}")
    tables = files = [name for name in names if _is_a_file(name)]
    for suffixes in _DOCUMENTS:
        tables = [n for n in tables if PurePosixPath(n).suffix.lower() not in suffixes] or tables
    if len(tables) != 1:
        held = f"several files, {listed(tables)}" if tables else "no file"
        raise unreadable(f"is a zip archive of {held}", "Take the one table out of it")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(tables[0]) as file:
            content = read_bounded(file, limits)
    except (*ZIP_FAILURES, RuntimeError) as error:
        fault = "is damaged, has a password, or is packed in a rare way"
        raise unreadable(f"is a zip archive that {fault}", "Unpack it") from error
    detail = f"Of the archive's files {listed(files)}, only {quoted(tables[0])} is read."
    return content, [Notice(code="several_files", detail=detail)] if len(files) > 1 else []


def _is_a_file(name: str) -> bool:
    """Not a folder, nor one of the hidden files that a Mac adds."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)
    return not name.endswith("/") and not is_hidden
