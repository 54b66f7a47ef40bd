"""Weka's ARFF, in which OpenML's tables come."""

import re
from typing import Any, NamedTuple

import polars as pl

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.formats.java_dates import as_iso_dates
from epredict.tables.options import Limits

ARFF = re.compile(rb"(?:\s|%[^\n]*+)*+@relation\s", re.IGNORECASE)
_QUOTED = r"""'(?:\\.|[^'\\])*+'|"(?:\\.|[^"\\])*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
# A % that touches a value, as in 10%, is part of it.
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%'"]++|['"]|(?<=[^\s'"}}])%)*+""")
_WEIGHT = re.compile(r"(?<=[,\s}])\{\s*[-+.\deE]+\s*\}$")
# Weka parts values by white space as well as by commas.
_GAP = re.compile(rf"({_QUOTED}|\s*+,\s*+)|\s+")
_NUMERIC = re.compile(r"integer\b.*|(?:real|numeric)\s*(?:[\[(].*)?", re.IGNORECASE)
_DATE = re.compile(r"date\b\s*(.*)", re.IGNORECASE)
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r"}


class _Attribute(NamedTuple):
    name: str
    declared: str

    @property
    def plain_type(self) -> str:
        """The library has no dates, and would round a fraction in a column declared to be whole."""
        if self.declared.startswith("{"):
            return "{" + _with_commas(self.declared[1:].removesuffix("}").strip()) + "}"
        if _NUMERIC.fullmatch(self.declared):
            return "numeric"
        return "string" if _DATE.fullmatch(self.declared) else self.declared


def read_arff(data: bytes, limits: Limits) -> Grid:
    lines = [_without_comment(line) for line in data.decode().split("\n")]
    attributes, first_row = _simplify_header(lines)
    limits.check_shape(len(lines) - first_row, len(attributes))
    weighted = _simplify_rows(lines, first_row)
    grid = Grid([attribute.name for attribute in attributes], [], {"format": "arff"})
    for attribute, values in zip(attributes, zip(*_decoded(lines), strict=True), strict=False):
        _add_column(grid, attribute, values)
    if weighted:
        detail = (
            f"The file gives a weight to {counted(weighted, 'row')}. Weights are ignored, so each "
            "row counts once."
        )
        grid.warnings.append(Notice(code="weights_ignored", detail=detail))
    return grid


def _without_comment(line: str) -> str:
    kept = _BEFORE_COMMENT.match(line) if "%" in line else None
    return (kept[0] if kept else line).strip()


def _simplify_header(lines: list[str]) -> tuple[list[_Attribute], int]:
    """Takes out the names and types that the library would misread. Also finds the first row."""
    attributes: list[_Attribute] = []
    for place, line in enumerate(lines):
        if line.lower().startswith("@data"):
            return attributes, place + 1
        if line.lower().startswith("@relation"):
            lines[place] = "@relation table"
        elif found := _ATTRIBUTE.fullmatch(line):
            attributes.append(_Attribute(_unquoted(found[1]), found[2]))
            lines[place] = f"@attribute {place} {attributes[-1].plain_type}"
        elif line.lower().startswith("@attribute"):
            raise _faulty(f"the attribute on line {place + 1} has no name")
    raise _faulty("it has no @data line")


def _simplify_rows(lines: list[str], first_row: int) -> int:
    """Leaves values parted by commas, and counts the weights that it takes off."""
    weighted = 0
    for place, line in enumerate(lines[first_row:], first_row):
        if line.endswith("}") and (weight := _WEIGHT.search(line)):
            line = line[: weight.start()].rstrip().removesuffix(",").rstrip()
            weighted += 1
        lines[place] = line if line.startswith("{") else _with_commas(line)
    return weighted


def _with_commas(values: str) -> str:
    has_gaps = " " in values or "\t" in values
    return _GAP.sub(lambda gap: gap[1] or ",", values) if has_gaps else values


def _unquoted(text: str) -> str:
    if not re.fullmatch(_QUOTED, text):
        return text
    return re.sub(r"""\\([tnr\\'"%])""", lambda own: _ESCAPED.get(own[1], own[1]), text[1:-1])


def _decoded(lines: list[str]) -> list[list[Any]]:
    # The liac-arff package, in the copy that scikit-learn keeps up.
    from sklearn.externals import _arff

    try:
        rows: list[list[Any]] = _arff.load(lines)["data"]
    except _arff.ArffException as error:
        raise _faulty(str(error)[:200].rstrip(".")) from error
    except (ValueError, IndexError, TypeError) as error:
        raise _faulty("bad form") from error
    return rows


def _add_column(grid: Grid, attribute: _Attribute, values: tuple[Any, ...]) -> None:
    if attribute.plain_type == "numeric":
        grid.columns.append(pl.Series(values, dtype=pl.Float64).fill_nan(None))
        return
    cells = pl.Series(values, dtype=pl.String)
    if not (date := _DATE.fullmatch(attribute.declared)):
        is_nominal = attribute.declared.startswith("{")
        (grid.categories if is_nominal else grid.texts).append(len(grid.columns))
    elif pattern := _unquoted(date[1]):
        cells, warnings = as_iso_dates(attribute.name, cells, pattern)
        grid.warnings += warnings
    grid.columns.append(cells)


def _faulty(cause: str) -> InvalidInput:
    return unreadable(f"is ARFF with a fault ({cause})", "Correct it")
