"""The one place that decides which rows are held out, train, validate or calibrate."""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from epredict.arrays import Bools, Ints
from epredict.conformal import row_hashes
from epredict.learners import BagLearner
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch

_VALIDATION_SHARE = 0.1


class Fold(NamedTuple):
    """A full predictor's `training` rows are those set aside, and its bag is `calibration`."""

    training: Ints
    calibration: Ints
    seed: int

    @property
    def validating(self) -> Bools:
        """Which training rows a learner may keep back, to stop early on."""
        count = len(self.training)
        return np.random.default_rng(self.seed).permutation(count) < _VALIDATION_SHARE * count


def shuffled(batch: Batch, rows: Ints, seed: int) -> tuple[Ints, bytes]:
    """A uniform shuffle of these rows that ignores their order, and the digest that seeded it.

    The seed alone would cut a file sorted by label at the same places every time, which breaks
    validity just as stratifying would.
    """
    hashes = row_hashes(batch.matrix, batch.true_labels.keys)[rows]
    order = np.argsort(hashes, kind="stable")
    digest = blake2b(b"%d " % seed + hashes[order].astype("<i8").tobytes(), digest_size=32).digest()
    return np.random.default_rng(int.from_bytes(digest)).permutation(rows[order]), digest


def held_out(batch: Batch, rows: Ints, plan: Plan) -> Ints:
    return shuffled(batch, rows, plan.seed)[0][: share_of(len(rows), plan.holdout_fraction)]


def fold_of(rows: Ints, plan: Plan, index: int) -> Fold:
    """`rows` are shuffled already."""
    places, traits = np.arange(len(rows)), plan.traits
    if isinstance(traits, BagLearner):
        calibrates = places >= traits.rows_set_aside(len(rows))
    elif plan.folds:
        calibrates = places % plan.folds == index
    elif plan.calibration_fraction:
        calibrates = places < share_of(len(rows), plan.calibration_fraction)
    else:
        calibrates = np.ones(len(rows), np.bool_)
    seed = int(np.random.SeedSequence([plan.seed, index]).generate_state(1)[0])
    return Fold(rows[~calibrates], rows[calibrates], seed)


def share_of(row_count: int, fraction: float) -> int:
    """That fraction of the rows, leaving at least one on each side unless it is zero."""
    return min(max(1, round(fraction * row_count)), row_count - 1) if fraction else 0
