"""Many rows that join a calibration set one after another, worked out all at once."""

from dataclasses import dataclass, field

import numpy as np

from epredict.arrays import Floats
from epredict.conformal.calibration import Calibration, normalise
from epredict.conformal.ranks import TIE, Ranks, count_earlier


@dataclass
class GrowingCalibration(Calibration):
    """Each row meets the calibration set with the rows before it added. It takes no groups.

    `joining` holds the rows' scores at their true labels, as folds × rows. The results have the
    same bits as if the rows had been added singly.
    """

    joining: Floats = field(kw_only=True)

    @classmethod
    def after(cls, start: Calibration, joining: Floats) -> "GrowingCalibration":
        return cls(**vars(start), joining=joining)

    def e_values(self, scores: Floats, membership: Floats | None = None) -> Floats:
        sizes = self.sizes[:, None] + np.arange(scores.shape[1])
        totals = self.running_totals(self.stretch(self.joining))[:, :-1]
        each_alone = self.stretch(scores).reshape(sizes.size, 1, -1)
        return normalise(each_alone, sizes.ravel(), totals.ravel()).reshape(scores.shape)

    def ranks(self, scores: Floats, membership: Floats | None = None) -> Ranks:
        places = np.empty(scores.shape, np.int64)
        for own, fold, [index], joining in zip(
            places, scores, self.indexes, self.joining, strict=True
        ):
            # In ascending order, each search of a long index finds most of its path in the cache.
            order = fold.argsort(axis=None)
            own.flat[order] = index.rank(fold.flat[order])
            own += count_earlier(joining, fold * (1 - TIE))
        return Ranks(places, self.sizes[:, None, None] + np.arange(scores.shape[1])[:, None])
