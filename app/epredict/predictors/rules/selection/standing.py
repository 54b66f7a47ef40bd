"""Settle each row by itself, against a threshold that the calibration rows have passed."""

import math
from functools import cached_property

from epredict.conformal import StandingThresholds, reaches, rows_for_threshold
from epredict.errors import InvalidInput, Notice
from epredict.predictors.guarantees import KNOWN_LABELS
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rules.selection.rule import SelectRule
from epredict.predictors.selection import Selection
from epredict.predictors.tasks.proposals import Proposals


class Standing(SelectRule):
    @staticmethod
    def check(policy: Policy, plan: Plan) -> None:
        if plan.method == "full":
            raise InvalidInput(
                "no_standing_for_full",
                "A full predictor has no probabilities to set a `standing` threshold on. Use a "
                "split or a cross one, or select from a whole batch.",
            )

    def decide(self, proposals: Proposals, warnings: list[Notice]) -> Selection:
        sureness, threshold = proposals.confidences, self._threshold
        warnings = warnings + ([self._no_threshold()] if threshold is None else [])
        decided = proposals.values, reaches(sureness, threshold), self.plan.labels
        return Selection(*decided, self.guarantee, warnings, sureness, True, threshold)

    @cached_property
    def guarantee(self) -> str:
        scope, policy = self.scope, self.policy
        drawn = f"new rows and {scope.training_rows} are independent draws from one source"
        if scope.entities:
            drawn = (
                "new entities and those in training are independent draws from one source, the "
                "rows within each are exchangeable"
            )
        return (
            f"If {drawn}, {KNOWN_LABELS}, and the rate and delta were fixed in advance, then with "
            f"probability at least {1 - policy.delta:.9g} over the training data, an accepted row "
            f"is wrong with probability at most {policy.rate:g}, however rows are batched"
            f"{': overall, and not within any one group' if scope.grouped else ''}.{scope.caveats}"
        )

    @cached_property
    def _threshold(self) -> float | None:
        self.first_fold.require("confidences", "a `standing` threshold")
        proposals, is_wrong = self.task.calibration_proposals(self.first_fold, self.policy)
        tests = StandingThresholds(proposals.confidences, is_wrong)
        return tests.at(self.policy.rate, self.policy.delta)

    def _no_threshold(self) -> Notice:
        needed = math.ceil(rows_for_threshold(self.policy.rate, self.policy.delta))
        detail = (
            "Nothing is accepted, since no threshold could be shown to keep a rate of "
            f"{self.policy.rate:g}. That takes at least {needed:,} confident calibration "
            f"{self.scope.units} without an error, and too few of the first fold's "
            f"{self.first_fold.size:,} are. Raise `false_discovery_rate` or `delta`, or fit on "
            "more rows."
        )
        return Notice(code="nothing_accepted", detail=detail)
