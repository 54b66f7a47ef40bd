"""Full predictors: every postulated label rescores the whole bag."""

import copy
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.cancellation import stop_if_abandoned
from epredict.conformal import (
    Calibration,
    GroupCells,
    Ranks,
    e_value_of_last,
    p_value_of_last,
    rank_of_last,
)
from epredict.learners import BagLearner, load_bag
from epredict.predictors.calibration import FittedFold
from epredict.predictors.engines.engine import Cases, Engine, TrueLabelEvidence
from epredict.tables import Features

# Added to scores that can be zero, where there are groups.
_FLOOR = 1e-6
# Each label changes every score, so its solve starts afresh and takes so many times as long.
_COLD_START = 10


class FullEngine(Engine):
    def __init__(self, fold: FittedFold, learner: BagLearner[Any], features: Features) -> None:
        assert fold.model is not None
        self._bag, self._features = load_bag(fold.model), features
        self._sizes = np.array([fold.size])
        self._cells = [GroupCells(**fold.cells)] if fold.cells else []
        self._cell_of_row = np.empty(0, np.int64) if fold.cell_of_row is None else fold.cell_of_row
        self._floor = _FLOOR if learner.scores_can_be_zero and fold.cells else 0.0
        # Rescoring is slow, so a report that tries several rules keeps each block's results.
        self._known: dict[bytes, tuple[Floats, Ranks | None]] | None = None
        self._ranks_all = False

    @property
    def sizes(self) -> Ints:
        return self._sizes

    @property
    def nbytes(self) -> int:
        return self._bag.nbytes

    @property
    def test_microseconds(self) -> float:
        return _COLD_START * sum(cells.solve_microseconds for cells in self._cells)

    def assess(self, cases: Cases, ranked: bool) -> tuple[Floats, Ranks | None]:
        if self._known is None or cases.labels.encoded.shape[1] == 1:
            return self._assess(cases, ranked)
        if (key := cases.matrix.tobytes()) not in self._known:
            self._known[key] = self._assess(cases, self._ranks_all)
        return self._known[key]

    def _assess(self, cases: Cases, ranked: bool) -> tuple[Floats, Ranks | None]:
        labels, e_values, ranks = cases.labels.encoded, [], []
        for place, row in enumerate(self._features.expand(cases.matrix)):
            stop_if_abandoned()
            scores = self._bag.rescore(row, labels[place if len(labels) > 1 else 0])
            e_values.append(self._e_values(scores, cases, place))
            if ranked:
                ranks.append(self._ranks(scores, cases, place))
        return np.array([e_values]), Ranks(*np.stack(ranks, axis=1)[:, None]) if ranked else None

    def extremes(self) -> tuple[Calibration, Floats]:
        """A new row also moves a few of the bag's scores, which this leaves out."""
        scores = self._bag.scores() + self._floor
        cells = [GroupCells(own.patterns, own.counts, self._sums(scores)) for own in self._cells]
        calibration = Calibration.of([scores], cells, [self._cell_of_row] if cells else [])
        return calibration, np.array([self._bag.greatest_score + self._floor])

    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "FullEngine":
        engine = copy.copy(self)
        engine._bag = copy.deepcopy(self._bag)
        engine._cells = [GroupCells(**cells.state()) for cells in self._cells]
        return engine

    def remembering(self, ranked: bool) -> "FullEngine":
        if self._known is not None:
            return self
        engine = copy.copy(self)
        engine._known, engine._ranks_all = {}, ranked
        return engine

    def learn(self, cases: Cases, draws: Floats) -> TrueLabelEvidence:
        stop_if_abandoned()
        [row], [labels] = self._features.expand(cases.matrix), cases.labels.encoded
        scores = self._bag.rescore(row, labels)
        e_values, p_value = self._e_values(scores, cases, 0), p_value_of_last(scores[0], draws[0])
        self.add(cases)
        return TrueLabelEvidence(e_values[:, None], scores[:, -1:], [p_value])

    def add(self, cases: Cases) -> None:
        labels = cases.labels.encoded[:, 0].tolist()
        for row, label in zip(self._features.expand(cases.matrix), labels, strict=True):
            stop_if_abandoned()
            self._bag.add(row, label)
        self._sizes = self.sizes + len(labels)
        if cases.membership is not None:
            cells = self._cells[0].add(cases.membership[:, 0, :-1], np.zeros(len(labels)))
            self._cell_of_row = np.concatenate([self._cell_of_row, cells])

    def _e_values(self, scores: Floats, cases: Cases, place: int) -> Floats:
        """One row's e-value under each postulated label, which is a row of `scores`."""
        if cases.membership is None:
            return e_value_of_last(scores)
        bags = zip(scores + self._floor, cases.membership[place], strict=True)
        solve = self._cells[0].e_values
        return np.concatenate(
            [solve(bag[-1:], kappa[None], self._sums(bag[:-1])) for bag, kappa in bags]
        )

    def _ranks(self, scores: Floats, cases: Cases, place: int) -> Ints:
        """One row's rank under each postulated label, above the size of the cell that it is in."""
        if cases.membership is None:
            return np.array([rank_of_last(scores), self.sizes.repeat(len(scores))])
        in_cell = self._cells[0].find(cases.membership[place])[:, None] == self._cell_of_row
        return np.array([rank_of_last(scores, in_cell), in_cell.sum(axis=1)])

    def _sums(self, scores: Floats) -> Floats:
        return np.bincount(self._cell_of_row, scores).astype(np.float64)
