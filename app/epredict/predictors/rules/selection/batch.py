"""Settle rows of one request, with a limit on the expected share of them that is wrong."""

import math
from functools import cached_property

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import RankIndex, rows_for_ranks, select_by_ranks
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rows.entities import entity_numbers, unnamed_entity_notices
from epredict.predictors.rules.selection.rule import SelectRule
from epredict.predictors.selection import Selection
from epredict.predictors.tasks.proposals import Proposals


class Batched(SelectRule):
    _for_single_rows = ", or use `standing`, which decides single rows"

    @staticmethod
    def check(policy: Policy, plan: Plan) -> None:
        if policy.delta != Policy().delta:
            raise InvalidInput(
                "delta_needs_standing", "`delta` has a meaning only with `standing`."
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

    def decide(self, proposals: Proposals, warnings: list[Notice]) -> Selection:
        accepted = self._accept(proposals)
        warnings = warnings + self._notices(accepted)
        decided = proposals.values, accepted, self.plan.labels
        return Selection(*decided, self.guarantee, warnings, proposals.confidences)

    @cached_property
    def guarantee(self) -> str:
        scope = self.scope
        chosen = ", and each entity's row was chosen without looking" if scope.entities else ""
        return (
            f"{scope.assumption}{chosen}, the expected share of wrong labels among the rows "
            f"accepted in this request is at most {self.policy.rate:g}, where accepting nothing "
            "counts as none wrong. This does not carry over to several requests pooled"
            f"{', or to any one group' if scope.grouped else ''}.{scope.caveats}"
        )

    def _accept(self, proposals: Proposals) -> Bools:
        ranks = self._errors.rank(proposals.confidences)
        return select_by_ranks(ranks, self.first_fold.size, self.policy.rate)

    @cached_property
    def _errors(self) -> RankIndex:
        self.first_fold.require("errors", "`select`")
        proposals, is_wrong = self.task.calibration_proposals(self.first_fold, self.policy)
        return RankIndex(np.sort(proposals.confidences[is_wrong]))

    def _notices(self, accepted: Bools) -> list[Notice]:
        notices, rate = [], self.policy.rate
        if len(accepted) < (needed := math.ceil(1 / rate)):
            detail = (
                "The promise is about each request, and says little for "
                f"{counted(len(accepted), 'row')}: pooled, such requests can be wrong far more "
                f"often than {rate:g}. Send {needed:,} or more{self._for_single_rows}."
            )
            notices.append(Notice(code="small_batch", detail=detail))
        if not accepted.any():
            detail = f"Nothing was accepted: {self._why_nothing()}"
            notices.append(Notice(code="nothing_accepted", detail=detail))
        return notices

    def _why_nothing(self) -> str:
        size, needed = self.first_fold.size, rows_for_ranks(self.policy.rate)
        if size < needed:
            units = self.scope.units
            return f"this rate needs {needed:,} calibration {units}, and there are {size:,}."
        return self._why_too_unsure()

    def _why_too_unsure(self) -> str:
        return (
            "even its most confident predictions are not right often enough to show a rate of "
            f"{self.policy.rate:g}. Raise `false_discovery_rate`, send a larger batch, or fit on "
            "better data."
        )
