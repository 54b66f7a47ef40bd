"""Noticing rows and entities that a predictor was fitted on, for which no guarantee holds."""

import math
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import row_hashes
from epredict.errors import Notice
from epredict.phrases import counted

# One or two matches may always be luck.
_FEWEST_MATCHES = 3
_STANDARD_ERRORS = 4
_REMEDY = (
    "so the results flatter it and no guarantee applies. Use other rows, or fit with "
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

    def notices(self, features: Floats, same_file: bool = False) -> list[Notice]:
        """Where rows often repeat, only being the very same file can give training rows away."""
        count, known = len(features), len(self.hashes)
        if known and count >= _FEWEST_MATCHES:
            matches = int(_are_among(row_hashes(features), self.hashes).sum())
            expected = count * self._chance
            # The second term allows for the chance being only an estimate.
            variance = expected * (1 - self._chance) * (1 + 2 * count / known)
            if matches >= _FEWEST_MATCHES and (
                matches > expected + _STANDARD_ERRORS * math.sqrt(variance)
            ):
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


def _are_among(values: Any, ordered: Any) -> Bools:
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    return np.asarray(ordered[ordered.searchsorted(values) % len(ordered)] == values)
