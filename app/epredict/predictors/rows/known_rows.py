"""Noticing rows that a predictor was fitted on, for which no guarantee holds."""

import math

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import row_hashes
from epredict.errors import Notice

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
    """The sorted hashes of the training rows' features. Format 1 predictors have none."""

    def __init__(self, hashes: Ints) -> None:
        self.hashes = hashes
        counts = np.unique(hashes, return_counts=True)[1]
        # A new row matches a training row by luck as often as one training row matches another.
        self._chance = counts[counts > 1].sum() / max(1, len(hashes))

    def notices(self, features: Floats, same_file: bool = False) -> list[Notice]:
        """Where rows often repeat, only being the very same file can give training rows away."""
        count, known = len(features), len(self.hashes)
        if known and count >= _FEWEST_MATCHES:
            hashes = row_hashes(features)
            matches = int((self.hashes[self.hashes.searchsorted(hashes) % known] == hashes).sum())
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
