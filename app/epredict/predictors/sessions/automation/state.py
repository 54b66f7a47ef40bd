"""What is stored of a session's policy, beside its steps."""

from dataclasses import dataclass, field
from typing import Any

from epredict.conformal import NO_EVIDENCE, Looks
from epredict.predictors.sessions.automation.tallies import Tallies


@dataclass
class Stretch:
    """From the start or a pause, to the next pause. Nothing in it carries over to the next."""

    # By lane. None accepts nothing.
    thresholds: list[float | None]
    # For the pause: of each lane's limit, and then of each protected label's.
    evidence: list[list[float]]
    # The session's test rows, and the labels that the pause has watched, before it began.
    tests_before: int = 0
    watched_before: int = 0
    # How many tests of thresholds it has had, and how many of those were looks.
    tests: int = 0
    looks: int = 0
    # For the next look and each later one: how many of the test rows that it adds have labels.
    labelled: list[int] = field(default_factory=list)

    @classmethod
    def closed(cls, lanes: int, limits: int, tests_before: int, watched_before: int) -> "Stretch":
        evidence = [list(NO_EVIDENCE) for _ in range(limits)]
        return cls([None] * lanes, evidence, tests_before, watched_before)

    @property
    def is_open(self) -> bool:
        return self.thresholds.count(None) < len(self.thresholds)


@dataclass
class Automation:
    # The fields of a `SessionPolicy`.
    policy: dict[str, Any]
    lane_rates: dict[str, float]
    miss_rates: dict[str, float]
    # For the guarantee: what the thresholds keep, and the sentences that qualify it.
    limits_in_words: str
    terms: str
    # These qualify it only while the thresholds can rest on the predictor's calibration rows.
    of_fit: str
    stretch: Stretch
    pauses: int = 0
    test_rows: int = 0
    watched: int = 0
    tallies: Tallies = field(default_factory=dict)

    @classmethod
    def load(cls, stored: dict[str, Any]) -> "Automation":
        """Copies whatever a session changes in place."""
        stretch = Stretch(**stored["stretch"])
        stretch.evidence, stretch.labelled = list(stretch.evidence), list(stretch.labelled)
        copied: dict[str, Any] = {"stretch": stretch, "tallies": dict(stored["tallies"])}
        return cls(**stored | copied)

    def dump(self) -> dict[str, Any]:
        return vars(self) | {"stretch": dict(vars(self.stretch))}

    @property
    def looks(self) -> Looks:
        return Looks.at_rate(min(self.lane_rates.values()))

    @property
    def rates(self) -> list[float]:
        """Of every limit, in the order of a stretch's `evidence`."""
        return [*self.lane_rates.values(), *self.miss_rates.values()]

    @property
    def thresholds(self) -> dict[str, float | None]:
        return dict(zip(self.lane_rates, self.stretch.thresholds, strict=True))
