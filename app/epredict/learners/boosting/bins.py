"""Each column's values, sorted into a few bins. A tree can split only between bins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.kernels.evaluator import starts_of

# With one more for missing values, a bin's number fits in a byte.
MAX_BINS = 255
_MOST_ROWS_FOR_EDGES = 200_000

Bytes = NDArray[np.uint8]


class BinnedRows(NamedTuple):
    by_column: Bytes  # Each training row's bin, as columns × rows.
    starts: Ints  # Where each column's bins begin in a histogram. Its last is for missing values.
    as_sets: Bools  # These columns hold codes of categories, which have no order.
    has_missing: Bools


class Bins:
    """`code_counts` has the number of each column's codes, or 0 to treat it as a number."""

    def __init__(self, values: Floats, code_counts: Sequence[int], seed: int) -> None:
        sample: slice | Ints = slice(None)
        if len(values) > _MOST_ROWS_FOR_EDGES:
            sample = np.random.RandomState(seed).choice(len(values), _MOST_ROWS_FOR_EDGES)
        # A value belongs to the first bin whose upper edge it does not exceed.
        self.upper_edges = [
            np.append(np.arange(count - 1.0) if count else _edges(values[sample, column]), np.inf)
            for column, count in enumerate(code_counts)
        ]
        self.as_sets = np.array(code_counts) > 0
        self.missing_bins = np.array([len(edges) for edges in self.upper_edges], np.int64)

    def by_column(self, values: Floats) -> Bytes:
        bins = np.empty(values.shape[::-1], np.uint8)
        for column, edges in enumerate(self.upper_edges):
            # NaN sorts after infinity, and so lands one past the last bin.
            bins[column] = np.searchsorted(edges, values[:, column])
        return bins

    def for_training(self, values: Floats) -> BinnedRows:
        bins = self.by_column(values)
        has_missing = bins.max(axis=1) == self.missing_bins
        starts = starts_of(self.missing_bins + 1)
        return BinnedRows(bins, starts, self.as_sets, has_missing)


def _edges(column: Floats) -> Floats:
    """Halfway between neighbouring values; or, where those are too many, at even quantiles."""
    present = np.sort(column[~np.isnan(column)])
    distinct = np.unique(present)
    if len(distinct) <= MAX_BINS:
        return (distinct[:-1] + distinct[1:]) / 2
    percents = np.linspace(0, 100, MAX_BINS + 1)[1:-1]
    return np.unique(np.percentile(present, percents, method="averaged_inverted_cdf"))
