"""Evaluate small boosted trees by table look-ups, after QuickScorer (Lucchese and others, 2015).

A tree's mask has a bit for each leaf. Every split at which a row would go right rules out the
leaves on its left, and the lowest bit that survives is the row's leaf. What a feature rules out
depends only on its bin, so it is tabulated: a row then costs one AND for each feature and each
bundle of 32 trees, however deep they are, with missing values and categories at no extra cost.
"""

from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.interface import Evaluator, StoredModel
from epredict.learners.kernels.evaluator import CompiledEvaluator, starts_of, to_probabilities
from epredict.learners.kernels.intrinsics import (
    LANES,
    all_ones,
    and_row,
    prefetch_row,
    store_lowest_bits,
)
from epredict.learners.kernels.trees.bins import fill_bins, find_bins
from epredict.learners.kernels.trees.mask_tables import IDLE, MAX_LEAVES, table_bytes, tabulate
from epredict.learners.kernels.trees.nodes import Nodes, Words, join_folds

BLOCK_ROWS = 1024
FEW_ROWS = 8
RUN = 4  # So many neighbouring lanes add to one sum, which stays in a register meanwhile.
# Beyond these a walk is as fast, or the tables are not worth their memory.
MAX_FEATURES = 512
MAX_BYTES = 256 * 2**20


def load_masks(models: Sequence[StoredModel]) -> Evaluator | None:
    """None if the trees do not suit. Trees that give logits must each serve one label."""
    largest = max(model["nodes"]["tree_sizes"].max(initial=0) for model in models)
    if not models[0]["logits"] or largest >= 2 * MAX_LEAVES:
        return None
    nodes, fold_trees = join_folds(models)
    codebooks = [model["codebook"] for model in models]
    baselines = np.array([model["baseline"] for model in models])
    folds, labels = baselines.shape
    tree_folds = np.repeat(np.arange(folds), np.diff(fold_trees))
    leaf_counts = (nodes.tree_sizes + 1) // 2
    tree_sums = tree_folds * labels + nodes.term_labels[starts_of(leaf_counts)[:-1]]
    bins, bundles = find_bins(nodes, codebooks), _bundle(tree_sums)
    if len(bins.features) > MAX_FEATURES or table_bytes(nodes, bins, len(bundles)) > MAX_BYTES:
        return None
    layout = (
        *bins,
        *tabulate(nodes, bins, codebooks, tree_folds, bundles),
        _leaf_table(nodes, leaf_counts)[bundles.ravel()].ravel(),
        np.append(tree_sums, 0)[bundles.ravel()[::RUN]].astype(np.uint32),
        baselines.ravel(),
    )
    columns = len(codebooks[0])
    return CompiledEvaluator(_evaluate, layout, folds=folds, columns=columns, labels=labels)


