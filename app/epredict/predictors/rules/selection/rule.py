"""What every rule for settling rows declares."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from epredict.arrays import Bools, Floats
from epredict.errors import Notice
from epredict.message_format import quoted
from epredict.predictors.calibration import FittedFold
from epredict.predictors.evidence import Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.power_warnings import PowerWarnings
from epredict.predictors.rules.selection.more_rows import more_rows
from epredict.predictors.selection import Selection
from epredict.predictors.tasks import Task
from epredict.predictors.tasks.proposals import Proposals, Proposer

# A warning says what is in the way of so many lanes at most.
LANES_EXPLAINED = 3


@dataclass(frozen=True)
class SelectRule(ABC):
    """A policy as one predictor applies it. Whatever needs no new rows is worked out once."""

    policy: Policy
    proposer: Proposer
    plan: Plan
    scope: Scope
    task: Task
    first_fold: FittedFold
    power: PowerWarnings

    # Whether a row's verdict depends on the others, so that each entity may send only one.
    compares_rows: ClassVar[bool]

    @staticmethod
    @abstractmethod
    def check(policy: Policy, plan: Plan) -> None:
        """Refuse a policy whose guarantee it could not give."""

    def check_entities(self, entities: Floats | None) -> list[Notice]:
        """Of the rows to be decided, or None if they name none."""
        return []

    def propose(self, evidence: Evidence) -> Proposals:
        return self.proposer.propose(evidence.outputs[0], self.first_fold)

    def decide(self, proposals: Proposals, warnings: list[Notice]) -> Selection:
        """Its own warnings follow those given."""
        accepted, own = self._decide(proposals)
        rows = proposals.values, accepted, proposals.confidences
        return Selection(*rows, self.proposer, self.guarantee, warnings + own, self.heading)

    @cached_property
    def heading(self) -> dict[str, Any]:
        heading: dict[str, Any] = {"false_discovery_rate": self.policy.rate}
        if self.policy.rates:
            lanes = self.proposer.lane_names, self.proposer.limits.lane_rates
            heading["rates"] = dict(zip(*lanes, strict=True))
        return heading | self._thresholds_shown()

    @property
    @abstractmethod
    def guarantee(self) -> str: ...

    @abstractmethod
    def _decide(self, proposals: Proposals) -> tuple[Bools, list[Notice]]: ...

    def _thresholds_shown(self) -> dict[str, Any]:
        return {}

    def _of_lane(self, word: str, lane: int) -> str:
        """For a sentence, as in " for 'yes'". A lone lane of all proposals needs no name."""
        return f" {word} {quoted(self.proposer.lane_names[lane])}" if self.policy.rates else ""

    def _more_rows(self, growth: float | None) -> str:
        return more_rows(growth, self.first_fold.size, self.plan, self.scope.units)
