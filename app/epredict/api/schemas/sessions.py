from typing import Annotated

from pydantic import BaseModel, Field

from epredict.api.schemas.automation import Automation, InputDrift
from epredict.api.schemas.common import GivenRows, Page, Row, UnknownLabels
from epredict.api.schemas.predictions import Prediction, Reasons, RegressionPrediction
from epredict.errors import Notice
from epredict.predictors import (
    Decision,
    SessionPolicy,
    SessionRule,
    SessionSettings,
)
from epredict.service.catalog import NAME
from epredict.validation import StrictModel


class _OfPredictor(StrictModel):
    predictor_id: str = Field(description="An id or a name. The session stays with this predictor.")


class SessionRequest(SessionSettings, _OfPredictor):
    name: str | None = Field(
        None,
        pattern=f"^{NAME.pattern}$",
        description="Usable in place of the id, for reading, claims and new steps. It means the "
        "newest session of that name.",
    )
    private: bool = Field(
        False, description="Take writes only from this key, and from full and review keys."
    )


class RowsRequest(GivenRows):
    """`steps` reads no labels, so `unknown_labels` matters only to `observations`."""

    unknown_labels: UnknownLabels = "record"


class SessionDatasetRequest(StrictModel):
    after: int = Field(
        0,
        ge=0,
        le=2**53,
        description="Skip this many of the first labels, such as those before a drift.",
    )


class Bounds(BaseModel):
    """Ceilings for `capped_average`, for one look at a count that you chose in advance.

    If new rows are exchangeable with the training rows, chance alone takes it over a ceiling with
    probability at most `delta`. If it is over, stop trusting the sets and refit. Repeated looks
    void that promise: for those, use `drift`.
    """

    hoeffding: float | None = Field(description="The simple ceiling, which is loose.")
    chernoff: float | None = Field(description="The tighter ceiling: prefer it.")


class Drift(BaseModel):
    """Whether the model has got worse. Look as often as you like.

    If the rows stay exchangeable, the chance that it ever rings is at most `delta`.
    """

    alarm: bool = Field(
        description="Stays on once rung. Refit on recent rows, and start a new session."
    )
    alarm_at: int | None = Field(description="The count at which it rang.")
    withdrawn_at: int | None = Field(
        None,
        description="The count at which the alarm and the bounds stopped, because a labelled step "
        "was erased from a full predictor's bag.",
    )
    log10_martingale: float = Field(
        description="The evidence of drift, in powers of ten. It rings at log10(1/delta)."
    )


class GroupAverage(BaseModel):
    name: str
    count: int
    average: float | None = Field(
        description="Like the session's `average`, within this group, and weighted if it has "
        "weights. If it stays well over 1, this group's true labels are ruled out too readily."
    )
    error_rate: float | None = Field(
        None,
        description="Like the session's `error_rate`, in the same way. Null with no rows, and in "
        "a session from an earlier version.",
    )


class Session(BaseModel):
    id: str
    predictor_id: str
    created_at: str
    name: str | None = None
    private: bool = False
    epsilon: float
    set_rule: SessionRule
    cap: float
    delta: float
    seed: int | None = Field(None, description="Null if an earlier version began the session.")
    guarantee: str
    policy: SessionPolicy | None = None
    automation: Automation | None = Field(
        None, description="With a `policy`, unless a review key asks."
    )
    id_column: str | None = None
    steps_waiting: int | None = Field(None, description="For `adaptive`.")
    threshold: float | None = Field(
        None,
        description="For `adaptive`: the next sets hold the labels with e below this. Over a "
        "million, they hold every label.",
    )
    error_bound: float | None = Field(
        None,
        description="For `adaptive`: what `error_rate` cannot pass, apart from labels that the "
        "predictor lacks and `none of these`. It tends to `epsilon`.",
    )
    repeats: int | None = Field(
        None,
        description="With entities: the labelled rows that no figure counts, since their entity "
        "was in training or had a label already.",
    )
    count: int = Field(
        description="How many labels the figures count: not `repeats`, and with a `policy` only "
        "those of sampled steps."
    )
    pending: int = Field(description="How many steps wait for a label. Automatic ones do not.")
    average: float | None = Field(
        description="The mean e-value of the true labels. It should hover near 1. One surprising "
        "row can lift it for a long time, so judge by `capped_average` and `drift`."
    )
    capped_average: float | None = Field(
        description="The same with each e-value cut to `cap`, so that no one row decides it. "
        "Compare it with `bounds`. Below 1 is usual."
    )
    error_rate: float | None = Field(
        description="The share of issued sets that missed the true label. Under the assumptions "
        "in `guarantee`, expect about `epsilon` or less. A label that the predictor lacks is a "
        "miss."
    )
    bounds: Bounds
    iterated_logarithm_envelope: float | None = Field(
        description="How far above 1 `capped_average` may wander in the very long run; from 16 "
        "labels on. A guide for charts, with no probability attached: do not act on it alone."
    )
    truncated_average: float | None = Field(
        description="The average with each e-value cut to the cube root of `count`, which needs no "
        "chosen cap. Compare it with `truncated_bound`."
    )
    truncated_bound: float | None = Field(
        description="The ceiling for `truncated_average`, used like those in `bounds`. It is wide "
        "until there are very many labels."
    )
    groups: list[GroupAverage]
    drift: Drift
    input_drift: InputDrift | None = Field(
        None,
        description="Null with entities, for a full predictor, and if an earlier version began the "
        "session or kept too little of the predictor.",
    )
    warnings: list[Notice] = Field(
        default_factory=list, description="Why these figures may not be trusted."
    )


