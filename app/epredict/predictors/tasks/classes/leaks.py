"""Whether one feature alone gives the class."""

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.predictors.rows.batch import Labels
from epredict.predictors.tasks.findings import Suspects

# With fewer rows outside the commonest class, luck can match a column to the labels.
_ENOUGH_OTHERS = 10


def leaks(labels: Labels, suspects: Suspects) -> list[list[int]]:
    counts, rows = np.bincount(labels.encoded), len(labels.encoded)
    outside_commonest = rows - counts.max()
    if outside_commonest < _ENOUGH_OTHERS or rows < 5 * np.count_nonzero(counts):
        return []
    allowed = min(0.02 * rows, 0.1 * outside_commonest)
    by_time = min((_errors_alone(c, labels.encoded, True) for c in suspects.clocks), default=rows)
    errors = (
        _errors_alone(values, labels.encoded, kind in ("number", "date"))
        for values, kind in zip(suspects.values.T, suspects.kinds, strict=True)
    )
    # Where the class changes only with time, so do many innocent numbers. A category need not.
    return [
        [place]
        for place, (count, kind) in enumerate(zip(errors, suspects.kinds, strict=True))
        if count <= allowed and (kind == "category" or 2 * count < by_time)
    ]


def _errors_alone(values: Floats, labels: Ints, is_ordered: bool) -> int:
    """About how many labels this one feature gets wrong: by its values, or by ranges of them."""
    codes, errors = np.unique(values, return_inverse=True)[1], len(labels)
    distinct, width = int(codes.max()) + 1, int(labels.max()) + 1
    # Values that seldom recur would fit any labels.
    if 5 * distinct <= len(labels):
        counts = np.bincount(codes * width + labels, minlength=distinct * width)
        errors -= int(counts.reshape(distinct, width).max(axis=1).sum())
    if is_ordered:
        changes = np.count_nonzero(np.diff(labels[np.argsort(codes, kind="stable")]))
        errors = min(errors, int(changes) - (len(np.unique(labels)) - 1))
    return errors
