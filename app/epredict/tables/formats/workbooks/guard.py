"""Measuring a workbook before it is opened, since its reader lays every sheet out in full."""

import io
import re
import zipfile

from epredict.errors import Notice
from epredict.tables.options import Limits

_PREFIX = rb"<(?:\w+:)?"
_FILLED_CELL = re.compile(
    _PREFIX + rb"""c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]+)(\d+)[^<>]*+(?<!/)>"""
)
_ROW = re.compile(_PREFIX + rb"""row\s(?:[^<>]*?\s)?r\s*=\s*["'](\d+)[^<>]*+(?<!/)>""")
_UNPLACED_CELL = re.compile(_PREFIX + rb"c(?:>|\s(?![^<>]*?\br\s*=))")
_SHARED_TEXT = re.compile(rb"""\st=["']s["'][^<>]*+>\s*+""" + _PREFIX + rb"v>(\d{1,9})<")
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_BLOCK = 2**22


def unpack_workbook(data: bytes, limits: Limits) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_bytes(sum(member.file_size for member in members), "Decompressed, the file")
        return {member.filename: _read(archive, member) for member in members}


def check_xlsx(parts: dict[str, bytes], limits: Limits) -> list[Notice]:
    shared = b"".join(xml for name, xml in parts.items() if "sharedstrings" in name.lower())
    lengths = [len(text) for text in re.split(rb"</(?:\w+:)?si>", shared)]
    sheets = [xml for xml in parts.values() if b"sheetData" in xml]
    for xml in sheets:
        limits.check_shape(*_extent(xml))
        _check_shared_text(xml, lengths, limits)
    if not any(b"</f>" in xml and _UNCALCULATED.search(xml) for xml in sheets):
        return []
    detail = (
        "Some formulas in the workbook have no stored value, and are read as missing. "
        "Open it in a spreadsheet program and save it again."
    )
    return [Notice(code="formulas_without_values", detail=detail)]


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """By the block, so that a member larger than it claims fails its checksum at that size."""
    with archive.open(member) as file:
        return b"".join(iter(lambda: file.read(_BLOCK), b""))


def _extent(xml: bytes) -> tuple[int, int]:
    """The rows and columns out to the furthest cell that has a value."""
    letters: set[bytes] = set()
    rows = start = 0
    while start < len(xml):
        end = xml.find(b"<", start + _BLOCK) % (len(xml) + 1)
        if cells := _FILLED_CELL.findall(xml, start, end):
            columns, numbers = zip(*cells, strict=True)
            letters.update(columns)
            rows = max(rows, *map(int, set(numbers)))
        start = end
    width = max(map(column_number, letters), default=0)
    if _UNPLACED_CELL.search(xml):
        lines = re.split(_PREFIX + rb"row[\s>/]", xml)
        rows = max([rows, *map(int, _ROW.findall(xml))]) + len(lines)
        width += max(len(re.findall(_PREFIX + rb"c[\s>/]", line)) for line in lines)
    return rows, width


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number


def _check_shared_text(xml: bytes, lengths: list[int], limits: Limits) -> None:
    """Text is stored once, however many cells hold it."""
    if max(lengths) * len(xml) // 16 > limits.max_bytes:
        used = (int(match[1]) for match in _SHARED_TEXT.finditer(xml))
        size = sum(lengths[index] for index in used if index < len(lengths))
        limits.check_bytes(size, "Decompressed, the file")
