"""What is stored of a session beside its steps."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from epredict.conformal import AdaptiveThreshold, DriftMartingale, SessionTotals
from epredict.errors import Unreadable
from epredict.predictors.guarantees import Promise

STATE_VERSION = 2


@dataclass
class SessionState:
    totals: SessionTotals
    # None in version 1, whose sessions draw as their predictor does.
    seed: int | None = None
    group_names: list[str] = field(default_factory=list)
    group_values: list[list[Any]] = field(default_factory=list)
    # These include the values of steps that still wait for a label.
    admitted_values: list[list[Any]] = field(default_factory=list)
    # None where the labelled steps must be replayed.
    calibration: dict[str, Any] | None = None
    adaptive: AdaptiveThreshold | None = None
    # With entities: the labelled rows that were not counted.
    repeats: int | None = None
    id_column: str | None = None
    # The steps that were erased after their labels came, and those that now never get one.
    erased_labelled: int = 0
    erased_waiting: int = 0
    # These two are the predictor's, and change only the wording of the guarantee.
    in_time_order: bool = False
    promise: Promise = "classes"

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "SessionState":
        fields = dict(stored)
        version = fields.pop("version", 1)
        if version > STATE_VERSION:
            raise Unreadable("newer_format", "The session was stored by a newer epredict. Upgrade.")
        totals = fields.pop("watch" if version == 1 else "totals")
        martingale = DriftMartingale(**totals["martingale"])
        if fields.get("adaptive"):
            fields["adaptive"] = AdaptiveThreshold(**fields["adaptive"])
        return cls(SessionTotals(**totals | {"martingale": martingale}), **fields)

    def dump(self) -> dict[str, Any]:
        parts = {"totals": asdict(self.totals), "adaptive": self.adaptive and asdict(self.adaptive)}
        return vars(self) | parts | {"version": STATE_VERSION}

    @property
    def settled(self) -> int:
        """How many steps wait for no label."""
        return self.totals.count + (self.repeats or 0) + self.erased_waiting
