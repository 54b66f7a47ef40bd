"""The calibration scores of every fold. Split is one fold, and a session adds rows."""

from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel
from epredict.conformal.groups import GroupCells
from epredict.conformal.ranks import RankIndex


@dataclass
class Calibration:
    """`indexes` are needed only to count ranks, and `cells` only with groups."""

    sizes: Ints
    totals: Floats
    indexes: list[RankIndex] = field(default_factory=list)
    cells: list[GroupCells] = field(default_factory=list)

    @classmethod
    def of(cls, fold_scores: list[Floats], cells: list[GroupCells] | None = None) -> "Calibration":
        ordered = [np.sort(np.asarray(scores, dtype=np.float64)) for scores in fold_scores]
        return cls(
            sizes=np.array([len(scores) for scores in ordered], dtype=np.int64),
            totals=np.array([scores.sum() for scores in ordered]),
            indexes=[RankIndex(scores) for scores in ordered],
            cells=cells or [],
        )

    def e_values(self, scores: Floats, membership: Floats | None = None) -> Floats:
        """Each fold's e-values. With groups, `membership` is rows × labels × groups."""
        if membership is None:
            return _normalise(scores, self.sizes, self.totals)
        tests = membership.reshape(-1, membership.shape[-1])
        folds = zip(self.cells, scores, strict=True)
        solved = [cells.e_values(fold.ravel(), tests) for cells, fold in folds]
        return np.array(solved).reshape(scores.shape)

    def ranks(self, scores: Floats) -> Ints:
        folds = zip(self.indexes, scores, strict=True)
        return np.array([index.rank(fold) for index, fold in folds])

    def add(self, scores: Floats, membership: Floats | None = None) -> None:
        """Add the same rows to every fold. `scores` is folds × rows, `membership` rows × groups."""
        self.sizes = self.sizes + scores.shape[1]
        # A running sum gives the same bits however the rows were batched.
        running = np.concatenate([self.totals[:, None], scores], axis=1).cumsum(axis=1)
        self.totals = running[:, -1].copy()
        for fold, index in enumerate(self.indexes):
            index.add(scores[fold])
        if membership is not None:
            for fold, cells in enumerate(self.cells):
                cells.add(membership, scores[fold])


def e_value_of_last(bag_scores: Floats) -> Floats:
    """The last row's e-value in each whole bag; the bags are the rows of `bag_scores`."""
    bags, size = bag_scores.shape
    last = np.ascontiguousarray(bag_scores[:, -1]).reshape(bags, 1, 1)
    return _normalise(last, np.full(bags, size - 1), bag_scores[:, :-1].sum(axis=1)).ravel()


@kernel
def _normalise(scores: Floats, sizes: Ints, totals: Floats) -> Floats:
    folds, rows, labels = scores.shape
    e_values = np.empty((folds, rows, labels))
    for fold in range(folds):
        for row in range(rows):
            for label in range(labels):
                score = scores[fold, row, label]
                total = totals[fold] + score
                e_values[fold, row, label] = (sizes[fold] + 1) * score / total if total else 1.0
    return e_values
