"""What a caller may settle about a file, and how much of one is taken."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from epredict.errors import InvalidInput, TooLarge

if TYPE_CHECKING:
    from epredict.tables.parsing.units import Unit

Kind = Literal["number", "category", "date", "text"]
DecimalMark = Literal[".", ","]
DateOrder = Literal["day_first", "month_first"]
Quote = Literal["double", "single", "none"]
LeftOut = Literal["id", "text", "constant"]

BYTES_PER_CELL = 8


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of detection. None means detect."""

    header: bool | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    date_order: DateOrder | None = None
    skip_rows: int | None = None
    header_rows: int | None = None
    last_row: int | None = None
    types: Mapping[str, Kind] | None = None
    quote: Quote | None = None
    # For rows that a predictor wrote out: the units in which it had read their numbers.
    units: "Mapping[str, Unit | None] | None" = None


@dataclass(frozen=True)
class Limits:
    """Bounds on a file. `max_bytes` holds after decompression too."""

    max_bytes: int = 512 * 2**20
    max_columns: int = 5000
    max_json_depth: int = 32

    def check_bytes(self, size: int, what: str = "The file") -> None:
        if size > self.max_bytes:
            raise TooLarge(
                "too_large",
                f"{what} is over the limit of {self.max_bytes:,} bytes. "
                "Send fewer rows or columns.",
            )

    def check_columns(self, count: int) -> None:
        if count > self.max_columns:
            raise InvalidInput(
                "too_many_columns",
                f"The file has at least {count:,} columns, and the limit is "
                f"{self.max_columns:,}. Remove some.",
            )

    def check_shape(self, rows: int, columns: int) -> None:
        """For sparse or compressed files, whose size says nothing of the table's."""
        self.check_columns(columns)
        self.check_bytes(
            rows * columns * BYTES_PER_CELL,
            f"Unpacked, a table of {rows:,} rows and {columns:,} columns",
        )
