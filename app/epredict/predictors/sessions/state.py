"""What is stored of a session beside its steps."""

from collections.abc import Mapping
from copy import copy
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from epredict.conformal import AdaptiveThreshold, DriftMartingale, InputDrift, SessionTotals
from epredict.errors import InvalidInput, Notice, Unreadable
from epredict.predictors.guarantees import Promise
from epredict.predictors.sessions.automation.figures import automation_warnings
from epredict.predictors.sessions.automation.state import Automation

STATE_VERSION = 3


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
    automation: Automation | None = None
    # None with entities, for a full predictor, and if an earlier version began the session.
    input_drift: InputDrift | None = None
    events: int = 0
    # How many labels were corrected, and how many of those corrections changed later e-values.
    corrections: int = 0
    recounts: int = 0
    # For an adaptive session's recount: the erased steps whose labels no set could hold.
    erased_unknown: list[int] = field(default_factory=list)
    # Groups that only a label since corrected was in.
    emptied_groups: list[str] = field(default_factory=list)
    # These are the predictor's, and change only the wording of the guarantee.
    duplicates_as_one: bool = False
    in_time_order: bool = False
    promise: Promise = "classes"
    of_fit: str = ""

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
        if fields.get("automation"):
            fields["automation"] = Automation.load(fields["automation"])
        if drift := fields.get("input_drift"):
            parts = np.array(drift["histogram"]), DriftMartingale(**drift["martingale"])
            fields["input_drift"] = InputDrift(*parts, drift["alarm_at"])
        # Copied, since a session adds to these in place.
        groups = list(map(list, totals.get("groups", ())))
        misses = totals.get("group_misses", None if groups else [])
        own = {"martingale": martingale, "groups": groups, "group_misses": copy(misses)}
        return cls(SessionTotals(**totals | own), **fields)

    def dump(self) -> dict[str, Any]:
        parts: dict[str, Any] = {"totals": asdict(self.totals)}
        parts["adaptive"] = self.adaptive and asdict(self.adaptive)
        parts["automation"] = self.automation and self.automation.dump()
        parts["input_drift"] = self.input_drift and asdict(self.input_drift)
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
        notices = [Notice(code=code, detail=detail) for code, detail in details.items()]
        return notices + (automation_warnings(self.automation) if self.automation else [])

    def pending(self, step_count: int) -> int:
        """How many steps wait for a label. Automatic ones do not."""
        if self.automation:
            return self.automation.tallies.get("waiting", 0)
        return step_count - self.totals.count - (self.repeats or 0) - self.erased_waiting


def require_policy(state: SessionState) -> Automation:
    if state.automation is None:
        raise InvalidInput(
            "no_policy", "This session has no `policy`, so it decides nothing. Start one with it."
        )
    return state.automation
