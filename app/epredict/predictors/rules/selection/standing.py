"""Settle each row by itself, against a threshold that the calibration rows have passed."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import (
    Judged,
    LaneTest,
    bars,
    lane_tests,
    rows_for_floor,
    rows_for_threshold,
)
from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.predictors.guarantees import KNOWN_LABELS
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rules.selection.rule import LANES_EXPLAINED, SelectRule
from epredict.predictors.tasks.proposals import Proposals

# To say how many rows a lane would take, its test is tried on so many times those that there are.
_GROWTHS, _MOST_ROWS_TRIED = (1.25, 1.5, 2, 3, 4, 6, 8, 12, 20, 50, 100, 300), 500_000


class Standing(SelectRule):
    compares_rows = False

    @staticmethod
    def check(policy: Policy, plan: Plan) -> None:
        if plan.method == "full":
            of_batch = (
                "" if policy.label_fields or policy.tolerance else ", or select from a whole batch"
            )
            raise InvalidInput(
                "no_standing_for_full",
                "A full predictor has no calibration rows to set a `standing` threshold on. Use a "
                f"split or a cross one{of_batch}.",
            )

    @cached_property
    def guarantee(self) -> str:
        scope, policy = self.scope, self.policy
        drawn = f"new rows and {scope.training_rows} are independent draws from one source"
        if scope.entities:
            drawn = (
                "new entities and those in training are independent draws from one source, the "
                "rows within each are exchangeable"
            )
        known = f", {KNOWN_LABELS}" if scope.words.has_list_of_labels else ""
        chosen = (
            "the policy was"
            if policy.label_fields or policy.tolerance
            else "the rate and delta were"
        )
        return (
            f"If {drawn}{known}, and {chosen} fixed in advance, then with probability at least "
            f"{1 - policy.delta:.9g} over the training data, {self.limits_in_words}, however rows "
            f"are batched{': overall, and not within any one group' if scope.grouped else ''}."
            f"{self.proposer.terms}{scope.caveats}"
        )

    @cached_property
    def limits_in_words(self) -> str:
        proposer = self.proposer
        limits = [
            f"a row accepted as {quoted(name)}" if self.policy.rates else "an accepted row"
            for name in proposer.lane_names
        ]
        limits = [f"{row} is wrong" for row in limits] + [
            f"a row that is truly {quoted(name)} is accepted as another label"
            for name in proposer.protected_names
        ]
        rates = zip(limits, proposer.limits.lane_rates + proposer.limits.miss_rates, strict=True)
        return ", and ".join(f"{event} with probability at most {rate:g}" for event, rate in rates)

    @property
    def thresholds(self) -> list[float | None]:
        return [test.threshold for test in self._tests]

    def _decide(self, proposals: Proposals) -> tuple[Bools, list[Notice]]:
        return proposals.confidences >= self._bars[proposals.lanes], self._notices

    def _thresholds_shown(self) -> dict[str, Any]:
        by_lane = dict(zip(self.proposer.lane_names, self.thresholds, strict=True))
        shown = {"thresholds": by_lane} if self.policy.rates else {"threshold": self.thresholds[0]}
        return {"delta": self.policy.delta} | shown

    @cached_property
    def _bars(self) -> Floats:
        # The last is for rows that are in no lane.
        return bars([*self.thresholds, None])

    @cached_property
    def _judged(self) -> Judged:
        self.first_fold.require("confidences", "a `standing` threshold")
        return self.proposer.judge_calibration(self.first_fold)

    @cached_property
    def _tests(self) -> list[LaneTest]:
        return lane_tests(self._judged, self.proposer.limits, self.policy.delta)

    @cached_property
    def _notices(self) -> list[Notice]:
        if not (blocked := [lane for lane, own in enumerate(self.thresholds) if own is None]):
            return []
        causes = " Also, ".join(
            f"{self._obstacle(lane)} {self._remedy(lane)}" for lane in blocked[:LANES_EXPLAINED]
        )
        if len(blocked) == len(self._tests):
            return [Notice(code="nothing_accepted", detail=f"Nothing is accepted, since {causes}")]
        names = listed(self.proposer.lane_names[lane] for lane in blocked)
        detail = f"Nothing is accepted as {names}, since {causes}"
        return [Notice(code="labels_not_settled", detail=detail)]

    def _obstacle(self, lane: int) -> str:
        limits, test, units = self.proposer.limits, self._tests[lane], self.scope.units
        rate, delta = limits.lane_rates[lane], limits.share_of(self.policy.delta)
        own = f"a rate of {rate:g}{self._of_lane('for', lane)}"
        if not test.passed and test.floor < math.inf:
            return (
                f"no threshold could be shown to keep {own}. That takes at least "
                f"{math.ceil(rows_for_threshold(rate, delta)):,} confident calibration {units} "
                f"without an error, and too few of the first fold's "
                f"{(self._judged.lanes == lane).sum():,}{self._of_lane('proposed as', lane)} are."
            )
        rate, name = (
            limits.miss_rates[test.protected],
            self.proposer.protected_names[test.protected],
        )
        miss = f"the miss rate of {rate:g} for {quoted(name)}"
        if test.floor < math.inf:
            return (
                f"{miss} needs a threshold over {test.floor:.4g}, and none so high could be shown "
                f"to keep {own}."
            )
        return (
            f"{miss} takes at least {rows_for_floor(rate, delta):,} calibration {units} with that "
            f"label, and the first fold has {(self._judged.protected == test.protected).sum():,}."
        )

    def _remedy(self, lane: int) -> str:
        rows, size, protected = self._judged, self.first_fold.size, self._tests[lane].protected
        is_unseen = self._tests[lane].floor == math.inf and protected not in rows.protected
        if is_unseen or lane not in rows.lanes:
            return f"Fit on more {self.scope.units} of that label."

        def would_pass(growth: float) -> bool:
            more = rows.at(np.arange(math.ceil(growth * size)) % size)
            [test] = lane_tests(more, self.proposer.limits, self.policy.delta, lane)
            return test.threshold is not None

        tried = (growth for growth in _GROWTHS if growth * size <= _MOST_ROWS_TRIED or growth <= 2)
        return self._more_rows(next(filter(would_pass, tried), None))
