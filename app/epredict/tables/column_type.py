"""What a predictor remembers of a column, and the matrix that reading with it gives."""

from dataclasses import dataclass, field
from typing import Literal

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.tables.options import DateOrder, DecimalMark, Kind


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

    @property
    def has_keys(self) -> bool:
        """Whether its cells stand for texts, and so have no order."""
        return self.kind in ("category", "text")


@dataclass
class EncodedRows:
    """Rows as floats: a number, days since 1970, a category's or a text's key, or NaN."""

    matrix: Floats
    # The text of each key that its column's type does not list. No free text is listed.
    unseen: dict[float, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
