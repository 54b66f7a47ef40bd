from typing import Annotated

from pydantic import BaseModel, Field, StrictInt

from epredict.api.schemas.common import Page, Row, UnknownLabels
from epredict.api.schemas.predictions import Explain, Prediction, Reasons, RegressionPrediction
from epredict.predictors import Value
from epredict.validation import StrictModel

Reviewer = Annotated[
    str,
    Field(min_length=1, max_length=200, description="A name for the record. It is not checked."),
]


class StepLabel(StrictModel):
    step: Annotated[StrictInt, Field(ge=1)]
    label: Value


class LabelsRequest(StrictModel):
    """One of `labels`, `rows` and `dataset_id`. The last two need a session's `id_column`."""

    labels: list[StepLabel] = Field(default_factory=list, min_length=1)
    rows: list[Row] | None = Field(None, description="Objects that hold the id and the label.")
    dataset_id: str | None = Field(None, description="An uploaded file with those two columns.")
    reviewer: Reviewer | None = None
    unknown_labels: UnknownLabels = "record"


class CorrectionRequest(StrictModel):
    label: Value
    reviewer: Reviewer | None = None
    unknown_labels: UnknownLabels = "record"


class ClaimRequest(StrictModel):
    reviewer: Reviewer
    count: int = Field(1, ge=1, le=1000, description="How many steps at most.")
    explain: Explain = False


class QueuedStep(BaseModel):
    step: int
    id: str | None = Field(None, description="With an `id_column`.")
    issued_at: str
    row: Row
    prediction: Prediction | RegressionPrediction
    proposal: str | float | None = Field(None, description="With a `policy`.")
    claimed_by: str | None
    claimed_until: str | None
    reasons: Reasons = None


class Queue(Page[QueuedStep]):
    """Its `total` counts all the steps that wait."""

    session_id: str = Field(description="Send these steps' labels to this id, and not to a name.")
    label_column: str
    output_columns: list[str] = Field(
        description="The columns of a row that hold your own model's answer, if any do."
    )
