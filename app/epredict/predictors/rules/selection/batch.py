"""Settle rows of one request, with a limit on the expected share of them that is wrong."""

import math
from functools import cached_property
from itertools import islice

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import NONE, RankIndex, growth_for_batch, rows_for_ranks, select_by_ranks
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rows.entities import entity_numbers, unnamed_entity_notices
from epredict.predictors.rules.selection.rule import LANES_EXPLAINED, SelectRule
from epredict.predictors.tasks.proposals import Proposals


class Batched(SelectRule):
    compares_rows = True
    _for_single_rows = ", or use `standing`, which decides single rows"

    @staticmethod
    def check(policy: Policy, plan: Plan) -> None:
        if policy.delta != Policy().delta:
            raise InvalidInput(
                "delta_needs_standing", "`delta` has a meaning only with `standing`."
            )
        if policy.miss_rates:
            raise InvalidInput(
                "miss_rates_need_standing",
                "`miss_rates` are kept by thresholds, so they need `standing` to be true.",
            )

    def check_entities(self, entities: Floats | None) -> list[Notice]:
        if entities is not None and (numbers := entity_numbers(entities)).max() + 1 < len(numbers):
            first, second = np.flatnonzero(numbers == np.bincount(numbers).argmax())[:2] + 1
            raise InvalidInput(
                "repeated_entities",
                f"Rows {first} and {second} have the same entity. Selecting from a batch needs one "
                "row of each, chosen without looking at it. With `standing`, any rows will do.",
            )
        return unnamed_entity_notices(self.plan.entity_column, entities)

    @cached_property
    def guarantee(self) -> str:
        scope, proposer = self.scope, self.proposer
        chosen = ", and each entity's row was chosen without looking" if scope.entities else ""
        limits = [
            f"accepted{self._of_lane('as', lane)} in this request is at most {rate:g}"
            for lane, rate in enumerate(proposer.limits.lane_rates)
        ]
        pooled = ", to several labels pooled" * (len(limits) > 1)
        return (
            f"{scope.assumption}{chosen}, the expected share of wrong {proposer.noun}s among the "
            f"rows {', and that among those '.join(limits)}, where accepting nothing counts as "
            f"none wrong. This does not carry over to several requests pooled{pooled}"
            f"{', or to any one group' if scope.grouped else ''}.{proposer.terms}{scope.caveats}"
        )

    def _decide(self, proposals: Proposals) -> tuple[Bools, list[Notice]]:
        accepted, lanes = np.zeros(len(proposals.lanes), np.bool_), proposals.lanes
        used = set(lanes.tolist())
        # A slice spares a single row the cost of masks.
        rows_of = {
            lane: lanes == lane if len(used) > 1 else slice(None) for lane in sorted(used - {NONE})
        }
        for lane, rows in rows_of.items():
            accepted[rows] = self._accept(proposals.confidences[rows], lane)
        notices = self._small_batch_notices(len(accepted))
        if not accepted.any():
            causes = [
                self._why_nothing(proposals.confidences[rows], lane)
                for lane, rows in islice(rows_of.items(), LANES_EXPLAINED)
            ]
            cause = (
                " Also, ".join(causes) or "no row is likely to have a label that may be settled."
            )
            notices.append(Notice(code="nothing_accepted", detail=f"Nothing was accepted: {cause}"))
        return accepted, notices

    def _accept(self, confidences: Floats, lane: int) -> Bools:
        errors, size = self._errors[lane]
        return select_by_ranks(errors.rank(confidences), size, self._rate(lane))

    def _rate(self, lane: int) -> float:
        return self.proposer.limits.lane_rates[lane]

    @cached_property
    def _errors(self) -> list[tuple[RankIndex, int]]:
        """For each lane: how sure its wrong calibration rows were, and how many it has in all."""
        self.first_fold.require("errors", "`select`")
        judged = self.proposer.judge_calibration(self.first_fold)
        lanes = (judged.at(judged.lanes == at) for at in range(len(self.proposer.lane_names)))
        return [
            (RankIndex(np.sort(own.confidences[own.is_wrong])), len(own.lanes)) for own in lanes
        ]

    def _small_batch_notices(self, row_count: int) -> list[Notice]:
        rate = min(self.proposer.limits.lane_rates)
        if row_count >= (needed := math.ceil(1 / rate)):
            return []
        detail = (
            "The promise is about each request, and says little for "
            f"{counted(row_count, 'row')}: pooled, such requests can be wrong far more "
            f"often than {rate:g}. Send {needed:,} or more{self._for_single_rows}."
        )
        return [Notice(code="small_batch", detail=detail)]

    def _why_nothing(self, confidences: Floats, lane: int) -> str:
        (errors, size), rate = self._errors[lane], self._rate(lane)
        cause = self._too_few(size, lane) or self._too_unsure(lane)
        if not size:
            return f"{cause} Fit on more {self.scope.units} of that label."
        return f"{cause} {self._more_rows(growth_for_batch(errors.rank(confidences), size, rate))}"

    def _too_few(self, size: int, lane: int) -> str | None:
        if size >= (needed := rows_for_ranks(self._rate(lane))):
            return None
        return (
            f"this rate needs {needed:,} calibration {self.scope.units}"
            f"{self._of_lane('proposed as', lane)}, and there are {size:,}."
        )

    def _too_unsure(self, lane: int) -> str:
        return (
            f"even its most confident predictions{self._of_lane('of', lane)} are not right often "
            f"enough to show a rate of {self._rate(lane):g}, on the rows of this batch."
        )
