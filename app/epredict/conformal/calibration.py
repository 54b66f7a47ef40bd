"""The calibration scores of every fold. Split is one fold, and a session adds rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel
from epredict.conformal.groups import GroupCells
from epredict.conformal.ranks import RankIndex, Ranks, exact
from epredict.conformal.scored_rows import ScoredRows

ScoreTransform = Callable[[Floats], Floats]


def untransformed(scores: Floats) -> Floats:
    return scores


@dataclass
class Calibration:
    """`cells` are needed only with groups, and `indexes` only to count ranks.

    Each fold has an index for each of its cells, or just one if there are no groups. Scores are
    ranked as they come, and summed after a rising `score_transform`, whose rounding could make
    ties.
    """

    sizes: Ints
    totals: Floats
    indexes: list[list[RankIndex]] = field(default_factory=list)
    cells: list[GroupCells] = field(default_factory=list)
    score_transform: ScoreTransform = untransformed

    @classmethod
    def of(
        cls,
        fold_scores: list[Floats],
        cells: Sequence[GroupCells] = (),
        cell_of_row: Sequence[Ints] = (),
        score_transform: ScoreTransform = untransformed,
    ) -> "Calibration":
        """With groups, ranks can be counted only if each fold gives the `cell_of_row`."""
        ordered = [np.sort(np.asarray(scores, dtype=np.float64)) for scores in fold_scores]
        indexes = [] if cells else [[RankIndex(scores)] for scores in ordered]
        for scores, own in zip(fold_scores, cell_of_row, strict=False):
            indexes.append([RankIndex(np.sort(scores[rows])) for _, rows in _by_cell(own)])
        return cls(
            sizes=np.array([len(scores) for scores in ordered], dtype=np.int64),
            totals=np.array([score_transform(scores).sum() for scores in ordered]),
            indexes=indexes,
            cells=list(cells),
            score_transform=score_transform,
        )

    def e_values(self, scores: Floats, membership: Floats | None = None) -> Floats:
        """Each fold's e-values. With groups, `membership` is rows × labels × groups."""
        scores = self.score_transform(scores)
        if membership is None:
            return normalise(scores, self.sizes, self.totals)
        tests = membership.reshape(-1, membership.shape[-1])
        folds = zip(self.cells, scores, strict=True)
        solved = [cells.e_values(fold.ravel(), tests) for cells, fold in folds]
        return np.array(solved).reshape(scores.shape)

    def ranks(self, scores: Floats, membership: Floats | None = None) -> Ranks:
        if membership is None:
            folds = zip(self.indexes, scores, strict=True)
            places = np.array([index.rank(fold) for [index], fold in folds])
            return Ranks(places, self.sizes[:, None, None])
        tests, flat = membership.reshape(-1, membership.shape[-1]), scores.reshape(len(scores), -1)
        places, sizes = np.ones(flat.shape, np.int64), np.zeros(flat.shape, np.int64)
        for fold, (cells, indexes) in enumerate(zip(self.cells, self.indexes, strict=True)):
            for cell, at in _by_cell(cells.find(tests)):
                places[fold, at] = indexes[cell].rank(flat[fold, at])
                sizes[fold, at] = len(indexes[cell])
        return Ranks(places.reshape(scores.shape), sizes.reshape(scores.shape))

    def cutoffs(self, epsilon: float, membership: Floats | None = None) -> tuple[Floats, Ints]:
        """The score above which a fold rejects at ε, and the size of the cell that it ranks in.

        Both are folds × rows, for `membership` of rows × 1 × groups, and otherwise folds × 1.
        """
        level, shape = (
            exact(epsilon),
            (len(self.sizes), 1 if membership is None else len(membership)),
        )
        scores, sizes = np.full(shape, np.inf), np.zeros(shape, np.int64)
        for fold, indexes in enumerate(self.indexes):
            cells: Iterable[tuple[int, Ints | int]] = [(0, 0)]
            if membership is not None:
                cells = _by_cell(self.cells[fold].find(membership[:, 0]))
            for cell, rows in cells:
                sizes[fold, rows] = size = len(indexes[cell])
                k = (size + 1) * level.numerator // level.denominator
                scores[fold, rows] = indexes[cell].largest(k)
        return scores, sizes

    def running_totals(self, transformed: Floats) -> Floats:
        """Before and after each row. Summed in turn, they are the same however rows are batched."""
        return np.concatenate([self.totals[:, None], transformed], axis=1).cumsum(axis=1)

    def add(self, rows: ScoredRows) -> None:
        """Add the same rows to every fold."""
        scores, transformed = rows.scores, self.score_transform(rows.scores)
        self.sizes = self.sizes + scores.shape[1]
        self.totals = self.running_totals(transformed)[:, -1].copy()
        if rows.patterns is None:
            for [index], own in zip(self.indexes, scores, strict=False):
                index.add(own)
            return
        joined = [
            cells.add(rows.patterns, own, rows.pattern_of_row)
            for cells, own in zip(self.cells, transformed, strict=True)
        ]
        for indexes, cell_of_row, own in zip(self.indexes, joined, scores, strict=False):
            for cell, members in _by_cell(cell_of_row):
                if cell == len(indexes):
                    indexes.append(RankIndex(np.empty(0)))
                indexes[cell].add(own[members])


def _by_cell(cell_of_row: Ints) -> Iterator[tuple[int, Ints]]:
    """Each cell in ascending order, with its rows. Rows of no cell, marked -1, are left out."""
    order = np.argsort(cell_of_row, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(cell_of_row[order])) + 1):
        if (cell := int(cell_of_row[rows[0]])) >= 0:
            yield cell, rows


def e_value_of_last(bag_scores: Floats) -> Floats:
    """The last row's e-value in each whole bag; the bags are the rows of `bag_scores`."""
    bags, size = bag_scores.shape
    last = np.ascontiguousarray(bag_scores[:, -1]).reshape(bags, 1, 1)
    return normalise(last, np.full(bags, size - 1), bag_scores[:, :-1].sum(axis=1)).ravel()


@kernel
def normalise(scores: Floats, sizes: Ints, totals: Floats) -> Floats:
    folds, rows, labels = scores.shape
    e_values = np.empty((folds, rows, labels))
    for fold in range(folds):
        for row in range(rows):
            for label in range(labels):
                score = scores[fold, row, label]
                total = totals[fold] + score
                e_values[fold, row, label] = (sizes[fold] + 1) * score / total if total else 1.0
    return e_values
