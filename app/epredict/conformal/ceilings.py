"""The most evidence that there can be against a label: the e-value of the greatest score."""

from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.calibration import Calibration
from epredict.conformal.folds import FoldWeights
from epredict.conformal.groups import padded
from epredict.conformal.ranks import Ranks
from epredict.conformal.sets import conformal_set

# With many groups solving is costly, so a group whose estimate is far over the bar keeps that.
_MANY_GROUPS, _FAR_OVER = 16, 2.0
_CELLS_TRIED = 16


@dataclass(frozen=True)
class Ceiling:
    """`greatest` holds each fold's greatest possible score."""

    calibration: Calibration
    greatest: Floats
    weights: FoldWeights
    group_count: int
    _last: dict[float, Floats] = field(default_factory=dict, init=False)

    def e_values(self, bar: float) -> Floats:
        """The ceiling for anyone, then within each group. A search ends on reaching a bar."""
        # A caller asks about one bar several times running.
        if (ceilings := self._last.get(bar)) is None:
            self._last.clear()
            ceilings = self._last[bar] = self._e_values(bar)
        return ceilings

    def _e_values(self, bar: float) -> Floats:
        if not self.calibration.cells:
            return self.weights.mean(
                self.calibration.e_values(self.greatest[:, None, None])
            ).ravel()
        ceilings, sizes = self._as_if_disjoint(1 + self.group_count)
        far_over = ceilings >= (_FAR_OVER * bar if self.group_count > _MANY_GROUPS else np.inf)
        # An e-value never passes its group's size, which settles the small groups.
        doubtful = np.flatnonzero(~far_over & (sizes > bar))
        for cells_tried in (1, _CELLS_TRIED):
            if len(doubtful):
                ceilings[doubtful] = self._solved(doubtful, cells_tried, len(ceilings))
                doubtful = doubtful[ceilings[doubtful] < bar]
        ceilings[0] = ceilings.max()
        return ceilings

    def ranks_can_exclude(
        self, epsilon: float, is_random: bool, cells: Floats | None = None
    ) -> Bools:
        """Whether a conformal rule can leave a label out, on its luckiest draw.

        With groups there is an answer for each of the `cells`, given as rows of memberships.
        """
        sizes, count = self.calibration.sizes[:, None, None], 1 if cells is None else len(cells)
        ranks = Ranks(np.ones_like(sizes), sizes)
        if self.calibration.indexes:
            scores = np.tile(self.greatest[:, None, None], (1, count, 1))
            ranks = self.calibration.ranks(scores, None if cells is None else cells[:, None])
        draws = np.full(count, 2.0**-53) if is_random else None
        return ~conformal_set(ranks, self.weights.exact, epsilon, draws).ravel()

    def _as_if_disjoint(self, width: int) -> tuple[Floats, Floats]:
        """Each group's ceiling if it overlapped no other, and its size with the new row.

        A fuzzy group is measured in rows of its greatest weight.
        """
        ceilings, sizes = np.zeros(width), np.zeros(width)
        greatest = self.calibration.score_transform(self.greatest)
        folds = zip(self.calibration.cells, greatest, self.weights.shares, strict=True)
        for cells, score, share in folds:
            heaviest = cells.patterns.max(axis=0)
            kappa = padded(cells.patterns / np.where(heaviest, heaviest, 1), (0, width))
            size = cells.counts @ kappa + 1
            ceilings += share * size * score / (cells.sums @ kappa + score)
            sizes += share * size
        return ceilings, sizes

    def _solved(self, groups: Ints, cells_tried: int, width: int) -> Floats:
        """For each of these groups, the greatest exact e-value among its fullest cells."""
        folds = self.calibration.cells
        patterns = np.concatenate([padded(cells.patterns, (0, width)) for cells in folds])
        patterns = patterns[np.argsort(-np.concatenate([cells.counts for cells in folds]))]
        heaviest = (patterns == patterns.max(axis=0)).T[groups]
        # Each fold may list the same cell.
        count = 1 + (cells_tried - 1) * len(folds)
        chosen = np.concatenate([np.flatnonzero(inside)[:count] for inside in heaviest])
        tried = np.unique(patterns[chosen], axis=0)
        scores = np.tile(self.greatest[:, None, None], (1, len(tried), 1))
        e_values = self.weights.mean(self.calibration.e_values(scores, tried[:, None]))
        return np.asarray((e_values * (tried[:, groups] > 0)).max(axis=0))
