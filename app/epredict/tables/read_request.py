"""Reading options as users write them, in a query string or on the command line."""

from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

from epredict.errors import InvalidInput
from epredict.tables.options import Kind, ReadOptions


class ReadRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    header: bool | None = Field(None, description="Whether the first row names the columns.")
    separator: str | None = Field(None, description="What parts the cells, such as `;` or `tab`.")
    quote: Literal["double", "single", "none"] | None = Field(
        None, description="The quotes around a cell that holds the separator or a line break."
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    encoding: str | None = Field(None, description="Such as `utf-8`, `cp1251` or `shift_jis`.")
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    date_order: Literal["day_first", "month_first"] | None = Field(
        None, description="How to read 01/02/2024."
    )
    skip_rows: int | None = Field(None, ge=0, le=10_000, description="Title rows above the header.")
    header_rows: int | None = Field(
        None, ge=0, le=100, description="How many rows the header has, counting units and the like."
    )
    last_row: int | None = Field(
        None,
        ge=1,
        description="The line of the file, or row of the sheet, on which the table ends.",
    )
    type: list[str] = Field(
        [], description="`COLUMN:KIND` sets a column's type to number, category, date or text."
    )

    def read_options(self) -> ReadOptions:
        types: dict[str, Any] = dict(entry.rpartition(":")[::2] for entry in self.type)
        if not all(column and kind in get_args(Kind) for column, kind in types.items()):
            raise InvalidInput(
                "invalid_option", "`type` must be COLUMN:KIND, with number, category, date or text."
            )
        return ReadOptions(
            **self.model_dump(include=ReadRequest.model_fields.keys() - {"type"}),
            types=types or None,
        )
