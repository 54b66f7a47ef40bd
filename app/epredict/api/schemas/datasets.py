from typing import Any, Literal

from pydantic import BaseModel, Field

from epredict.api.schemas.common import Page, Row
from epredict.errors import Notice
from epredict.learners import TaskName
from epredict.tables import Kind, ReadRequest


class _Named(BaseModel):
    name: str | None = Field(None, max_length=200, description="A name to show in lists.")


class UploadOptions(ReadRequest, _Named):
    pass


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
    read_as: dict[str, Any] = Field(
        description="Every decision made in reading the file. Its `requested` holds any "
        "options that the upload gave."
    )
    warnings: list[Notice]


class DatasetPage(Page[Dataset]):
    pass


class DatasetRows(BaseModel):
    rows: list[Row]
    total: int


class DatasetLabels(BaseModel):
    column: str | None = Field(description="The label column as the file spells it, if it has one.")
    labels: list[str | float | None] = Field(
        description="Each row's label as the predictor spells it, or null. Empty with no `column`."
    )


class Sample(BaseModel):
    name: str
    description: str
    label_column: str
    task: TaskName = "classification"
    new_share: float = Field(
        0.2, description="The share of its rows, at the end, to keep out of a fit as new ones."
    )


class SamplePage(Page[Sample]):
    pass
