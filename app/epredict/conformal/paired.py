"""Whether one predictor's figure differs from another's on the same rows, by more than luck."""

from typing import NamedTuple

import numpy as np

from epredict.arrays import Floats, Ints

CONFIDENCE = 0.95


class Ratio(NamedTuple):
    """The sum of `tops` over that of `bottoms`, with an entry for each row. A mean is one too."""

    tops: Floats
    bottoms: Floats

    @property
    def value(self) -> float:
        return float(self.tops.sum() / self.bottoms.sum())


def paired_interval(
    one: Ratio, other: Ratio, entities: Ints, of_counts: bool
) -> tuple[float, float] | None:
    """For the first less the second, from how much each entity moves that difference.

    It is Student's interval, and so approximate. None where there is too little to go on.
    """
    from scipy.special import stdtrit

    count, totals = int(entities.max()) + 1, (one.bottoms.sum(), other.bottoms.sum())
    if count < 2 or not all(totals):
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        first, second = (
            (own.tops - own.value * own.bottoms) / own.bottoms.sum() for own in (one, other)
        )
        variance = np.square(np.bincount(entities, first - second)).sum() * count / (count - 1)
    # As if each had won one more row. Otherwise a few rows that all go one way would seem sure.
    variance += sum(1 / total**2 for total in totals) if of_counts else 0
    margin = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2) * np.sqrt(variance))
    difference = one.value - other.value
    return (difference - margin, difference + margin) if np.isfinite(margin) else None


def chance_of_so_many(share: Ratio, rate: float, worth: float) -> float:
    """That of at least this share of bad rows, if their true rate is the given one.

    Each row counts as `worth` of a row.
    """
    from scipy.special import betainc

    bad, total = worth * float(share.tops.sum()), worth * float(share.bottoms.sum())
    return float(betainc(bad, total - bad + 1, rate)) if bad else 1.0
