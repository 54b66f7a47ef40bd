"""Regression: the learners give a centre and a knee, and an answer is an interval."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import FAR, distance_scores, distances
from epredict.errors import InvalidInput
from epredict.learners import GREATEST_NUMBER, checked_array, require
from epredict.predictors.calibration import FittedFold
from epredict.predictors.engines.engine import Forecasts
from epredict.predictors.evidence import Evidence
from epredict.predictors.options import SetOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import NONE_OF_THESE, Label, Labels
from epredict.predictors.tasks.figures import Outcomes, ReportHeading
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.label_checks import plan_numbers
from epredict.predictors.tasks.numbers.labels import NumberLabels, NumberReader
from epredict.predictors.tasks.numbers.leaks import leaks
from epredict.predictors.tasks.numbers.proposer import ValueProposer, only_for_classes
from epredict.predictors.tasks.numbers.report import RegressionEvaluation, report
from epredict.predictors.tasks.numbers.trade_offs import trade_offs
from epredict.predictors.tasks.task import Task
from epredict.tables import ColumnType, Rows


class Numbers(NumberReader, Task):
    """Its scores are distances in knees. A Gaussian predictor does its own scoring."""

    promise, label_kind, answers_in_runs = "numbers", "number", False
    proposer, has_plain_policy = ValueProposer, False
    plan_labels, leaks = staticmethod(plan_numbers), staticmethod(leaks)
    score_transform, trade_offs = staticmethod(distance_scores), staticmethod(trade_offs)

    def __init__(self, plan: Plan, column: ColumnType, folds: Sequence[FittedFold] = ()) -> None:
        super().__init__(column)
        self._fold_count, self._is_full = plan.fold_count, plan.method == "full"

    def read_reviews(self, rows: Rows) -> NumberLabels:
        labels = super().read_reviews(rows)
        if self._is_full and np.isinf(labels.numbers).any():
            raise InvalidInput(
                "invalid_value",
                f"A full predictor learns from every label, so it cannot take {NONE_OF_THESE!r} "
                "for a number. Erase the step instead. Nothing in this request was recorded.",
            )
        return labels

    def own_scores(self, outputs: Floats, labels: Labels, size: int) -> Floats:
        return self.scores(outputs[None], labels[:, None]).ravel()

    def kept_outputs(self, outputs: Floats) -> dict[str, Any]:
        return {"outputs": outputs}

    def support(self, outputs: Floats, label: Any) -> Floats:
        return outputs[:, 0]

    def losses(self, outputs: Floats, labels: Labels) -> Floats:
        return np.asarray(np.abs(outputs[:, 0] - labels.encoded))

    def check_fold(self, fold: FittedFold) -> None:
        require(fold.smoothing is None, "a regression has a smoothing")
        checked_array(vars(fold), "scores", np.float64, (fold.size,), 0)
        if fold.kept != "scores":
            checked_array(vars(fold), "truths", np.float64, (fold.size,))
            outputs = checked_array(vars(fold), "outputs", np.float64, (fold.size, 2))
            require((outputs[:, 1] > 0).all() and (fold.knee or 0) > 0, "a knee is not positive")

    @staticmethod
    def check(options: SetOptions) -> None:
        asked = {
            "max_set_size": options.max_size,
            "p_values": options.p_values,
            "probabilities": options.probabilities,
        }
        for name in filter(asked.get, asked):
            raise only_for_classes(
                f"`{name}`", "For the evidence against a value, use `candidates`."
            )

    def scores(self, outputs: Floats, labels: Labels) -> Floats:
        if not len(outputs):
            return outputs
        return np.where(labels.numbers == np.inf, np.inf, distances(outputs, labels.numbers))

    def has_score(self, label: Label) -> bool:
        """One score that is infinitely far would make every later interval unbounded."""
        return label != NONE_OF_THESE

    can_hold = has_score

    def greatest_scores(self) -> Floats:
        return np.full(self._fold_count, FAR)

    def values_per_row(self, options: SetOptions) -> int:
        # The conformal rules try both ends of every fold's own interval.
        return max(len(options.candidates), 2 * self._fold_count + 2)

    def answer(self, evidence: Evidence, options: SetOptions) -> Intervals:
        membership = evidence.membership(self.every_label)
        rows = Forecasts(evidence.matrix, evidence.outputs, membership, evidence.weights)
        values, ends = options.set_rule.intervals(rows, evidence)
        e_values = np.empty((len(values), 0))
        if options.candidates:
            e_values = evidence.assess(NumberLabels(np.array([options.candidates]))).e_values
        return Intervals(values, ends, options.candidates, e_values, options.threshold)

    def holds(self, issued: Mapping[str, Any], label: Any) -> bool:
        if not self.can_hold(label):
            return False
        low, high = issued["interval"]
        return (low is None or low <= label) and (high is None or label <= high)

    def size_of(self, issued: Mapping[str, Any]) -> float | None:
        low, high = issued["interval"]
        return None if low is None or high is None else min(high - low, GREATEST_NUMBER)

    def traits(self, issued: Sequence[Mapping[str, Any]], labels: Labels) -> Floats:
        """Each answer's value, and its width."""
        ends = np.array([own["interval"] for own in issued], np.float64)
        # Rounded, or intervals of one width would differ by the rounding of their ends.
        widths = np.log(np.nan_to_num(ends[:, 1] - ends[:, 0], nan=np.inf) + 1e-300).round(6)
        return np.column_stack([[own["value"] for own in issued], widths])

    def report(
        self,
        heading: ReportHeading,
        labels: Labels,
        outcomes: Outcomes,
        weights: Floats,
        groups: Iterable[tuple[str, Floats]],
    ) -> RegressionEvaluation:
        return report(heading, outcomes, weights, groups)
