"""Split and cross predictors: frozen learners, and each fold's calibration scores."""

import copy
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.calibration import Calibration
from epredict.conformal.drift import binned_p_value, score_histogram
from epredict.conformal.groups import GroupCells
from epredict.conformal.ranks import RankIndex
from epredict.conformal.scores import ScoreName, nonconformity
from epredict.conformal.selection import select_by_ranks
from epredict.learners import load_evaluator
from epredict.predictors.engine import Evidence, Lesson


def probabilities_of(labels: Ints, probabilities: Floats) -> Floats:
    """Each row's probability of its own label, which is 0 for one that is unknown."""
    known = labels < probabilities.shape[-1]
    return np.asarray(probabilities[..., np.arange(len(labels)), labels * known] * known)


class InductiveEngine:
    def __init__(self, folds: list[dict[str, Any]], score: ScoreName, label_count: int) -> None:
        self.probabilities = load_evaluator([fold["model"] for fold in folds])
        self._score, self._label_count = score, label_count
        self._smoothing = np.array([fold["smoothing"] for fold in folds])[:, None, None]
        self._errors = RankIndex(folds[0]["error_confidences"])
        cells = [GroupCells(**fold["cells"]) for fold in folds if fold["cells"]]
        self._calibration = Calibration.of([fold["scores"] for fold in folds], cells)
        self._histogram = score_histogram(folds[0]["scores"])
        self._shared_bytes = self.probabilities.nbytes
        # A small model gets through a block faster than another thread can be woken for it.
        self.block_rows = 512 if self._shared_bytes > 2**20 else 2048
        self._replays = False

    @property
    def sizes(self) -> Ints:
        return self._calibration.sizes

    @property
    def cells(self) -> list[GroupCells]:
        return self._calibration.cells

    @property
    def nbytes(self) -> int:
        ranks = sum(8 * len(index) for index in self._calibration.indexes)
        return self._shared_bytes + ranks + sum(3 * cells.patterns.nbytes for cells in self.cells)

    def assess(
        self,
        features: Floats,
        probabilities: Floats,
        labels: Ints | None,
        membership: Floats | None,
        ranked: bool = False,
    ) -> Evidence:
        scores = self._scores(probabilities, labels)
        ranks = self._calibration.ranks(scores) if ranked else None
        return Evidence(self._calibration.e_values(scores, membership), ranks)

    def extremes(self) -> tuple[Calibration, Floats]:
        impossible = np.zeros((len(self.sizes), 1, self._label_count))
        return self._calibration, self._scores(impossible, None)[:, 0, 0]

    def select(
        self, probabilities: Floats, points: Ints, confidence: Floats, rate: float
    ) -> tuple[Ints, Bools]:
        # The first fold alone. Merging the folds is valid too, but often accepts nothing.
        ranks = self._errors.rank(probabilities[0].max(axis=1))
        return probabilities[0].argmax(axis=1), select_by_ranks(ranks, int(self.sizes[0]), rate)

    def for_session(self, ranked: bool, fuzzy: bool, snapshot: Any = None) -> "InductiveEngine":
        state = snapshot or self._state()
        engine = copy.copy(self)
        engine._calibration = Calibration(
            sizes=np.array(state["sizes"], dtype=np.int64),
            totals=np.array(state["totals"], dtype=np.float64),
            indexes=[copy.copy(index) for index in self._calibration.indexes] if ranked else [],
            cells=[GroupCells(**cells) for cells in state["cells"]],
        )
        engine._histogram = np.array(state["histogram"], dtype=np.int64)
        engine._shared_bytes, engine._replays = 0, ranked or fuzzy
        return engine

    def snapshot(self) -> dict[str, Any] | None:
        return None if self._replays else self._state()

    def learn(
        self,
        features: Floats,
        probabilities: Floats,
        label: Ints,
        membership: Floats | None,
        draw: float,
    ) -> Lesson:
        scores = self._scores(probabilities, label)
        e_values = self._calibration.e_values(
            scores, None if membership is None else membership[None]
        )
        own = score_histogram(scores[0, 0])
        self._calibration.add(scores[:, 0], membership)
        self._histogram += own
        return Lesson(e_values.ravel(), scores.ravel(), binned_p_value(self._histogram, own, draw))

    def replay(
        self, features: Floats, labels: Ints, scores: Floats, membership: Floats | None
    ) -> None:
        self._calibration.add(scores, membership)
        self._histogram += score_histogram(scores[0])

    def _scores(self, probabilities: Floats, labels: Ints | None) -> Floats:
        label_count = probabilities.shape[2]
        if labels is not None:
            probabilities = probabilities_of(labels, probabilities)[..., None]
        scores = nonconformity(self._score, probabilities, self._smoothing, label_count)
        return np.ascontiguousarray(scores)

    def _state(self) -> dict[str, Any]:
        return {
            "sizes": self.sizes,
            "totals": self._calibration.totals,
            "cells": [cells.state() for cells in self.cells],
            "histogram": self._histogram,
        }
