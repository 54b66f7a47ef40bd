"""Refusing a label such as 1,500, where nothing shows if it is 1.5 or 1500.

A feature that is misread spoils one answer. A label that is misread stays in the calibration.
"""

import re
from collections.abc import Iterable
from typing import Any

import polars as pl

from epredict.errors import InvalidInput
from epredict.message_format import quoted
from epredict.tables.column_type import ColumnType
from epredict.tables.parsing.numbers import AMBIGUOUS, fitting_marks
from epredict.tables.parsing.units import amounts_of, split_unit
from epredict.tables.parsing.values import invalid_value
from epredict.tables.table import Table


def check_sent_labels(values: Iterable[Any], wanted: ColumnType) -> None:
    """A lone value shows no convention, so only training's decimal comma can settle its comma."""
    if wanted.decimal == ",":
        return
    for row, value in enumerate(values):
        if isinstance(value, str) and "," in value and _fits_both_marks(value, wanted):
            raise _doubt(row, wanted.name, value, "Send it as a number.")


def check_file_labels(table: Table, wanted: ColumnType) -> None:
    """Training's convention settles a value only where the file's separator does not deny it."""
    column, cells = next(table.stored([wanted.name]))
    if column.decimal or column.twin or cells.dtype != pl.String:
        return
    has_commas_between = table.read_as.get("separator") == ","
    if wanted.decimal == ".":
        # The upload has read these commas as thousands too, or else left the question open.
        marks = [] if column.kind == "number" or has_commas_between else [","]
    elif has_commas_between:
        marks = [",", "."] if wanted.thousands_mark else [","]
    else:
        marks = []
    if not marks:
        return
    amounts = amounts_of(cells) if wanted.unit else cells
    for row in (amounts.str.contains_any(marks) & amounts.str.contains(AMBIGUOUS)).arg_true():
        if _fits_both_marks(cells[row], wanted):
            remedy = "Upload the file again with `decimal=,` or `decimal=.`."
            raise _doubt(row, column.name, cells[row], remedy)


def _fits_both_marks(text: str, wanted: ColumnType) -> bool:
    text = split_unit(text)[0] if wanted.unit else text
    return bool(re.match(AMBIGUOUS, text)) and len(fitting_marks(text)) == 2


def _doubt(row: int, name: str, text: str, remedy: str) -> InvalidInput:
    problem = f"in the label {quoted(text)}, the mark may be decimal or for thousands. {remedy}"
    return invalid_value(row, name, problem)