class SessionPage(Page[Session]):
    pass


class _SessionReply(BaseModel):
    session: Session
    warnings: list[Notice]


class _Step(BaseModel):
    step: int
    id: str | None = Field(None, description="Where the request gave the row's id.")


class _Decided(BaseModel):
    decision: Decision | None = Field(
        None, description="With a `policy`. An `audit` goes to a person, as a `review` does."
    )
    proposal: str | float | None = Field(
        None, description="With a `policy`: what the step is settled as, if it is `automatic`."
    )
    confidence: float | None = Field(None, description="With a `policy`: as `select` gives it.")


class IssuedStep(_Decided, Prediction, _Step):
    pass


class RegressionIssuedStep(_Decided, RegressionPrediction, _Step):
    pass


class IssuedSteps(_SessionReply):
    steps: list[IssuedStep | RegressionIssuedStep]


TrueEValue = Annotated[
    float, Field(description="The true label's, against the calibration set at its arrival.")
]


class LabelledStep(_Step):
    e_value: TrueEValue
    counted: bool | None = Field(
        None, description="With entities or a `policy`: whether `count` includes it."
    )


class LabelledSteps(_SessionReply):
    steps: list[LabelledStep]
    unknown_ids: list[str] = Field(default_factory=list, description="Ids that no step has.")
    repeated_ids: list[str] = Field(
        default_factory=list, description="Ids that came more than once, with the same label."
    )
    already_labelled: list[str] = Field(
        default_factory=list, description="Ids whose steps had this label before."
    )


class ObservedStep(_Decided, Prediction, LabelledStep):
    pass


class RegressionObservedStep(_Decided, RegressionPrediction, LabelledStep):
    pass


class ObservedSteps(_SessionReply):
    steps: list[ObservedStep | RegressionObservedStep]


class HistoryPoint(BaseModel):
    """The session's figures just after its label number `count`."""

    step: int
    e_value: TrueEValue
    count: int
    average: float
    capped_average: float
    error_rate: float
    bounds: Bounds
    log10_martingale: float
    alarm: bool
    set_threshold: float | None = Field(
        None, description="For `adaptive`: the threshold under which this step was issued."
    )


class History(Page[HistoryPoint]):
    pass


class Correction(BaseModel):
    old_label: str | float | None = Field(description="Null once the step is erased.")
    corrected_by: str | None
    corrected_at: str


class StepRecord(_Decided):
    """A step as stored. The fields from `label` on are null until its label arrives.

    `count` stays null for a label that no figure counts.
    """

    step: int
    id: str | None = Field(None, description="With an `id_column`, unless the step was erased.")
    issued_at: str
    row: Row
    prediction: Prediction | RegressionPrediction
    predictor_id: str | None = None
    threshold: float | None = Field(None, description="With a `policy`: its lane's, at the time.")
    sampled: bool | None = Field(None, description="With a `policy`: whether the draw chose it.")
    guarantee: str | None = Field(None, description="With a `policy`: what `threshold` promised.")
    label: str | float | None
    labelled_at: str | None
    labelled_by: str | None = Field(None, description="Who gave its first label, if they said.")
    corrections: list[Correction] = Field(default_factory=list, description="Oldest first.")
    count: int | None
    e_value: float | None
    fold_e_values: list[float] | None
    erased_at: str | None = Field(None, description="If set, `row` is empty and `label` is null.")
    reasons: Reasons = None


class StepPage(Page[StepRecord]):
    pass
