"""Full predictors: every postulated label rescores the whole bag."""

import copy
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.calibration import Calibration, e_value_of_last
from epredict.conformal.drift import p_value_of_last
from epredict.conformal.groups import GroupCells
from epredict.conformal.ranks import rank_of_last
from epredict.conformal.selection import select_by_e_values
from epredict.learners import load_bag
from epredict.predictors.engine import Evidence, Lesson

# Groups can be balanced only between positive scores, and `svm` gives zeros.
_SVM_FLOOR = 1e-6


class FullEngine:
    block_rows = 4

    def __init__(self, stored: dict[str, Any], learner: str, label_count: int) -> None:
        self._label_count = label_count
        self._floor = _SVM_FLOOR if learner == "svm" and stored["cells"] else 0.0
        self._bag = load_bag(stored["model"])
        self.sizes = np.array([stored["size"]])
        self.cells = [GroupCells(**stored["cells"])] if stored["cells"] else []
        self._cell_of_row: Ints = stored["cell_of_row"]

    @property
    def nbytes(self) -> int:
        return self._bag.nbytes

    def probabilities(self, features: Floats) -> Floats:
        return np.empty((0, len(features), self._label_count))

    def assess(
        self,
        features: Floats,
        probabilities: Floats,
        labels: Ints | None,
        membership: Floats | None,
        ranked: bool = False,
    ) -> Evidence:
        e_values, ranks = [], []
        for place, row in enumerate(features):
            postulated = np.arange(self._label_count) if labels is None else labels[[place]]
            scores = self._bag.rescore(row, postulated)
            e_values.append(
                self._e_values(scores, None if membership is None else membership[place])
            )
            if ranked:
                ranks.append(rank_of_last(scores))
        return Evidence(np.array([e_values]), np.array([ranks]) if ranked else None)

    def extremes(self) -> tuple[Calibration, Floats]:
        """A new row also moves a few of the bag's scores, which this leaves out."""
        scores = self._bag.scores() + self._floor
        cells = [
            GroupCells(own.patterns, own.counts, np.bincount(self._cell_of_row, scores))
            for own in self.cells
        ]
        return Calibration.of([scores], cells), np.array([self._bag.greatest_score + self._floor])

    def select(
        self, probabilities: Floats, points: Ints, confidence: Floats, rate: float
    ) -> tuple[Ints, Bools]:
        # When the point prediction is wrong, its e-confidence is at most the true label's e-value.
        return points, select_by_e_values(confidence, rate)

    def for_session(self, ranked: bool, fuzzy: bool, snapshot: Any = None) -> "FullEngine":
        engine = copy.copy(self)
        engine._bag = copy.deepcopy(self._bag)
        engine.cells = [GroupCells(**cells.state()) for cells in self.cells]
        return engine

    def snapshot(self) -> None:
        return None

    def learn(
        self,
        features: Floats,
        probabilities: Floats,
        label: Ints,
        membership: Floats | None,
        draw: float,
    ) -> Lesson:
        scores = self._bag.rescore(features[0], label)
        lesson = Lesson(
            self._e_values(scores, membership), scores[:, -1], p_value_of_last(scores[0], draw)
        )
        self.replay(features, label, scores[:, -1:], membership)
        return lesson

    def replay(
        self, features: Floats, labels: Ints, scores: Floats, membership: Floats | None
    ) -> None:
        for row, label in zip(features, labels.tolist(), strict=True):
            self._bag.add(row, label)
        self.sizes = self.sizes + len(labels)
        if membership is not None:
            cells = self.cells[0].add(membership, np.zeros(len(labels)))
            self._cell_of_row = np.concatenate([self._cell_of_row, cells])

    def _e_values(self, scores: Floats, membership: Floats | None) -> Floats:
        """One e-value for each postulated label: the rows of `scores` and of `membership`."""
        if membership is None:
            return e_value_of_last(scores)
        scores = scores + self._floor
        solved = []
        for bag, kappa in zip(scores, membership, strict=True):
            sums = np.bincount(self._cell_of_row, bag[:-1]).astype(np.float64)
            solved.append(self.cells[0].e_values(bag[-1:], kappa[None], sums))
        return np.concatenate(solved)
