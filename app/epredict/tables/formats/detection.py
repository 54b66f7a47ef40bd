"""Telling a file's format from its content."""

import re
from pathlib import Path

from epredict.errors import Notice
from epredict.tables.formats.archives import GZIP, ZIP, gunzip, unzip
from epredict.tables.formats.arff import ARFF, read_arff
from epredict.tables.formats.delimited import read_delimited
from epredict.tables.formats.encoding import to_utf8
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.formats.json_rows import read_json
from epredict.tables.formats.parquet import read_parquet
from epredict.tables.formats.refusals import refuse_known_format
from epredict.tables.formats.statistical import read_statistical, statistical_format
from epredict.tables.formats.workbooks.reading import read_workbook, workbook_format
from epredict.tables.options import Limits, ReadOptions

_JSON = re.compile(
    rb"(?P<comments>(?:(?://|#)[^\n]*+\n){0,50})\s*+"
    rb'(?:\{\s*+["}]|\[\s*+(?:[\[{\]"]|[-0-9.]++\s*+,|\Z))'
)
_FENCE = re.compile(rb"```\w*+(?=\r?\n)")
_MARKUP = re.compile(rb"\s*+<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


def read_grid(path: Path, options: ReadOptions, limits: Limits) -> Grid:
    limits.check_bytes(path.stat().st_size)
    data, compression, warnings = path.read_bytes(), None, list[Notice]()
    if data.startswith(ZIP) and not workbook_format(data):
        (data, warnings), compression = unzip(data, limits), "zip"
    if data.startswith(GZIP):
        data, compression = gunzip(data, limits), compression or "gzip"
    grid = _read_content(data, options, limits)
    grid.read_as["compression"] = compression
    grid.warnings[:0] = warnings
    return grid


def _read_content(data: bytes, options: ReadOptions, limits: Limits) -> Grid:
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data.startswith(b"PAR1\x15")):
        return read_parquet(data, limits)
    if form := workbook_format(data):
        return read_workbook(data, form, options, limits)
    if form := statistical_format(data):
        return read_statistical(data, form, options, limits)
    refuse_known_format(data)
    data, encoding, warnings = to_utf8(data, options.encoding)
    if _MARKUP.match(data):
        raise unreadable(
            "is a web page or XML",
            "Download the table itself, or open this in a spreadsheet program and save it as xlsx",
        )
    data = _unfenced(data)
    if ARFF.match(data):
        grid = read_arff(data, limits)
    elif options.separator is None and (found := _JSON.match(data)):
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
