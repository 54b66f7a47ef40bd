from typing import Any, Literal, get_args

from pydantic import BaseModel, Field

from epredict.api.schemas.common import Page, Row
from epredict.errors import InvalidInput, Notice
from epredict.predictors.spec import StrictModel
from epredict.tables import Kind, ReadOptions


class UploadOptions(StrictModel):
    name: str | None = Field(None, max_length=200, description="A name to show in lists.")
    header: bool | None = Field(None, description="Whether the first row names the columns.")
    separator: str | None = Field(None, description="What parts the cells, such as `;` or `tab`.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    encoding: str | None = Field(None, description="Such as `utf-8`, `cp1251` or `shift_jis`.")
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    date_order: Literal["day_first", "month_first"] | None = Field(
        None, description="How to read 01/02/2024."
    )
    skip_rows: int | None = Field(None, ge=0, le=10_000, description="Title rows above the header.")
    type: list[str] = Field(
        [], description="`COLUMN:KIND` sets a column's type to number, category, date or text."
    )

    def read_options(self) -> ReadOptions:
        types: dict[str, Any] = dict(entry.rpartition(":")[::2] for entry in self.type)
        if not all(column and kind in get_args(Kind) for column, kind in types.items()):
            raise InvalidInput(
                "invalid_option", "`type` must be COLUMN:KIND, with number, category, date or text."
            )
        return ReadOptions(**self.model_dump(exclude={"name", "type"}), types=types or None)


class Column(BaseModel):
    name: str
    type: Kind
    missing: int
    distinct: int
    left_out: Literal["id", "text", "constant"] | None = Field(
        description="Why the column is not among the default features."
    )


class Dataset(BaseModel):
    id: str
    name: str | None
    created_at: str
    row_count: int
    byte_count: int
    sha256: str = Field(description="Of the uploaded bytes.")
    columns: list[Column]
    read_as: dict[str, Any] = Field(description="Every decision made in reading the file.")
    warnings: list[Notice]


class DatasetPage(Page[Dataset]):
    pass


class DatasetRows(BaseModel):
    rows: list[Row]
    total: int


class Sample(BaseModel):
    name: str
    description: str
    label_column: str


class SamplePage(Page[Sample]):
    pass
