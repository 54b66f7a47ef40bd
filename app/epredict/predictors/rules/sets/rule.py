"""What every rule for sets and intervals declares."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from epredict.arrays import Bools, Floats
from epredict.conformal import Ceiling
from epredict.predictors.engines.engine import Forecasts
from epredict.predictors.evidence import Assessment, Evidence
from epredict.predictors.guarantees import Scope


@dataclass(frozen=True)
class SetRule(ABC):
    epsilon: float

    # Whether it goes by a score's rank, and not by its e-value. Ranks do not hold in fuzzy groups.
    ranks: ClassVar[bool] = False
    # Whether it needs the evidence's `draws`.
    draws: ClassVar[bool] = False
    # Whether too few calibration rows leave it unable to exclude anything.
    has_ceiling: ClassVar[bool] = True

    @abstractmethod
    def sets(self, assessed: Assessment, evidence: Evidence) -> tuple[Bools, Floats | None]:
        """Rows × labels; and each row's threshold, where that is not just 1/ε."""

    @abstractmethod
    def intervals(self, rows: Forecasts, evidence: Evidence) -> tuple[Floats, Floats]:
        """Each row's point prediction, and its interval's ends."""

    @abstractmethod
    def guarantee(self, scope: Scope) -> str: ...

    @property
    @abstractmethod
    def rows_needed(self) -> int:
        """The fewest calibration rows with which it can exclude anything."""

    @abstractmethod
    def can_exclude(self, ceiling: Ceiling, cells: Floats | None = None) -> Bools:
        """Whether it ever can. A rule that `ranks` answers for each of the `cells`, if given."""

    @abstractmethod
    def why_it_cannot(self, ceiling: Ceiling, units: str) -> str:
        """For a warning, where there are enough calibration `units` and yet it excludes nothing."""
