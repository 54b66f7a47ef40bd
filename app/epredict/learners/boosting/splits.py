"""The best way to split a leaf, found from its histogram.

A histogram has a line for every bin of every column. The line holds the totals of the leaf's rows
in that bin: their gradients, their hessians, their number, and a zero as padding, so that one
vector instruction adds to all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.boosting.bins import BinnedRows

GRADIENT, HESSIAN, ROWS = range(3)
# With less curvature than this, a leaf's value would be mostly noise.
LEAST_HESSIAN = 1e-3
# A category that weighs less than so many average rows is not told apart, and goes right.
_LEAST_CATEGORY_ROWS = 10.0
_CATEGORY_PENALTY = 10.0


class Limits(NamedTuple):
    leaves: int
    depth: int
    leaf_rows: int
    penalty: float


class Totals(NamedTuple):
    gradient: float
    hessian: float
    rows: float


class Split(NamedTuple):
    gain: float  # Zero if no split helps.
    column: int
    last_bin: int  # Of a number, the highest bin that goes left.
    left: Totals


@inner_kernel
def leaf_value(totals: Totals, penalty: float) -> float:
    """Newton's step. The tiny term keeps it finite where there is no penalty."""
    return -totals.gradient / (totals.hessian + penalty + 1e-15)


@kernel
def without(whole: Totals, part: Totals) -> Totals:
    return Totals(
        whole.gradient - part.gradient, whole.hessian - part.hessian, whole.rows - part.rows
    )


@inner_kernel
def best_split(
    histogram: Floats,
    table: BinnedRows,
    offered: Bools,
    whole: Totals,
    value: float,
    limits: Limits,
    goes_left: NDArray[np.bool_],
) -> Split:
    """Among the `offered` columns, for a leaf with this `value`. Marks its bins in `goes_left`.

    A column's bins are put in order, and a run from either end is parted from the rest.
    """
    # The change in loss that the leaf's own value brings, which a split has to beat.
    best, loss = Split(0.0, -1, 0, whole), whole.gradient * value
    order, effects = np.empty(len(goes_left), np.int64), np.empty(len(goes_left))
    for column in range(len(offered)):
        if not offered[column]:
            continue
        start, missing = table.starts[column], table.starts[column + 1] - 1
        as_set = table.as_sets[column]
        if as_set:
            count = _order_by_effect(histogram, start, missing + 1, whole, order, effects)
            from_low = (count + 1) // 2 if count > 1 else 0
            from_high = from_low - 1
        else:
            count = _order_by_value(histogram, start, missing, order)
            # Missing values stay with the rest, so without them both ends give the same splits.
            from_low, from_high = count, count - 1 if histogram[missing, ROWS] else 0
        for step in range(1, -2, -2):
            first, longest = (0, from_low) if step > 0 else (count - 1, from_high)
            gain, length, run = _best_run(
                histogram, order, first, step, longest, whole, loss, limits
            )
            if gain <= best.gain:
                continue
            last_bin = order[first + step * (length - 1)] - start - (step < 0)
            for bin in range(len(goes_left)):
                goes_left[bin] = not as_set and bin <= last_bin
            if as_set:
                for place in range(length):
                    goes_left[order[first + step * place] - start] = True
            elif step < 0:
                goes_left[missing - start], run = True, without(whole, run)
            best = Split(gain, column, last_bin, run)
    return best


@inner_kernel
def _order_by_value(histogram: Floats, start: int, stop: int, order: Ints) -> int:
    """List the bins that hold rows, and count them."""
    count = 0
    for bin in range(start, stop):
        order[np.uint64(count)] = bin
        count += histogram[np.uint64(bin), ROWS] > 0
    return count


@inner_kernel
def _order_by_effect(
    histogram: Floats, start: int, stop: int, whole: Totals, order: Ints, effects: Floats
) -> int:
    """List the categories that are common enough by their mean gradient, and count them."""
    count, rows_per_hessian = 0, whole.rows / whole.hessian
    for bin in range(start, stop):
        hessian = histogram[bin, HESSIAN]
        if hessian * rows_per_hessian >= _LEAST_CATEGORY_ROWS:
            effect, place = histogram[bin, GRADIENT] / (hessian + _CATEGORY_PENALTY), count
            while place and effects[place - 1] >= effect:
                order[place], effects[place] = order[place - 1], effects[place - 1]
                place -= 1
            order[place], effects[place] = bin, effect
            count += 1
    return count


@inner_kernel
def _best_run(
    histogram: Floats,
    order: Ints,
    first: int,
    step: int,
    longest: int,
    whole: Totals,
    loss: float,
    limits: Limits,
) -> tuple[float, int, Totals]:
    """The gain, length and totals of the best run of bins from `order[first]` on."""
    run = Totals(0.0, 0.0, 0.0)
    best = 0.0, 0, run
    for taken in range(longest):
        bin = np.uint64(order[np.uint64(first + step * taken)])
        run = Totals(
            run.gradient + histogram[bin, GRADIENT],
            run.hessian + histogram[bin, HESSIAN],
            run.rows + histogram[bin, ROWS],
        )
        rest = without(whole, run)
        if rest.rows < limits.leaf_rows or rest.hessian < LEAST_HESSIAN:
            break
        if run.rows >= limits.leaf_rows and run.hessian >= LEAST_HESSIAN:
            gain = loss - run.gradient * leaf_value(run, limits.penalty)
            gain -= rest.gradient * leaf_value(rest, limits.penalty)
            if gain > best[0]:
                best = gain, taken + 1, run
    return best
