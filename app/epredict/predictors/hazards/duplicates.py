"""Copies of rows, which put a row's twin on both sides of a split.

Rows that repeat by luck, as with a few coarse columns, do no harm: new rows repeat them too.
"""

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import row_hashes
from epredict.errors import Notice
from epredict.predictors.fitting.partition import Shuffle
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels

# Fewer repeats than these could not move an error rate by much.
_LEAST_SHARE, _FEWEST_REPEATED = 0.02, 8
_ROWS_TRIED = 100
_STANDARD_ERRORS = 2.5


def duplicate_notices(
    features: Floats, labels: Labels, keys: Floats, shuffle: Shuffle, plan: Plan
) -> list[Notice]:
    """`keys` are equal for equal rows. Copies within one entity stay together, and so are fine."""
    rows = shuffle.rows
    if plan.entity_column is not None:
        pairs = row_hashes(np.column_stack([keys[rows], shuffle.places.astype(np.float64)]))
        rows = rows[np.unique(pairs, return_index=True)[1]]
    _, firsts, counts = np.unique(keys[rows], return_index=True, return_counts=True)
    repeats, distinct = len(rows) - len(counts), rows[firsts]
    if repeats < _LEAST_SHARE * len(rows) or (counts > 1).sum() < _FEWEST_REPEATED:
        return []
    if not (_are_too_even(counts) or _stand_alone(features, labels, distinct, counts > 1)):
        return []
    remedy = "Remove the copies" + ", or set `duplicates_as_one`" * (
        plan.entity_column is None and not plan.is_gaussian
    )
    detail = (
        f"{repeats:,} of the {len(rows):,} rows to fit on repeat another in every feature and the "
        "label, and luck does not seem to explain that. A copy is tested against its own twin, so "
        f"the report flatters the predictor and new rows get no guarantee. {remedy}."
    )
    return [Notice(code="duplicate_rows", detail=detail)]


def _are_too_even(counts: Ints) -> bool:
    """Whether many rows come just k times, as in a file that was written twice.

    For independent draws from any source at all, with f(k) the rows that come k times, the
    expected f(k)² is at most f(k − 1)·f(k + 1)·(k + 1)/k.
    """
    # The square root of a count has a standard error of about a half.
    roots, slack = np.sqrt(np.append(np.bincount(counts), 0)), _STANDARD_ERRORS / 2
    low, high, k = np.maximum(roots - slack, 0), roots + slack, np.arange(2, len(roots) - 1)
    return bool((low[k] ** 2 > high[k - 1] * high[k + 1] * np.sqrt((k + 1) / k)).any())


def _stand_alone(features: Floats, labels: Labels, distinct: Ints, is_repeated: Bools) -> bool:
    """Whether most repeated rows have no near twin, which differs in only one column.

    Luck that matches every column matches all but one much more often.
    """

    def hashes_of(place: int) -> Ints:
        column = features[distinct, place] if place >= 0 else labels.keys[distinct]
        return row_hashes(np.column_stack([np.full(len(column), float(place)), column]))

    places, tried = range(-1, features.shape[1]), np.flatnonzero(is_repeated)[:_ROWS_TRIED]
    # Combined so that any one column can be taken out again.
    whole, is_near = np.zeros(len(distinct), np.int64), np.zeros(len(tried), np.bool_)
    for place in places:
        whole ^= hashes_of(place)
    for place in places:
        others = np.sort(rest := whole ^ hashes_of(place))
        is_near |= others.searchsorted(rest[tried], "right") - others.searchsorted(rest[tried]) > 1
        if 3 * is_near.sum() > len(tried):
            return False
    return True
