"""One tree, grown by always splitting the leaf that gains most."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats
from epredict.compiling import inner_kernel, kernel
from epredict.learners.boosting.bins import MAX_BINS, BinnedRows, Bytes
from epredict.learners.boosting.splits import (
    GRADIENT,
    HESSIAN,
    LEAST_HESSIAN,
    Limits,
    Totals,
    best_split,
    leaf_value,
    without,
)
from epredict.learners.kernels.intrinsics import CACHE_LINE, add_to_line

Records = NDArray[Any]
Rows = NDArray[np.uint32]
# Single precision is ample for a step's direction, and halves the memory that is read.
Slopes = NDArray[np.float32]

# A tree lists its nodes as they were made. A split's right child follows its `left` one, and a
# leaf has none, shown by 0. A node's rows lie from `start` to `stop` in `Workspace.rows`.
NODE = np.dtype(
    [(name, np.int32) for name in ("column", "last_bin", "left", "start", "stop")]
    + [("value", np.float64)],
    align=True,
)
# What is known of a node only while its tree grows.
_GROWTH = np.dtype(
    [(name, np.int64) for name in ("depth", "histogram")]
    + [(name, np.float64) for name in ("gain", "gradient", "hessian")]
    + [(f"left_{name}", np.float64) for name in Totals._fields]
)
# The slopes of so many rows stay in the processor's cache while the columns pass.
_ROWS_A_PASS = 2048


class Workspace(NamedTuple):
    """Room to grow one tree after another in. `nodes` and `goes_left` hold the last one."""

    nodes: Records
    goes_left: Bools  # Nodes × bins.
    growths: Records
    histograms: Floats
    rows: Rows
    spare_rows: Rows

    @staticmethod
    def of(table: BinnedRows, limits: Limits) -> "Workspace":
        row_count = table.by_column.shape[1]
        leaves = min(limits.leaves, row_count // limits.leaf_rows + 1)
        size = leaves * int(table.starts[-1]) * 4
        # Aligned, so that no bin's totals straddle two cache lines.
        room = np.empty(size + CACHE_LINE // 8)
        aligned = room[-room.ctypes.data % CACHE_LINE // 8 :][:size]
        return Workspace(
            np.zeros(2 * leaves, NODE),
            np.zeros((2 * leaves, MAX_BINS + 1), np.bool_),
            np.zeros(2 * leaves, _GROWTH),
            aligned.reshape(leaves, -1, 4),
            np.empty(row_count, np.uint32),
            np.empty(row_count, np.uint32),
        )


@kernel
def grow_tree(
    table: BinnedRows, slopes: Slopes, offers: Bools, limits: Limits, space: Workspace
) -> tuple[int, int]:
    """Count the nodes grown, and the `offers` used.

    Each offer marks the columns that one split may choose among. `slopes` has each row's gradient
    and hessian.
    """
    nodes, growths, histograms, rows = space.nodes, space.growths, space.histograms, space.rows
    for row in range(len(rows)):
        rows[row] = row
    _add_up(table, slopes, rows, histograms[0])
    gradient = hessian = 0.0
    for bin in range(table.starts[1]):
        gradient += histograms[0, bin, GRADIENT]
        hessian += histograms[0, bin, HESSIAN]
    # A tree that finds no split changes nothing.
    _make_leaf(nodes[0], growths[0], 0, Totals(gradient, hessian, float(len(rows))), 0.0)
    growths[0]["depth"] = growths[0]["histogram"] = 0

    count, searched, offers_used = 1, 0, 0
    while True:
        for index in range(searched, count):
            node, growth = nodes[index], growths[index]
            whole = Totals(
                growth["gradient"], growth["hessian"], float(node["stop"] - node["start"])
            )
            if _may_split(node, growth, limits) and whole.hessian >= LEAST_HESSIAN:
                histogram, offered = histograms[growth["histogram"]], offers[offers_used]
                growth["gain"], node["column"], node["last_bin"], left = best_split(
                    histogram, table, offered, whole, node["value"], limits, space.goes_left[index]
                )
                growth["left_gradient"], growth["left_hessian"], growth["left_rows"] = left
                offers_used += 1
        best = 0
        for index in range(count):
            best = index if growths[index]["gain"] > growths[best]["gain"] else best
        if growths[best]["gain"] == 0:
            return count, offers_used
        _divide(table, space, best, count, limits.penalty)
        searched, count = count, count + 2
        if count == 2 * limits.leaves - 1:
            return count, offers_used

        # Only the smaller child's rows are read. The other's totals are the parent's, less those.
        left_is_smaller = (
            2 * growths[best]["left_rows"] < nodes[best]["stop"] - nodes[best]["start"]
        )
        small, large = count - 1 - left_is_smaller, count - 2 + left_is_smaller
        growths[small]["histogram"], growths[large]["histogram"] = (
            count // 2,
            growths[best]["histogram"],
        )
        if _may_split(nodes[large], growths[large], limits):
            own, others = histograms[count // 2], histograms[growths[large]["histogram"]]
            _add_up(table, slopes, rows[nodes[small]["start"] : nodes[small]["stop"]], own)
            for bin in range(len(own)):
                add_to_line(others, bin, -own[bin, 0], -own[bin, 1], -own[bin, 2])


@kernel
def add_to_training_sums(tree: Records, rows: Rows, sums: Floats) -> None:
    """For the tree just grown, whose leaves' rows are still known."""
    for node in tree:
        if not node["left"]:
            for place in range(node["start"], node["stop"]):
                sums[rows[place]] += node["value"]


