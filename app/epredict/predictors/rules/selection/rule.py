"""What every rule for settling rows declares."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from epredict.arrays import Floats
from epredict.errors import Notice
from epredict.predictors.calibration import FittedFold
from epredict.predictors.evidence import Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.power_warnings import PowerWarnings
from epredict.predictors.selection import Selection
from epredict.predictors.tasks import Task
from epredict.predictors.tasks.proposals import Proposals


@dataclass(frozen=True)
class SelectRule(ABC):
    """A policy as one predictor applies it. Whatever needs no new rows is worked out once."""

    policy: Policy
    plan: Plan
    scope: Scope
    task: Task
    first_fold: FittedFold
    power: PowerWarnings

    @staticmethod
    @abstractmethod
    def check(policy: Policy, plan: Plan) -> None:
        """Refuse a policy whose guarantee it could not give."""

    def check_entities(self, entities: Floats | None) -> list[Notice]:
        """Of the rows to be decided, or None if they name none."""
        return []

    def propose(self, evidence: Evidence) -> Proposals:
        return self.task.propose(evidence.outputs[0], self.policy)

    @abstractmethod
    def decide(self, proposals: Proposals, warnings: list[Notice]) -> Selection:
        """Its own warnings follow those given."""

    @property
    @abstractmethod
    def guarantee(self) -> str: ...
