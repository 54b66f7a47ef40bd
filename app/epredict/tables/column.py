"""What was learned about one column of a file."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.column_type import Spelling
from epredict.tables.options import DateOrder, DecimalMark, Kind, LeftOut
from epredict.tables.parsing.dates import date_text, parse_dates
from epredict.tables.parsing.numbers import json_number, parse_numbers
from epredict.tables.parsing.raw_columns import as_texts, trimmed_texts


@dataclass(frozen=True)
class Column:
    """Stored with the table, so each new field needs a default."""

    name: str
    kind: Kind
    missing: int
    distinct: int
    left_out: LeftOut | None = None
    # None where neither the file nor an option shows it, so that a predictor may settle it.
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    # The usual spelling of each category that also has others.
    respelled: dict[str, str] = field(default_factory=dict)
    # Whether the upload's `type` option made it a category.
    declared: bool = False
    # The spelling in which the table holds this column a second time.
    twin: Spelling | None = None
    # Whether the file had float32s, whose decimals the cells now are.
    was_float32: bool = False
    # Whether 44.65- is a number. A table that was stored without this took it for missing.
    reads_minus_last: bool = False

    @property
    def spelling(self) -> Spelling | None:
        return self.twin and ("words" if self.twin == "codes" else "codes")

    def as_uploaded(self, numbers: Floats, cells: pl.Series) -> Floats:
        """These numbers, read from those cells, without any that the upload took for missing."""
        if self.reads_minus_last or self.kind != "number" or cells.dtype != pl.String:
            return numbers
        return np.where(cells.str.contains("[0-9][−-][^0-9]*$").fill_null(False), np.nan, numbers)

    def floats(self, cells: pl.Series) -> Floats:
        if self.kind == "number":
            return self.as_uploaded(parse_numbers(cells, self.decimal or "."), cells)
        return parse_dates(as_texts(cells), self.date_order)

    def json_values(self, cells: pl.Series) -> list[Any]:
        if self.kind == "number":
            return [json_number(number) for number in self.floats(cells).tolist()]
        if self.kind == "date":
            return [date_text(days) for days in self.floats(cells).tolist()]
        return [text and self.respelled.get(text, text) for text in trimmed_texts(cells)]
