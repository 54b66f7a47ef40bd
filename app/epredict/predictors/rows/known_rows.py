"""Noticing rows and entities that a predictor was fitted on, for which no guarantee holds."""

import math
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import row_hashes
from epredict.errors import Notice
from epredict.message_format import counted

# One or two matches may always be luck.
_FEWEST_MATCHES = 3
_STANDARD_ERRORS, _SIGNIFICANT = 4, 0.01
# Fewer of the rows than this could not move a rate by much.
_LEAST_SHARE = 0.01
_REMEDY = (
    "so the results flatter it and no guarantee applies to them. Use other rows, or fit with "
    "`holdout_fraction`."
)
_SAME_FILE = Notice(
    code="training_data", detail=f"These are the rows that the predictor was fitted on, {_REMEDY}"
)


class KnownRows:
    """The sorted hashes of the training rows' features, which format 1 lacks, and entities."""

    def __init__(self, hashes: Ints, entity_keys: Floats) -> None:
        self.hashes, self.entity_keys = hashes, entity_keys
        self.nbytes = hashes.nbytes + entity_keys.nbytes
        counts = np.unique(hashes, return_counts=True)[1]
        # A new row matches a training row by luck as often as one training row matches another.
        self._chance = counts[counts > 1].sum() / max(1, len(hashes))
        self._twins = _equal_pairs(hashes)

    def notices(self, features: Floats, same_file: bool = False) -> list[Notice]:
        """Where rows often repeat, only being the very same file can give training rows away."""
        if len(self.hashes) and (count := len(features)) >= _FEWEST_MATCHES:
            # In order, each search finds the last one's path still in the cache.
            hashes = np.sort(row_hashes(features))
            matches, expected = int(_are_among(hashes, self.hashes).sum()), count * self._chance
            if self._are_many(matches, count) and self._cross_too_often(hashes):
                luck = f" (luck explains about {expected:,.0f})" if expected >= 1 else ""
                detail = (
                    f"{matches:,} of these {count:,} rows equal rows that the predictor was "
                    f"fitted on{luck}, {_REMEDY}"
                )
                return [Notice(code="training_data", detail=detail)]
        return [_SAME_FILE] if same_file else []

    def has_entities(self, keys: Floats) -> Bools:
        return _are_among(keys, self.entity_keys)

    def entity_notices(self, keys: Floats | None) -> list[Notice]:
        if keys is None or not (known := self.has_entities(keys)).any():
            return []
        detail = (
            f"The entity was in training for {counted(int(known.sum()), 'row')} of "
            f"{len(keys):,}. The guarantee is about new entities, and does not apply there."
        )
        return [Notice(code="known_entities", detail=detail)]

    def _are_many(self, matches: int, count: int) -> bool:
        expected = count * self._chance
        # The second term allows for the chance being only an estimate.
        variance = expected * (1 - self._chance) * (1 + 2 * count / len(self.hashes))
        beyond_luck = matches > expected + _STANDARD_ERRORS * math.sqrt(variance)
        return beyond_luck and matches >= max(_FEWEST_MATCHES, _LEAST_SHARE * count)

    def _cross_too_often(self, hashes: Ints) -> bool:
        """Of all pairs of equal rows, whether too many join a new row to a training row.

        Few training rows may have no twin among themselves by luck alone, and so understate how
        often rows match. Twins among the new rows then show it.
        """
        ends = [self.hashes.searchsorted(hashes, side) for side in ("left", "right")]
        crossing, within = int((ends[1] - ends[0]).sum()), self._twins + _equal_pairs(hashes)
        share = len(hashes) * len(self.hashes) / math.comb(len(hashes) + len(self.hashes), 2)
        # Chernoff's bound on the binomial tail.
        pairs = crossing + within
        surprise = crossing * math.log(crossing / pairs / share)
        surprise += within and within * math.log(within / pairs / (1 - share))
        return crossing > share * pairs and surprise > -math.log(_SIGNIFICANT)


def _equal_pairs(hashes: Ints) -> int:
    counts = np.unique(hashes, return_counts=True)[1]
    return int((counts * (counts - 1)).sum()) // 2


def _are_among(values: Any, ordered: Any) -> Bools:
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    return np.asarray(ordered[ordered.searchsorted(values) % len(ordered)] == values)
