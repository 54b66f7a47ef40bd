"""What a predictor remembers of a column, and the matrix that reading with it gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.tables.options import DateOrder, DecimalMark, Kind
from epredict.tables.parsing.narrow_floats import has_plain_decimals
from epredict.tables.parsing.units import Unit

# SPSS, Stata and SAS store codes, and show them as words: value labels, or dates.
Spelling = Literal["codes", "words"]


@dataclass(frozen=True)
class ColumnType:
    """How to read a column. Predictors store these fields, so each new one needs a default."""

    name: str
    kind: Kind
    categories: list[str] = field(default_factory=list)
    # These two settle values such as 1,234 and 01/02/2024.
    decimal: DecimalMark = "."
    date_order: DateOrder | None = None
    # With a decimal comma, 1.234 is a thousand and more only if training had points like it.
    thousands_mark: Literal["."] | None = None
    # For categories made from a column of numbers or dates, such as a label.
    made_from: Literal["number", "date"] | None = None
    # Which of the two training read, if its file had both.
    spelling: Spelling | None = None
    # Whether a float32 of 0.1 is 0.1. Older predictors may have learned it as 0.10000000149.
    float32_as_decimal: bool = False
    # Training had float32s, which callers often widen before they send them.
    was_float32: bool = False
    # For numbers: how training wrote them. A value in any other unit is not read.
    unit: Unit | None = None
    # For dates: whether the time of day is a feature.
    has_times: bool = False
    # For dates: whether training wrote them as numbers, so that 20240131.0 is one too.
    is_compact: bool = False

    @property
    def counts_seconds(self) -> bool:
        return self.unit is not None and self.unit.is_time

    @property
    def takes_plain_numbers(self) -> bool:
        """Whether a number is its own cell, with nothing to report."""
        return self.kind == "number" and not self.counts_seconds

    @property
    def has_keys(self) -> bool:
        """Whether its cells stand for texts, and so have no order."""
        return self.kind in ("category", "text")

    def upgraded(self, group_values: Iterable[float | None]) -> Self:
        """An older predictor that holds a plain 0.1 was not fitted on widened float32s."""
        if self.float32_as_decimal:
            return self
        values = self.categories if self.has_keys else group_values
        return replace(self, float32_as_decimal=has_plain_decimals(values))


@dataclass
class EncodedRows:
    """Rows as floats: a number, days since 1970, a category's or a text's key, or NaN."""

    matrix: Floats
    # The text of each key that its column's type does not list. No free text is listed.
    unseen: dict[float, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
