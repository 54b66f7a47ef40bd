"""Many rows that join a calibration set one after another, worked out all at once."""

from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats
from epredict.conformal.calibration import Calibration, normalise
from epredict.conformal.groups import GroupCells
from epredict.conformal.ranks import TIE, Ranks, count_earlier


@dataclass
class GrowingCalibration(Calibration):
    """Each row meets the calibration set with the rows before it added.

    `joining` holds the rows' scores at their true labels, as folds × rows, and with groups
    `joining_membership` is rows × groups. The results have the same bits as if the rows had been
    added singly.
    """

    joining: Floats = field(kw_only=True)
    joining_membership: Floats | None = field(kw_only=True)

    @classmethod
    def after(
        cls, start: Calibration, joining: Floats, membership: Floats | None = None
    ) -> "GrowingCalibration":
        return cls(**vars(start), joining=joining, joining_membership=membership)

    def e_values(self, scores: Floats, membership: Floats | None = None) -> Floats:
        if membership is not None and (joins := self.joining_membership) is not None:
            folds = zip(
                self.cells,
                self.score_transform(scores),
                self.score_transform(self.joining),
                strict=True,
            )
            return np.array(
                [cells.e_values_in_turn(own, membership, new, joins) for cells, own, new in folds]
            )
        sizes = self.sizes[:, None] + np.arange(scores.shape[1])
        totals = self.running_totals(self.score_transform(self.joining))[:, :-1]
        each_alone = self.score_transform(scores).reshape(sizes.size, 1, -1)
        return normalise(each_alone, sizes.ravel(), totals.ravel()).reshape(scores.shape)

    def ranks(self, scores: Floats, membership: Floats | None = None) -> Ranks:
        if membership is not None and (joins := self.joining_membership) is not None:
            return self._ranks_in_cells(scores, membership, joins)
        places = np.empty(scores.shape, np.int64)
        for own, fold, [index], joining in zip(
            places, scores, self.indexes, self.joining, strict=True
        ):
            # In ascending order, each search of a long index finds most of its path in the cache.
            order = fold.argsort(axis=None)
            own.flat[order] = index.rank(fold.flat[order])
            own += count_earlier(joining, fold * (1 - TIE))
        return Ranks(places, self.sizes[:, None, None] + np.arange(scores.shape[1])[:, None])

    def _ranks_in_cells(self, scores: Floats, membership: Floats, joins: Floats) -> Ranks:
        (places, sizes), new_cells = super().ranks(scores, membership), GroupCells()
        joined = new_cells.add(joins, np.zeros(len(joins)))
        asked = new_cells.find(membership.reshape(-1, joins.shape[1])).reshape(scores.shape[1:])
        came_earlier = np.tri(len(joins), k=-1, dtype=np.bool_)
        for label, cells in enumerate(asked.T):
            rivals = came_earlier & (cells[:, None] == joined)
            sizes[..., label] += rivals.sum(axis=1)
            for own, fold, joining in zip(places, scores, self.joining, strict=True):
                own[:, label] += (rivals & (joining >= fold[:, label, None] * (1 - TIE))).sum(
                    axis=1
                )
        return Ranks(places, sizes)