def _bundle(tree_sums: Ints) -> Ints:
    """bundles x lanes of tree numbers. Each sum's trees keep their order, and fill whole runs."""
    trees, counts = np.argsort(tree_sums, kind="stable"), np.bincount(tree_sums)
    runs = np.insert(trees, np.repeat(np.cumsum(counts), -counts % RUN), IDLE).reshape(-1, RUN)
    # Neighbouring sums take turns, so that one addition need not wait for the last.
    sums = tree_sums[runs[:, 0]]
    turns = np.arange(len(runs)) - np.searchsorted(sums, sums)
    lanes = runs[np.lexsort((turns, sums // (LANES // RUN)))].ravel()
    # Even with no trees there is a bundle, so that warming up reaches every kernel.
    idle = -len(lanes) % LANES if len(lanes) else LANES
    return np.append(lanes, np.full(idle, IDLE)).reshape(-1, LANES)


def _leaf_table(nodes: Nodes, leaf_counts: Ints) -> Floats:
    """Each tree's leaf values, and a last row of zeros for idle lanes."""
    values = np.zeros((len(leaf_counts) + 1, MAX_LEAVES))
    values[:-1][np.arange(MAX_LEAVES) < leaf_counts[:, None]] = nodes.term_values
    return values


@kernel
def _evaluate(
    matrix: Floats,
    out: Floats,
    features: Ints,
    members: Floats,
    mask_rows: Words,
    masks: Words,
    leaf_values: Floats,
    run_sums: Words,
    baselines: Floats,
) -> None:
    folds, _, labels = out.shape
    block = min(len(matrix), BLOCK_ROWS)
    bins, sums = np.empty((block, len(features)), np.uint32), np.empty((block, len(baselines)))
    for first_row in range(0, len(matrix), BLOCK_ROWS):
        rows = min(len(matrix) - first_row, BLOCK_ROWS)
        fill_bins(matrix[first_row : first_row + rows], features, members, bins)
        for row in range(rows):
            for index in range(len(baselines)):
                sums[row, index] = baselines[index]
        if rows <= FEW_ROWS:
            _add_row_by_row(bins[:rows], mask_rows, masks, leaf_values, run_sums, sums)
        else:
            _add_bundle_by_bundle(bins[:rows], mask_rows, masks, leaf_values, run_sums, sums)
        for fold in range(folds):
            for row in range(rows):
                for label in range(labels):
                    out[fold, first_row + row, label] = sums[row, fold * labels + label]
    # With a plain True, Numba would compile a copy of it for that one value.
    to_probabilities(out, np.bool_(True))


@inner_kernel
def _add_row_by_row(
    bins: Words, mask_rows: Words, masks: Words, leaf_values: Floats, run_sums: Words, sums: Floats
) -> None:
    """Nearly every read misses the cache. In separate passes, many misses overlap."""
    bundles, features = len(mask_rows), bins.shape[1]
    needed, leaves = np.empty((bundles, features), np.uint32), np.empty((bundles, LANES), np.uint32)
    for row in range(len(bins)):
        for bundle in range(bundles):
            for feature in range(features):
                needed[bundle, feature] = mask_rows[bundle, bins[row, feature]]
        for bundle in range(bundles):
            alive = all_ones()
            for feature in range(features):
                alive = and_row(alive, masks, needed[bundle, feature])
            store_lowest_bits(alive, leaves, bundle)
        for bundle in range(bundles):
            _add_leaves(leaves, bundle, leaf_values, run_sums, bundle, sums, row)


@inner_kernel
def _add_bundle_by_bundle(
    bins: Words, mask_rows: Words, masks: Words, leaf_values: Floats, run_sums: Words, sums: Floats
) -> None:
    """A bundle's masks stay in the cache for all rows, while the next bundle's are fetched."""
    leaves = np.empty((len(bins), LANES), np.uint32)
    fetched = 0
    for bundle in range(len(mask_rows)):
        wanted = fetched
        for index in range(mask_rows.shape[1]):
            wanted = max(wanted, mask_rows[min(bundle + 1, len(mask_rows) - 1), index])
        share = min((wanted - fetched) // len(bins) + 1, bins.shape[1])
        for row in range(len(bins)):
            for ahead in range(fetched + row * share, min(fetched + (row + 1) * share, wanted)):
                prefetch_row(masks, ahead)
            alive = all_ones()
            for feature in range(bins.shape[1]):
                alive = and_row(alive, masks, mask_rows[bundle, bins[row, feature]])
            store_lowest_bits(alive, leaves, row)
        fetched = wanted
        for row in range(len(bins)):
            _add_leaves(leaves, row, leaf_values, run_sums, bundle, sums, row)


@inner_kernel
def _add_leaves(
    leaves: Words, at: int, values: Floats, run_sums: Words, bundle: int, sums: Floats, row: int
) -> None:
    for lane in range(0, LANES, RUN):
        first = bundle * LANES + lane
        target = run_sums[np.uint64(first // RUN)]
        total = sums[np.uint64(row), target]
        for step in range(RUN):
            leaf = leaves[np.uint64(at), np.uint64(lane + step)]
            total += values[np.uint64((first + step) * MAX_LEAVES + leaf)]
        sums[np.uint64(row), target] = total
