"""What a user may say about the predictor that they want."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    model_validator,
)

from epredict.conformal import ScoreName, Weighting
from epredict.learners import LEARNERS, Method, TaskName
from epredict.validation import StrictModel

MAX_GROUPS = 128
_USUAL_HOLDOUT = 0.2

if TYPE_CHECKING:
    LearnerName = str
else:
    LearnerName = Literal[tuple(name for own in LEARNERS.values() for name in own)]
Outputs = Literal["probabilities", "logits"]
Value = StrictStr | StrictBool | StrictInt | StrictFloat


class Range(StrictModel):
    """The numbers or dates from `min` to `max`, both included."""

    min: float | str | None = None
    max: float | str | None = None

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("a range needs min, max or both")
        return self


class Group(StrictModel):
    """Rows within which the guarantee must hold too."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    where: dict[str, Value | list[Value | None] | Range | None] = Field(
        default_factory=dict,
        description="For each column, the label column too: a value, a list of values or a range. "
        "A row is in the group when all of them hold.",
    )
    weight_column: str | None = Field(
        None, description="A column of numbers, 0 or more: how much each row belongs."
    )


def grouped_columns(group_by: list[str], groups: list[Group]) -> list[str]:
    named = [name for group in groups for name in (*group.where, group.weight_column)]
    return [name for name in group_by + named if name is not None]


class PredictorSpec(StrictModel):
    label_column: str = Field(description="The column to predict.")
    task: TaskName = Field(
        "classification",
        description="`regression` if the label is a quantity. Answers are then intervals.",
    )
    method: Method | None = Field(
        None,
        description="`cross` by default; `split` for `probabilities` and `predictions`; `full` for "
        "`svm`, `nearest_neighbors` and `gaussian`.",
    )
    learner: LearnerName | None = Field(
        None,
        description="`gradient_boosting` by default; `text` if free text is all there is; for "
        "`full`, `nearest_neighbors` or `gaussian`. `auto` blends several, for smaller sets. "
        "`embedding` reads free text by its meaning. "
        "With `probabilities` (a column for each label) or `predictions`, the dataset "
        "holds your own model's output, on rows that it was not trained on.",
    )
    learner_params: dict[str, Any] = Field(default_factory=dict)
    encoder: str | None = Field(
        None,
        max_length=300,
        description="For `embedding`: one of the `encoders` that GET /v1/learners lists. By "
        "default, the first.",
    )
    score: ScoreName = Field("odds", description="How a probability becomes evidence.")
    smoothing: float | None = Field(
        None,
        ge=1e-12,
        le=0.5,
        description="The share of probability spread evenly over the labels. By default, the "
        "number of labels over four times the calibration rows.",
    )
    probability_columns: dict[str, str] | None = Field(
        None,
        min_length=1,
        description="For `probabilities`: each label's column. Of two labels, one is enough. By "
        "default, the columns named as the labels, alone or after one prefix such as `p_`.",
    )
    outputs: Outputs = Field(
        "probabilities",
        description="For `probabilities`: `logits` if the columns hold logits or natural "
        "log-probabilities. A single such column holds log-odds.",
    )
    prediction_column: str = Field(
        "prediction", description="For `predictions`: the column with your model's prediction."
    )
    scale_column: str | None = Field(
        None,
        description="For `predictions`: positive numbers in proportion to each row's likely error. "
        "Without them, all intervals have one width.",
    )
    knee: float | None = Field(
        None,
        gt=0,
        description="For `predictions`: an error, in scales, that only about 1% of rows exceed. "
        "Choose it without looking at these rows. By default a tenth of them (10 to 500) are set "
        "aside to learn it.",
    )
    folds: int = Field(5, ge=2, le=50, description="For `cross`.")
    fold_weights: Weighting = Field("equal", description="For `cross`.")
    calibration_fraction: float = Field(0.25, gt=0, lt=1, description="For `split`.")
    holdout_fraction: float = Field(
        0,
        ge=0,
        lt=1,
        description="Rows kept out of everything, to evaluate the predictor on. With a time order "
        f"they are the latest, and leaving this out means {_USUAL_HOLDOUT}.",
    )
    learn_from_holdout: bool = Field(
        False,
        description="After the report on the held-out rows, fit again on all the rows, and serve "
        f"that. Leaving `holdout_fraction` out then means {_USUAL_HOLDOUT}.",
    )
    calibration_column: str | None = Field(
        None,
        description="A true/false column. Rows where it is false only teach: they train every "
        "fold, and never calibrate or are held out. It is never a feature.",
    )
    label_shares: dict[str, Annotated[float, Field(ge=1e-9, lt=1)]] | None = Field(
        None,
        min_length=1,
        description="Each label's share among new rows, for a file that was balanced by dropping "
        "rows. One label may be left out, and takes the rest.",
    )
    entity_column: str | None = Field(
        None,
        description="Rows with the same value here belong to one patient, customer or document. "
        "The promises are then about new entities. It is never a feature.",
    )
    entity_prefix: str | None = Field(
        None,
        min_length=1,
        max_length=20,
        description="A separator. The entity is then what comes before its last occurrence in "
        "`entity_column`: with `_`, the rows 309_1 and 309_2 belong to 309.",
    )
    duplicates_as_one: bool = Field(
        False,
        description="In place of `entity_column`: rows with the same features and label are one "
        "entity. Use it for a file that holds copies of rows, as after oversampling.",
    )
    time_column: str | None = Field(
        None, description="The dates or numbers that order the rows in time."
    )
    in_time_order: bool = Field(
        False, description="In place of `time_column`: the file runs from earliest to latest."
    )
    features: list[str] | None = Field(
        None,
        description="By default, all but ids and constant columns, and free text only for `text`, "
        "`embedding` and `auto`. Only `gaussian` takes none.",
    )
    labels: list[Value] | None = Field(
        None, min_length=2, description="Every possible label, in order. By default, those seen."
    )
    group_by: list[str] = Field(
        default_factory=list,
        max_length=MAX_GROUPS,
        description="Each value of each of these columns is a group. For classification, the "
        "label column may be one.",
    )
    groups: list[Group] = Field(default_factory=list, max_length=MAX_GROUPS)
    seed: int = Field(0, ge=0, le=2**32 - 1, description="Fixes the split and the learner's luck.")

    @model_validator(mode="after")
    def _hold_out_the_latest(self) -> Self:
        """A time order and `learn_from_holdout` are of no use without a report."""
        is_ordered = self.time_column is not None or self.in_time_order
        if (
            is_ordered or self.learn_from_holdout
        ) and "holdout_fraction" not in self.model_fields_set:
            self.holdout_fraction = _USUAL_HOLDOUT
        return self

    @property
    def grouped_columns(self) -> list[str]:
        return grouped_columns(self.group_by, self.groups)

    def for_report(self) -> Self | None:
        """With `learn_from_holdout`: the earlier fit, which the report is of."""
        earlier = self.model_copy(update={"learn_from_holdout": False})
        return earlier if self.learn_from_holdout else None


class RefitSpec(PredictorSpec):
    """With what only the service may say of a fit."""

    # Its teaching rows were sent to review by thresholds that its calibration rows helped to set.
    from_reviews: bool = False
