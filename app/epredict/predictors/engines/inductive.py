"""Split and cross predictors: each fold's calibration scores."""

import copy
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import (
    Calibration,
    GroupCells,
    GrowingCalibration,
    Ranks,
    ScoredRows,
    ScoreTransform,
    bb_interval,
    binned_p_values,
    conformal_interval,
    score_histogram,
)
from epredict.predictors.calibration import FittedFold
from epredict.predictors.engines.engine import Cases, Engine, Forecasts, TrueLabelEvidence


class InductiveEngine(Engine):
    keeps_scores = True

    def __init__(
        self, folds: list[FittedFold], greatest_scores: Floats, score_transform: ScoreTransform
    ) -> None:
        scores = [fold.scores for fold in folds if fold.scores is not None]
        cells = [GroupCells(**fold.cells) for fold in folds if fold.cells]
        cell_of_row = [fold.cell_of_row for fold in folds if fold.cell_of_row is not None]
        self.calibration = Calibration.of(scores, cells, cell_of_row, score_transform)
        self._greatest, self.can_rank = greatest_scores, bool(self.calibration.indexes)
        self._histogram, self._replays = score_histogram(score_transform(scores[0])), False

    @property
    def sizes(self) -> Ints:
        return self.calibration.sizes

    @property
    def nbytes(self) -> int:
        ranks = sum(8 * len(index) for fold in self.calibration.indexes for index in fold)
        return ranks + sum(3 * cells.patterns.nbytes for cells in self.calibration.cells)

    @property
    def membership_count(self) -> int:
        return sum(cells.patterns.size for cells in self.calibration.cells)

    @property
    def test_microseconds(self) -> float:
        return sum(cells.solve_microseconds for cells in self.calibration.cells)

    def assess(self, cases: Cases, ranked: bool) -> tuple[Floats, Ranks | None]:
        ranks = self.calibration.ranks(cases.scores, cases.membership) if ranked else None
        return self.calibration.e_values(cases.scores, cases.membership), ranks

    def intervals_under(self, rows: Forecasts, bar: float) -> tuple[Floats, Floats]:
        folds = rows.outputs, self.calibration, rows.weights
        return _holding_the_centre(rows, bb_interval(*folds, bar, rows.membership))

    def intervals_at(
        self, rows: Forecasts, epsilon: float, draws: Floats | None
    ) -> tuple[Floats, Floats]:
        folds = rows.outputs, self.calibration, rows.weights
        return _holding_the_centre(
            rows, conformal_interval(*folds, epsilon, draws, rows.membership)
        )

    def extremes(self) -> tuple[Calibration, Floats]:
        return self.calibration, self._greatest

    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "InductiveEngine":
        state, engine = snapshot or self._state(), copy.copy(self)
        indexes = self.calibration.indexes if keeps_rows else []
        engine.calibration = Calibration(
            sizes=np.array(state["sizes"], dtype=np.int64),
            totals=np.array(state["totals"], dtype=np.float64),
            indexes=[list(map(copy.copy, fold)) for fold in indexes],
            cells=[GroupCells(**cells) for cells in state["cells"]],
            score_transform=self.calibration.score_transform,
        )
        engine._histogram = np.array(state["histogram"], dtype=np.int64)
        engine._replays = keeps_rows
        return engine

    def snapshot(self) -> dict[str, Any] | None:
        return None if self._replays else self._state()

    def growing(self, cases: Cases) -> "InductiveEngine":
        if len(cases.matrix) == 1:
            return self
        engine, scores = copy.copy(self), cases.scores[:, :, 0]
        membership = None if cases.membership is None else cases.membership[:, 0]
        engine.calibration = GrowingCalibration.after(self.calibration, scores, membership)
        return engine

    def learn(self, cases: Cases, draws: Floats) -> TrueLabelEvidence:
        e_values, scores = self.growing(cases).assess(cases, False)[0], cases.scores[:, :, 0]
        p_values = binned_p_values(
            self._histogram, self.calibration.score_transform(scores[0]), draws
        )
        self.add(cases)
        return TrueLabelEvidence(e_values[:, :, 0], scores, p_values.tolist())

    def add(self, cases: Cases) -> None:
        membership = None if cases.membership is None else cases.membership[:, 0, :-1]
        self.add_scored(ScoredRows(cases.scores[:, :, 0], membership))

    def add_scored(self, rows: ScoredRows) -> None:
        self.calibration.add(rows)
        self._histogram += score_histogram(self.calibration.score_transform(rows.scores[0]))

    def _state(self) -> dict[str, Any]:
        return {
            "sizes": self.sizes,
            "totals": self.calibration.totals,
            "cells": [cells.state() for cells in self.calibration.cells],
            "histogram": self._histogram,
        }


def _holding_the_centre(rows: Forecasts, ends: Floats) -> tuple[Floats, Floats]:
    values = rows.weights.mean(rows.outputs)[:, 0]
    np.minimum(ends[:, 0], values, out=ends[:, 0])
    np.maximum(ends[:, 1], values, out=ends[:, 1])
    return values, ends
