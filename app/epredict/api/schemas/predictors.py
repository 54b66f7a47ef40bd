from typing import Any, Literal

from pydantic import BaseModel, Field

from epredict.api.schemas.common import Page
from epredict.conformal import ScoreName, Weighting
from epredict.errors import Notice
from epredict.learners import LEARNERS, Method, TaskName
from epredict.predictors import (
    AnyEvaluation,
    Group,
    LearnerName,
    Outputs,
    PredictorSpec,
)
from epredict.service.catalog import NAME
from epredict.service.names import Reason
from epredict.validation import StrictModel

NAME_RULES: dict[str, Any] = {
    "pattern": f"^{NAME.pattern}$",
    "description": "Usable in place of the id, except to delete. It means the live predictor "
    "of that name: the last that was fitted, imported or promoted under it.",
}
LIVE = "False leaves the name with its present predictor, until this one is promoted."


def _params_description() -> str:
    defaults: dict[tuple[str, str | None], list[Any]] = {}
    for learner, traits in (pair for own in LEARNERS.values() for pair in own.items()):
        for name, field in traits.params.model_fields.items():
            found = defaults.setdefault((f"{learner}.{name}", field.description), [])
            if (default := field.get_default(call_default_factory=True)) not in found:
                found.append(default)
    lines = [
        f"- `{name}` (default {', or for regression '.join(map(str, found))}): {description}"
        for (name, description), found in defaults.items()
    ]
    return "\n".join(["The chosen learner's settings, by the names after the dot.", "", *lines])


class PredictorRequest(PredictorSpec):
    dataset_id: str
    name: str | None = Field(None, **NAME_RULES)
    live: bool = Field(True, description=LIVE)
    learner_params: dict[str, Any] = Field(default_factory=dict, description=_params_description())


class RefitRequest(StrictModel):
    name: str | None = Field(
        None, pattern=NAME_RULES["pattern"], description="By default, the earlier predictor's."
    )


class Origin(BaseModel):
    """Where a refit's rows came from. Its dataset says so for each row."""

    session_id: str
    predictor_id: str = Field(description="The session's predictor.")
    training_rows: int = Field(description="That predictor's. They only teach.")
    review_rows: int = Field(description="The session's other labelled steps. They only teach.")
    test_rows: int = Field(description="The session's fair sample, which calibrates and tests.")
    left_out_rows: int = Field(
        description="Other rows or steps of the test rows' entities, and steps with no number."
    )


class NameHolder(BaseModel):
    predictor_id: str | None = Field(description="Null while no predictor had the name.")
    since: str
    until: str | None
    reason: Reason = Field(description="`deleted` means that the one before it was.")


class NameHistory(Page[NameHolder]):
    name: str


class FitError(BaseModel):
    code: str
    detail: str
    in_data: bool = Field(description="Whether the data or the settings were at fault.")


class InputColumn(BaseModel):
    name: str
    type: Literal["number", "category", "date", "text"]
    examples: list[str] = Field(description="Up to 20 of a category column's values.")


class Predictor(BaseModel):
    """Every setting as resolved; null where the method has no such setting."""

    id: str
    name: str | None
    is_live: bool = Field(False, description="Whether its name now means this predictor.")
    origin: Origin | None = Field(None, description="For a refit.")
    created_at: str
    dataset_id: str = Field(description="Empty for a predictor that was imported.")
    status: Literal["queued", "fitting", "ready", "failed", "cancelled"] = Field(
        description="`cancelled` is what a waiting request sees when the predictor is deleted."
    )
    progress: float = Field(description="From 0 to 1.")
    error: FitError | None
    warnings: list[Notice]
    label_column: str
    task: TaskName = "classification"
    labels: list[str] = Field(description="Empty for regression.")
    features: list[str]
    method: Method
    learner: LearnerName
    learner_params: dict[str, Any]
    members: dict[str, float] | None = Field(
        None, description="For `auto`, once ready: each member's share, as a mean over the folds."
    )
    encoder: str | None = Field(None, description="For `embedding`.")
    encoder_revision: str | None = Field(
        None, description="Once ready: the hub's commit, unless the encoder came from a folder."
    )
    encoder_sha256: str | None = Field(
        None, description="Once ready: of the encoder's files. The predictor takes no other."
    )
    score: ScoreName | None
    smoothing: float | None = Field(description="As given, or else the first fold's once ready.")
    probability_columns: dict[str, str] | None = None
    outputs: Outputs | None = None
    prediction_column: str | None = None
    scale_column: str | None = None
    knee: float | None = Field(None, description="For `predictions`: as given, or as learned.")
    folds: int | None
    fold_weights: Weighting | None
    calibration_fraction: float | None
    holdout_fraction: float
    group_by: list[str]
    groups: list[Group]
    seed: int
    entity_column: str | None = None
    entity_prefix: str | None = None
    duplicates_as_one: bool = False
    time_column: str | None = None
    in_time_order: bool = False
    learn_from_holdout: bool = False
    calibration_column: str | None = None
    label_shares: dict[str, float] | None = None
    columns: list[InputColumn] | None = Field(
        description="What a row must hold: the features, then any column that only groups use."
    )
    group_names: list[str] | None
    calibration_sizes: list[int] | None = Field(
        description="The calibration rows of each fold. With entities, there is one for each."
    )
    fold_smoothing: list[float] | None
    evaluation: AnyEvaluation | None = Field(description="On the held-out rows, at epsilon 0.05.")
    requested: dict[str, Any] | None = Field(
        None,
        description="The settings as they were asked for, with defaults filled in. Send them with "
        "a `dataset_id` to fit again. Null if it was imported, or fitted by an earlier version.",
    )
    training_values: list[str] = Field(
        default_factory=list,
        description="What the predictor's file gives away of the training data.",
    )


class PredictorPage(Page[Predictor]):
    pass
