"""Tabulate, for each bundle of trees and each bin, the leaves that the bin leaves possible."""

import math
from collections.abc import Sequence

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import kernel
from epredict.learners.encoding.categories import Codebook, encode_column
from epredict.learners.kernels.evaluator import starts_of
from epredict.learners.kernels.intrinsics import CACHE_LINE, LANES
from epredict.learners.kernels.trees.bins import Bins
from epredict.learners.kernels.trees.nodes import Indexes, Nodes, Words, in_set

MAX_LEAVES = 32
IDLE = -1  # A lane with no tree.
ALL_LEAVES = 2**MAX_LEAVES - 1


def table_bytes(nodes: Nodes, bins: Bins, bundles: int) -> int:
    """An upper bound on the size of what `tabulate` returns."""
    return 4 * (bundles * len(bins.members) + LANES * _most_mask_rows(nodes, bins, bundles))


def tabulate(
    nodes: Nodes, bins: Bins, codebooks: Sequence[Codebook], tree_folds: Ints, bundles: Ints
) -> tuple[Words, Words]:
    """bundles x bins of row numbers, and the rows of masks that they point to."""
    mask_rows = np.empty((len(bundles), len(bins.members)), np.uint32)
    masks = _aligned_rows(_most_mask_rows(nodes, bins, len(bundles)))
    masks[0], used = ALL_LEAVES, 1
    column_bins = np.zeros((len(codebooks[0]), 2), np.int64)
    column_bins[bins.features[:, 0]] = bins.features[:, 2:]
    cells = np.array([_encode_members(bins, codebook) for codebook in codebooks])
    set_indexes = np.where(nodes.by_set, np.cumsum(nodes.by_set) - 1, -1)
    splits = nodes.columns, nodes.thresholds, nodes.missing_left, set_indexes, nodes.left_sets
    roots, left_leaves = starts_of(nodes.tree_sizes), _left_leaves(nodes)
    by_bin = np.empty((len(bins.members), LANES), np.uint32)
    for trees, rows in zip(bundles, mask_rows, strict=True):
        by_bin.fill(ALL_LEAVES)
        _rule_out(by_bin, trees, tree_folds, roots, column_bins, cells, left_leaves, *splits)
        used = _append_distinct(by_bin, rows, masks, used)
    trimmed = _aligned_rows(used)
    trimmed[:] = masks[:used]
    return mask_rows, trimmed


def _most_mask_rows(nodes: Nodes, bins: Bins, bundles: int) -> int:
    """Masks change only at a threshold, at a key, and at either end of a feature."""
    _, keyed, first, last = bins.features.T
    changes = bundles * int((2 + keyed * (last - first)).sum()) + len(nodes.columns) // 2
    return 1 + min(changes, bundles * len(bins.members))


def _aligned_rows(count: int) -> Words:
    """A row that straddled cache lines would cost half as much again to read."""
    room = np.empty(count * LANES + CACHE_LINE // 4, np.uint32)
    skip = -room.ctypes.data % CACHE_LINE // 4
    return room[skip : skip + count * LANES].reshape(count, LANES)


def _encode_members(bins: Bins, codebook: Codebook) -> Floats:
    cells = bins.members.copy()
    for column, _, first, last in bins.features:
        if (keys := codebook[column]) is not None:
            cells[first:last] = encode_column(keys, cells[first:last])
    return cells


def _left_leaves(nodes: Nodes) -> Words:
    """For each split, the bits of the leaves under its left child."""
    leaves_before = starts_of(nodes.columns < 0)
    in_earlier_trees = np.repeat(leaves_before[starts_of(nodes.tree_sizes)[:-1]], nodes.tree_sizes)
    first = leaves_before[:-1] - in_earlier_trees
    stop = leaves_before[np.arange(len(first)) + nodes.right_steps] - in_earlier_trees
    bits: Words = ((1 << stop) - (1 << first)).astype(np.uint32)
    return bits


@kernel
def _rule_out(
    by_bin: Words,
    trees: Ints,
    tree_folds: Ints,
    roots: Ints,
    column_bins: Ints,
    cells: Floats,
    left_leaves: Words,
    columns: Indexes,
    thresholds: Floats,
    missing_left: Bools,
    set_indexes: Ints,
    left_sets: Words,
) -> None:
    for lane, tree in enumerate(trees):
        if tree == IDLE:
            continue
        for node in range(roots[tree], roots[tree + 1]):
            if columns[node] < 0:
                continue
            for index in range(column_bins[columns[node], 0], column_bins[columns[node], 1] + 1):
                cell = cells[tree_folds[tree], index]
                if math.isnan(cell):
                    left = missing_left[node]
                elif set_indexes[node] >= 0:
                    left = in_set(left_sets, set_indexes[node], int(cell))
                else:
                    left = cell <= thresholds[node]
                if not left:
                    by_bin[index, lane] &= ~left_leaves[node]


@kernel
def _append_distinct(by_bin: Words, rows: Words, masks: Words, used: int) -> int:
    """Point each bin at the row that rules out nothing, at the latest row, or at a new one."""
    for index in range(len(by_bin)):
        rules_out, is_new = False, False
        for lane in range(LANES):
            rules_out |= by_bin[index, lane] != ALL_LEAVES
            is_new |= by_bin[index, lane] != masks[used - 1, lane]
        if rules_out and is_new:
            for lane in range(LANES):
                masks[used, lane] = by_bin[index, lane]
            used += 1
        rows[index] = used - 1 if rules_out else 0
    return used
