from typing import Annotated, Any, Generic, Literal, TypeVar

from fastapi import Query
from pydantic import BaseModel, Field, WithJsonSchema

from epredict.predictors import Level
from epredict.rule_names import SetRuleName
from epredict.validation import StrictModel

Item = TypeVar("Item")

Offset = Annotated[int, Query(ge=0, le=2**53, description="How many to skip.")]
Limit = Annotated[int, Query(ge=1, le=10_000, description="How many to return at most.")]

# The predictor checks each row against its own columns, which no static schema knows.
Row = Annotated[
    Any, WithJsonSchema({"type": "object", "additionalProperties": True, "title": "Row"})
]
Epsilon = Annotated[Level, Field(description="The chance of a miss that you accept.")]
Rule = Annotated[
    SetRuleName,
    Field(
        description="`bb` keeps the labels with e < 1/epsilon. `conformal` gives smaller sets, and "
        "`conformal_randomized` the smallest, for an epsilon fixed in advance. Only `bb` works "
        "with groups that have weights."
    ),
]


UnknownLabels = Annotated[
    Literal["record", "refuse"],
    Field(
        description="A label that the predictor lacks is recorded as a miss, with a warning. "
        "`refuse` makes it a 422 instead, except for the answer `none of these`."
    ),
]


class Problem(BaseModel):
    """An RFC 9457 problem."""

    type: str
    title: str
    status: int
    code: str = Field(description="Stable: branch on this.")
    detail: str = Field(description="The cause and the remedy.")
    predictor_id: str | None = Field(None, description="The predictor, when its fit failed.")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int = Field(description="How many there are on all pages.")


class GivenRows(StrictModel):
    rows: list[Row] | None = Field(
        None,
        description="Objects keyed by column name, in any order. `null` is a missing value, and "
        "extra keys are ignored.",
    )
    dataset_id: str | None = Field(None, description="An uploaded file, in place of `rows`.")
