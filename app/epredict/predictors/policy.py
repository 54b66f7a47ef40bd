"""What may be settled without a person, and how often that may be wrong."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from epredict.errors import InvalidInput
from epredict.learners import GREATEST_NUMBER
from epredict.predictors.spec import Value
from epredict.validation import StrictModel

Level = Annotated[float, Field(ge=1e-9, lt=1)]
LabelRates = tuple[tuple[str, float], ...]
# A session reads its policy at every step, so a list that repeats one label must stay short.
_MOST_LABELS = 10_000


@dataclass(frozen=True)
class Policy:
    """Its labels are spelt as the caller gave them. With `rates`, `rate` is the greatest."""

    rate: float = 0.05
    standing: bool = False
    delta: float = 0.1
    never_labels: tuple[str, ...] = ()
    rates: LabelRates = ()
    miss_rates: LabelRates = ()
    # Absolute, and relative.
    tolerance: tuple[float, float] | None = None

    @property
    def label_fields(self) -> list[str]:
        """Those of its fields that name labels, and were given."""
        return [name for name in ("never_labels", "rates", "miss_rates") if getattr(self, name)]


class Tolerance(StrictModel):
    """A value is right if it is within either of these of the truth. Give one or both."""

    absolute: float = Field(0, ge=0, le=GREATEST_NUMBER, description="In the label's own units.")
    relative: float = Field(
        0, ge=0, le=1e6, description="As a share of the true value: 0.15 means within 15%."
    )


class PolicySpec(StrictModel):
    """What may be settled without a person, and how often that may be wrong."""

    false_discovery_rate: Level = Field(
        0.05, description="The expected share of wrong labels that you accept among those accepted."
    )
    standing: bool = Field(
        False,
        description="Accept by thresholds that the calibration rows fix, so that a row's verdict "
        "and the promise are the same however rows are batched. For split and cross.",
    )
    delta: Level = Field(
        0.1,
        description="With `standing`: the chance, over the training data, that the thresholds "
        "break any of the limits.",
    )
    never_labels: list[Value] = Field(
        default_factory=list,
        max_length=_MOST_LABELS,
        description="Labels that are never settled alone.",
    )
    rates: dict[str, Level] | None = Field(
        None,
        min_length=1,
        max_length=_MOST_LABELS,
        description="In place of `false_discovery_rate` and `never_labels`: only these labels are "
        "settled, each at its own rate.",
    )
    miss_rates: dict[str, Level] | None = Field(
        None,
        max_length=_MOST_LABELS,
        description="For each of these labels, at most this share of the rows that truly have it "
        "are settled as another. Needs `standing`.",
    )
    tolerance: Tolerance | None = Field(
        None, description="For regression, which needs it: how close a settled value must be."
    )

    def policy(self) -> Policy:
        if self.rates and (self.never_labels or "false_discovery_rate" in self.model_fields_set):
            other = "never_labels" if self.never_labels else "false_discovery_rate"
            raise contradiction(
                f"`rates` names each label that may be settled, and its rate: leave `{other}` out."
            )
        tolerance = (self.tolerance.absolute, self.tolerance.relative) if self.tolerance else None
        if tolerance and not any(tolerance):
            raise contradiction("`tolerance` needs an `absolute` or a `relative` over 0.")
        return Policy(
            max(self.rates.values()) if self.rates else self.false_discovery_rate,
            self.standing,
            self.delta,
            tuple(map(str, self.never_labels)),
            tuple(self.rates.items()) if self.rates else (),
            tuple(self.miss_rates.items()) if self.miss_rates else (),
            tolerance,
        )


def contradiction(detail: str) -> InvalidInput:
    return InvalidInput("invalid_policy", detail)
