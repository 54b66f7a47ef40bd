"""What was learned about one column of a file."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.column_type import Spelling
from epredict.tables.options import DateOrder, DecimalMark, Kind, LeftOut
from epredict.tables.parsing.dates import date_text, date_texts, parse_dates
from epredict.tables.parsing.numbers import json_number
from epredict.tables.parsing.raw_columns import trimmed_texts
from epredict.tables.parsing.units import Unit, parse_amounts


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
    unit: Unit | None = None
    # Whether its dates differ in their time of day.
    has_times: bool = False
    # Whether its dates were found among numbers, as in 20240131.
    is_compact: bool = False

    @classmethod
    def load(cls, fields: dict[str, Any]) -> Self:
        unit = fields.get("unit")
        return replace(cls(**fields), unit=Unit(**unit) if unit else None)

    @property
    def spelling(self) -> Spelling | None:
        return self.twin and ("words" if self.twin == "codes" else "codes")

    @property
    def is_written_with_unit(self) -> bool:
        return self.unit is not None and self.unit.form != "plain"

    def as_uploaded(self, numbers: Floats, cells: pl.Series) -> Floats:
        """These numbers, read from those cells, without any that the upload took for missing."""
        if self.reads_minus_last or self.kind != "number" or cells.dtype != pl.String:
            return numbers
        return np.where(cells.str.contains("[0-9][−-][^0-9]*$").fill_null(False), np.nan, numbers)

    def floats(self, cells: pl.Series) -> Floats:
        if self.kind == "number":
            return self.as_uploaded(parse_amounts(cells, self.decimal or ".", self.unit), cells)
        return parse_dates(date_texts(cells, self.is_compact), self.date_order)

    def json_values(self, cells: pl.Series, keeps_units: bool) -> list[Any]:
        if keeps_units and self.is_written_with_unit:
            return trimmed_texts(cells)
        if self.kind == "number":
            return [json_number(number) for number in self.floats(cells).tolist()]
        if self.kind == "date":
            return [date_text(days) for days in self.floats(cells).tolist()]
        return [text and self.respelled.get(text, text) for text in trimmed_texts(cells)]