@kernel
def add_to_sums(tree: Records, goes_left: Bools, by_column: Bytes, sums: Floats) -> None:
    for row in range(len(sums)):
        index = 0
        while tree[index]["left"]:
            node = tree[index]
            index = node["left"] + 1 - goes_left[index, by_column[node["column"], row]]
        sums[row] += tree[index]["value"]


@inner_kernel
def _may_split(node: Any, growth: Any, limits: Limits) -> bool:
    return bool(
        node["stop"] - node["start"] >= 2 * limits.leaf_rows and growth["depth"] < limits.depth
    )


@inner_kernel
def _make_leaf(node: Any, growth: Any, start: int, totals: Totals, value: float) -> None:
    node["start"], node["stop"] = start, start + int(totals.rows)
    node["left"], node["value"] = 0, value
    growth["gain"], growth["gradient"], growth["hessian"] = 0.0, totals.gradient, totals.hessian


@inner_kernel
def _add_up(table: BinnedRows, slopes: Slopes, rows: Rows, histogram: Floats) -> None:
    bins, starts = table.by_column, table.starts
    for bin in range(len(histogram)):
        for total in range(4):
            histogram[bin, total] = 0.0
    for first in range(0, len(rows), _ROWS_A_PASS):
        part = rows[first : first + _ROWS_A_PASS]
        # Two columns share the reading of a row's slopes. More would crowd the cache.
        for column in range(0, len(bins), 2):
            # Unsigned, so that no index is tested for counting from the end.
            one, other = np.uint64(column), np.uint64(column + 1)
            one_start, other_start = starts[one], starts[other]
            for row in part:
                gradient, hessian = slopes[row, GRADIENT], slopes[row, HESSIAN]
                add_to_line(histogram, one_start + bins[one, row], gradient, hessian, 1.0)
                if column + 1 < len(bins):
                    add_to_line(histogram, other_start + bins[other, row], gradient, hessian, 1.0)


@inner_kernel
def _divide(table: BinnedRows, space: Workspace, parent: int, left: int, penalty: float) -> None:
    """Give a node its two children, and bring the left one's rows to the front, in order."""
    node, growth, goes_left = space.nodes[parent], space.growths[parent], space.goes_left[parent]
    column, start = node["column"], int(node["start"])
    rows, spare, bins = space.rows[start : node["stop"]], space.spare_rows, table.by_column[column]
    lefts = 0
    for place in range(len(rows)):
        # Writing to both sides spares a branch that cannot be predicted.
        rows[np.uint64(lefts)] = spare[np.uint64(place - lefts)] = row = rows[place]
        lefts += goes_left[bins[row]]
    rights = rows[lefts:]
    for place in range(len(rights)):
        rights[place] = spare[place]
    if not table.has_missing[column]:
        # No row has taught where a missing value belongs, so it goes to the larger child.
        goes_left[table.starts[column + 1] - table.starts[column] - 1] = lefts > len(rights)

    totals = Totals(growth["left_gradient"], growth["left_hessian"], float(lefts))
    for child in (left, left + 1):
        _make_leaf(
            space.nodes[child], space.growths[child], start, totals, leaf_value(totals, penalty)
        )
        space.growths[child]["depth"] = growth["depth"] + 1
        whole = Totals(growth["gradient"], growth["hessian"], float(len(rows)))
        start, totals = start + lefts, without(whole, totals)
    node["left"], growth["gain"] = left, 0.0
