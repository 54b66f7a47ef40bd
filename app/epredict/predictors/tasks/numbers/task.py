"""Regression: the learners give a centre and a knee, and an answer is an interval."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import (
    FAR,
    adaptive_bar,
    bb_interval,
    conformal_interval,
    distance_scores,
    distances,
)
from epredict.errors import Notice
from epredict.predictors.engines.gaussian import GaussianEngine
from epredict.predictors.engines.inductive import InductiveEngine
from epredict.predictors.options import SetOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.tasks.numbers.intervals import Intervals
from epredict.predictors.tasks.numbers.labels import NumberLabels, NumberReader
from epredict.predictors.tasks.numbers.leaks import leaks
from epredict.predictors.tasks.numbers.report import outcomes_of, report
from epredict.predictors.tasks.task import Assessor
from epredict.tables import ColumnType


class Numbers(NumberReader):
    """Its scores are distances in knees. A Gaussian predictor does its own scoring."""

    outcomes, report = staticmethod(outcomes_of), staticmethod(report)
    leaks, score_transform = staticmethod(leaks), staticmethod(distance_scores)

    def __init__(self, plan: Plan, column: ColumnType) -> None:
        super().__init__(column)
        self._fold_count = plan.fold_count

    def rarity_notices(self, labels: NumberLabels, entities: Ints) -> list[Notice]:
        return []

    def values_per_row(self, options: SetOptions) -> int:
        # The conformal rules try both ends of every fold's own interval.
        return max(len(options.candidates), 2 * self._fold_count + 2)

    def calibrate(self, blocks: Iterable[tuple[Floats, NumberLabels]], size: int) -> dict[str, Any]:
        parts = [self.scores(outputs[None], labels[:, None]).ravel() for outputs, labels in blocks]
        return {"scores": np.concatenate(parts)}

    def scores(self, outputs: Floats, labels: NumberLabels) -> Floats:
        return distances(outputs, labels.numbers) if len(outputs) else outputs

    def greatest_scores(self) -> Floats:
        return np.full(self._fold_count, FAR)

    def answer(
        self, predictor: Assessor, batch: Batch, options: SetOptions, draws: Floats | None
    ) -> Intervals:
        values, ends = self._intervals(predictor, batch, options, draws)
        e_values = np.empty((len(batch), 0))
        if options.candidates:
            candidates = NumberLabels(np.array([options.candidates]))
            e_values = predictor.assess(batch, candidates, False).e_values
        return Intervals(values, ends, options.candidates, e_values, options.threshold)

    def holds(self, issued: Mapping[str, Any], label: float) -> bool:
        low, high = issued["interval"]
        return (low is None or low <= label) and (high is None or label <= high)

    def traits(self, issued: Sequence[Mapping[str, Any]], labels: NumberLabels) -> Floats:
        """Each answer's value, and its width."""
        ends = np.array([own["interval"] for own in issued], np.float64)
        # Rounded, or intervals of one width would differ by the rounding of their ends.
        widths = np.log(np.nan_to_num(ends[:, 1] - ends[:, 0], nan=np.inf) + 1e-300).round(6)
        return np.column_stack([[own["value"] for own in issued], widths])

    def can_hold(self, label: float) -> bool:
        return True

    def _intervals(
        self, predictor: Assessor, batch: Batch, options: SetOptions, draws: Floats | None
    ) -> tuple[Floats, Floats]:
        """Each row's point prediction, and an interval that holds it."""
        engine, weights, bar = predictor.engine, predictor.weights, None
        if options.rule == "bb":
            bar = adaptive_bar(options.threshold) if options.threshold else 1 / options.epsilon
        if isinstance(engine, GaussianEngine):
            return engine.intervals(batch.matrix, bar, options.epsilon)
        assert isinstance(engine, InductiveEngine)
        outputs, membership = (
            predictor.outputs(batch),
            predictor.membership(batch, self.every_label),
        )
        folds = outputs, engine.calibration, weights
        if bar is None:
            ends = conformal_interval(*folds, options.epsilon, draws, membership)
        else:
            ends = bb_interval(*folds, bar, membership)
        values = weights.mean(outputs)[:, 0]
        np.minimum(ends[:, 0], values, out=ends[:, 0])
        np.maximum(ends[:, 1], values, out=ends[:, 1])
        return values, ends
