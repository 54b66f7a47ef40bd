"""SPSS, Stata and SAS files."""

import codecs
import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import polars as pl

from epredict.errors import EpredictError, InvalidInput, Notice
from epredict.message_format import listed
from epredict.tables.formats.encoding import checked_encoding
from epredict.tables.formats.grid import Grid, Twin, unreadable
from epredict.tables.formats.parquet import plain_cells
from epredict.tables.formats.statistical_dates import declared_times
from epredict.tables.names import match_names
from epredict.tables.options import Limits, ReadOptions
from epredict.tables.parsing.categories import canonical_text
from epredict.tables.parsing.raw_columns import without_narrow_floats

# By pyreadstat's name for each format: its first bytes, and its program.
_FORMATS = {
    "sav": (rb"\$FL[23]", "SPSS"),
    "por": (rb".{40}ASCII SPSS PORT FILE", "SPSS"),
    "dta": (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "Stata"),
    "sas7bdat": (rb"\x00{12}\xc2\xea\x81\x60", "SAS"),
    "xport": (rb"HEADER RECORD\*{7}LIB", "SAS"),
}
# Gives each byte a character of its own, so that the text can be decoded afterwards.
_EVERY_BYTE = "ISO-8859-1"


class _Variable(NamedTuple):
    name: str
    cells: pl.Series
    # Its display format, which alone says whether its numbers are dates.
    declared: str
    labels: dict[Any, str]


def statistical_format(data: bytes) -> str | None:
    found = (name for name, (start, _) in _FORMATS.items() if re.match(start, data[:80], re.DOTALL))
    return next(found, None)


def read_statistical(data: bytes, form: str, options: ReadOptions, limits: Limits) -> Grid:
    program = _FORMATS[form][1]
    try:
        variables = _variables(data, form, None if form == "por" else options.encoding, limits)
    except (EpredictError, MemoryError):
        raise
    except Exception as error:
        fault = f"is from {program}, but could not be read ({str(error)[:100]})"
        raise unreadable(fault, "Export it as CSV, or name its `encoding`") from error
    names = [variable.name for variable in variables]
    grid, partly = Grid(names, [], {"format": form}), []
    typed_as_numbers = [name for name, kind in (options.types or {}).items() if kind == "number"]
    keep_codes = match_names(typed_as_numbers, names)
    for position, (name, cells, declared, labels) in enumerate(variables):
        codes = plain_cells(cells)
        times = declared_times(cells, declared, program)
        worded, is_whole = _with_labels(codes, labels) if times is None else (times, True)
        if worded is None:
            grid.columns.append(codes)
        elif is_whole and name not in keep_codes:
            grid.columns.append(worded)
            grid.twins[position] = Twin("codes", codes)
            grid.categories += [position] if times is None else []
        else:
            grid.columns.append(codes)
            grid.twins[position] = Twin("words", worded)
            partly += [] if name in keep_codes else [name]
    grid.warnings += _notices(partly, variables)
    return grid


def _variables(data: bytes, form: str, encoding: str | None, limits: Limits) -> list[_Variable]:
    import pyreadstat

    read = partial(getattr(pyreadstat, f"read_{form}"), disable_datetime_conversion=True)
    decode = _decoder(encoding) if encoding else None
    if encoding:
        read = partial(read, encoding=_EVERY_BYTE if decode else encoding)
    try:
        _, about = read(io.BytesIO(data), metadataonly=True, output_format="dict")
    except pyreadstat.ReadstatError as error:
        if encoding and "unsupported character set" in str(error):
            checked_encoding(encoding)
        raise
    limits.check_shape(about.number_rows or 0, about.number_columns)
    frame, about = read(io.BytesIO(data), output_format="polars")
    variables = []
    for cells in frame.get_columns():
        name = cells.name
        if about.readstat_variable_types[name] == "float":
            cells = cells.cast(pl.Float32)
        declared = about.original_variable_types.get(name) or ""
        labels = about.variable_value_labels.get(name, {})
        variables.append(_Variable(name, cells, declared, labels))
    return [_decoded(variable, decode) for variable in variables] if decode else variables


def _decoder(encoding: str) -> Callable[[str], str] | None:
    """pyreadstat knows encodings by iconv's names, so Python decodes any that it knows itself."""
    try:
        decoder = codecs.getincrementaldecoder(checked_encoding(encoding))
    except InvalidInput:
        return None
    # Incremental, since these programs cut a long text even in the middle of a character.
    return lambda text: decoder().decode(text.encode(_EVERY_BYTE))


def _decoded(variable: _Variable, decode: Callable[[str], str]) -> _Variable:
    name, cells, declared, labels = variable
    if cells.dtype == pl.String:
        cells = cells.replace({text: decode(text) for text in cells.drop_nulls().unique()})
    labels = {
        decode(code) if isinstance(code, str) else code: decode(label)
        for code, label in labels.items()
    }
    return _Variable(decode(name), cells, declared, labels)


def _with_labels(codes: pl.Series, labels: dict[Any, str]) -> tuple[pl.Series | None, bool]:
    """The label of each code that has one, else the code; and whether all have one."""
    if not labels:
        return None, False
    codes = without_narrow_floats(codes)
    values = [value for value in codes.drop_nulls().unique() if value != ""]
    if not any(value in labels for value in values):
        return None, False
    words = {value: canonical_text(value) for value in values} | labels
    worded = pl.Series(list(map(words.get, codes.to_list())), dtype=pl.String)
    return worded, all(value in labels for value in values)


def _notices(partly_labelled: list[str], variables: list[_Variable]) -> list[Notice]:
    notices = []
    if partly_labelled:
        detail = (
            f"In {listed(partly_labelled)}, only some values have labels, so the codes are read. "
            "A predictor that was fitted on the labels still gets them. If a code such as 99 "
            "means that there was no answer, declare it missing and save the file again."
        )
        notices.append(Notice(code="partly_labelled", detail=detail))
    if business := [each.name for each in variables if re.match("%-?tb", each.declared)]:
        detail = (
            f"The dates in {listed(business)} follow a business calendar that is not in the file, "
            "so they are read as numbers. Convert them with Stata's `dofb`."
        )
        notices.append(Notice(code="business_dates", detail=detail))
    return notices
