"""What is stored of a session beside its steps."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from epredict.conformal import AdaptiveThreshold, DriftMartingale, SessionTotals
from epredict.errors import Notice, Unreadable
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
    # The count at which a row was first erased from a full predictor's bag.
    withdrawn_at: int | None = None
    # If the labelled steps seem to have been chosen: how they differ.
    selective: str | None = None
    # These are the predictor's, and change only the wording of the guarantee.
    duplicates_as_one: bool = False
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
        # Copied, since a session adds to these in place.
        groups = list(map(list, totals.get("groups", ())))
        return cls(SessionTotals(**totals | {"martingale": martingale, "groups": groups}), **fields)

    def dump(self) -> dict[str, Any]:
        parts = {"totals": asdict(self.totals), "adaptive": self.adaptive and asdict(self.adaptive)}
        return vars(self) | parts | {"version": STATE_VERSION}

    @property
    def warnings(self) -> list[Notice]:
        """Why the session's figures may not be trusted."""
        details = {}
        if self.withdrawn_at is not None:
            details["bounds_withdrawn"] = (
                f"The bounds and the drift alarm stopped at label {self.withdrawn_at:,}, when a "
                "labelled step was erased. They need a full predictor to keep every labelled row, "
                "and would otherwise ring without cause. The answers still hold, if which steps "
                "are erased has nothing to do with their rows. To keep watch while erasing, use a "
                "split or a cross predictor."
            )
        if self.selective:
            details["selective_labels"] = (
                f"{self.selective} If only some kinds of row get labels, such as the reviewed ones "
                "or those of one outcome, then no guarantee holds, the figures mislead, and the "
                "alarm can ring without drift. Start a session that gets the labels of all rows, "
                "or of a random sample."
            )
        return [Notice(code=code, detail=detail) for code, detail in details.items()]

    @property
    def settled(self) -> int:
        """How many steps wait for no label."""
        return self.totals.count + (self.repeats or 0) + self.erased_waiting
