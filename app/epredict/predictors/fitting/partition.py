"""The one place that decides which rows are held out, train, validate or calibrate.

It deals out entities, and without an entity column each row is one.
"""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import row_hashes
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import entity_numbers

_VALIDATION_SHARE = 0.1
# How many times larger or smaller than was asked a holdout may be.
_NEAR_ENOUGH = 1.5


class Shuffle(NamedTuple):
    """Entities in a random order, and within each its rows in a random order."""

    rows: Ints
    # For each of `rows`, its entity's place in the order: 0, 0, 1, 2, 2, …
    places: Ints

    @property
    def entity_count(self) -> int:
        return int(self.places[-1]) + 1

    @property
    def is_first(self) -> Bools:
        """Marks one row of each entity, drawn at random."""
        return np.diff(self.places, prepend=-1) > 0


class Holdout(NamedTuple):
    rows: Ints
    # With both entities and times: the rows that can neither be fitted on nor reported on.
    unused: Ints
    # Whether tied times kept the cut far from the share that was asked for.
    is_coarse: bool


class Fold(NamedTuple):
    """With no model to train, `training` is the rows set aside. A bag is `calibration`."""

    training: Ints
    calibration: Ints
    seed: int
    training_places: Ints

    @property
    def validating(self) -> Bools:
        """Which training rows a learner may keep back, to stop early on."""
        distinct, numbers = np.unique(self.training_places, return_inverse=True)
        count = len(distinct)
        chosen = np.random.default_rng(self.seed).permutation(count) < _VALIDATION_SHARE * count
        return np.asarray(chosen[numbers] & (count > 1))


def shuffled(batch: Batch, rows: Ints, seed: int) -> tuple[Shuffle, bytes]:
    """A uniform shuffle of these rows that ignores their order, and the digest that seeded it.

    The seed alone would cut a file sorted by label at the same places every time, which breaks
    validity just as stratifying would.
    """
    hashes = row_hashes(batch.matrix, batch.true_labels.keys)[rows]
    if batch.entities is not None:
        hashes ^= row_hashes(batch.entities[rows, None])
    order = np.argsort(hashes, kind="stable")
    digest = blake2b(b"%d " % seed + hashes[order].astype("<i8").tobytes(), digest_size=32).digest()
    generator = np.random.default_rng(int.from_bytes(digest))
    rows = generator.permutation(rows[order])
    if batch.entities is None:
        return Shuffle(rows, np.arange(len(rows))), digest
    # A shuffle of their own, since among the rows an entity with many would tend to come first.
    numbers = entity_numbers(batch.entities[rows])
    places = generator.permutation(int(numbers.max()) + 1)[numbers]
    order = np.argsort(places, kind="stable")
    return Shuffle(rows[order], places[order]), digest


def held_out(batch: Batch, rows: Ints, plan: Plan, times: Floats | None) -> Holdout:
    """With `times`, the latest rows of the entities that began last."""
    rows, places = shuffle = shuffled(batch, rows, plan.seed)[0]
    count = share_of(shuffle.entity_count, plan.holdout_fraction)
    if times is None:
        return Holdout(rows[places < count], rows[:0], False)
    times = np.where(np.isnan(times[rows]), -np.inf, times[rows])
    is_late, is_coarse = _latest(times, plan.holdout_fraction)
    if not plan.has_entities:
        return Holdout(rows[is_late], rows[:0], is_coarse)
    first_times = np.minimum.reduceat(times, np.flatnonzero(shuffle.is_first))
    is_new = np.isin(places, np.argsort(-first_times, kind="stable")[:count])
    # Where all rows have one time, nothing is later than anything else.
    is_late = is_late if times.min() < times.max() else is_new
    # Late rows of the other entities would show the learner the future, and so hide drift.
    return Holdout(rows[is_new & is_late], rows[is_new != is_late], is_coarse)


def _latest(times: Floats, fraction: float) -> tuple[Bools, bool]:
    """Marks about that share of the rows, and says whether ties put it far off."""
    order, wanted = np.argsort(-times, kind="stable"), share_of(len(times), fraction)
    # A cut among equal times would train on rows as late as those held out, and hide drift.
    cuts = 1 + np.flatnonzero(times[order][1:] != times[order][:-1])
    count = int(cuts[np.abs(cuts - wanted).argmin()]) if len(cuts) else wanted
    is_late = np.zeros(len(times), np.bool_)
    is_late[order[:count]] = True
    return is_late, not len(cuts) or not wanted / _NEAR_ENOUGH <= count <= wanted * _NEAR_ENOUGH


def fold_of(shuffle: Shuffle, plan: Plan, index: int, kept: Bools | None = None) -> Fold:
    """All the rows of an entity train, but only one calibrates: they are not exchangeable.

    With `label_shares`, only the rows that are `kept` calibrate.
    """
    rows, places = shuffle
    if plan.folds:
        calibrates = places % plan.folds == index
    elif plan.calibration_fraction:
        calibrates = places < share_of(shuffle.entity_count, plan.calibration_fraction)
    else:
        calibrates = places >= plan.rows_set_aside(shuffle.entity_count)
    seed = int(np.random.SeedSequence([plan.seed, index]).generate_state(1)[0])
    chosen = calibrates & shuffle.is_first & (True if kept is None else kept)
    return Fold(rows[~calibrates], rows[chosen], seed, places[~calibrates])


def with_teaching(fold: Fold, teaching: Shuffle) -> Fold:
    """Mixed in at random, since a learner divides its rows by their places."""
    places = np.concatenate([teaching.places, fold.training_places + teaching.entity_count])
    places = np.random.default_rng([fold.seed, 1]).permutation(int(places.max()) + 1)[places]
    order = np.argsort(places, kind="stable")
    rows = np.concatenate([teaching.rows, fold.training])[order]
    return fold._replace(training=rows, training_places=places[order])


def share_of(row_count: int, fraction: float) -> int:
    """That fraction of the rows, leaving at least one on each side unless it is zero."""
    return min(max(1, round(fraction * row_count)), row_count - 1) if fraction else 0
