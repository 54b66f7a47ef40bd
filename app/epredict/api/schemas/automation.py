from typing import Literal

from pydantic import BaseModel, Field

from epredict.api.schemas.common import Page
from epredict.predictors import EventType, Period


class AuditFigures(BaseModel):
    """How many accepted steps are wrong. For a protected label: how many truly have it, of those
    that were accepted as another."""

    accepted: int = Field(description="Automatic and audited steps.")
    audited: int = Field(description="Audits, with those that wait.")
    audits_waiting: int
    found_wrong: int = Field(description="Among the audits.")
    wrong_at_least: int
    wrong_at_most: int = Field(description="Counts each audit that has no label as wrong.")
    verdict: Literal["within", "over", "cannot_tell"] = Field(
        description="Where those two lie beside the limit. They are far apart until many errors "
        "are found, so `cannot_tell` is usual."
    )


class _Figures(AuditFigures):
    steps: int
    waiting: int = Field(description="Reviews and audits that have no label yet.")
    lanes: dict[str, AuditFigures] = Field(description="By label with `rates`; otherwise `all`.")
    protected_labels: dict[str, AuditFigures] = Field(description="Those of `miss_rates`.")


class NextLook(BaseModel):
    """A look tests the thresholds again, once the first so many test rows all have labels."""

    needs: int
    labelled: int


class Automation(_Figures):
    """What a session with a policy has settled, and how much of that is wrong."""

    open: bool = Field(description="Whether any lane has a threshold. If not, all goes to review.")
    thresholds: dict[str, float | None] = Field(description="By lane. Null accepts nothing.")
    pauses: int
    next_look: NextLook
    guarantee: str


class PeriodFigures(_Figures):
    start: str = Field(description="The period's first day.")
    mean_set_size: float | None = Field(None, description="For classes.")
    mean_width: float | None = Field(None, description="For numbers: of the bounded intervals.")


class Report(Page[PeriodFigures]):
    by: Period
    guarantee: str


class InputDrift(BaseModel):
    """Whether the model is less sure of new rows than it was. It needs no labels.

    If the rows stay exchangeable, the chance that it ever rings is at most the session's `delta`.
    """

    alarm: bool = Field(description="Stays on once rung.")
    alarm_at: int | None = Field(description="The step at which it rang.")
    log10_martingale: float = Field(description="It rings at log10(1/delta).")


class Event(BaseModel):
    id: str = Field(description="Also its `webhook-id`.")
    number: int
    type: EventType
    time: str
    step: int = Field(description="The step whose row or label brought it about. 0 at the start.")
    steps_issued: int = Field(description="New thresholds, or a pause, apply from the next step.")
    detail: str
    thresholds: dict[str, float | None] | None = Field(None, description="As they now are.")


class EventPage(Page[Event]):
    pass
