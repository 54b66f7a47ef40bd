"""Evaluate small boosted trees by table look-ups, after QuickScorer (Lucchese and others, 2015).

A tree's mask has a bit for each leaf. Every split at which a row would go right rules out the
leaves on its left, and the lowest bit that survives is the row's leaf. What a feature rules out
depends only on its bin, so it is tabulated: a row then costs one AND for each feature and each
bundle of 32 trees, however deep they are, with missing values and categories at no extra cost.
"""

from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats, Ints, kernel
from epredict.learners.compiled import CompiledEvaluator, starts_of, to_probabilities
from epredict.learners.interface import Evaluator, Model
from epredict.learners.trees.bins import fill_bins, find_bins
from epredict.learners.trees.lanes import LANES, all_ones, and_row, store_lowest_bits
from epredict.learners.trees.mask_tables import MAX_LEAVES, table_bytes, tabulate
from epredict.learners.trees.nodes import Nodes, Words, join_folds

BLOCK_ROWS = 1024
# Beyond these a walk is as fast, or the tables are not worth their memory.
MAX_FEATURES = 512
MAX_TABLE_BYTES = 256 * 2**20


def load_masks(models: Sequence[Model]) -> Evaluator | None:
    """None if the trees do not suit. Trees that give logits must each serve one label."""
    if not models[0]["logits"]:
        return None
    nodes, fold_trees = join_folds(models)
    if nodes.tree_sizes.max(initial=0) >= 2 * MAX_LEAVES:
        return None
    codebooks = [model["codebook"] for model in models]
    bins = find_bins(nodes, codebooks)
    if len(bins.features) > MAX_FEATURES or table_bytes(nodes, bins) > MAX_TABLE_BYTES:
        return None
    baselines = np.array([model["baseline"] for model in models])
    folds, labels = baselines.shape
    tree_folds = np.repeat(np.arange(folds), np.diff(fold_trees))
    # Folds take turns, so that neighbouring additions never wait for each other.
    order = np.argsort(np.arange(len(tree_folds)) - fold_trees[tree_folds], kind="stable")
    layout = (
        *bins,
        *tabulate(nodes, bins, codebooks, tree_folds, order),
        *_leaf_tables(nodes, tree_folds * labels, order, spare_sum=baselines.size),
        baselines.ravel(),
    )
    columns = len(codebooks[0])
    return CompiledEvaluator(_evaluate, layout, folds=folds, columns=columns, labels=labels)


def _leaf_tables(
    nodes: Nodes, first_sums: Ints, order: Ints, spare_sum: int
) -> tuple[Floats, Words]:
    """Each tree's leaf values, and the sum that it adds to. Idle lanes add to a spare sum."""
    leaf_counts = (nodes.tree_sizes + 1) // 2
    values = np.zeros((len(order), MAX_LEAVES))
    values[np.arange(MAX_LEAVES) < leaf_counts[:, None]] = nodes.term_values
    sums = first_sums + nodes.term_labels[starts_of(leaf_counts)[:-1]]
    idle = -len(order) % LANES
    return (
        np.pad(values[order], ((0, idle), (0, 0))).ravel(),
        np.append(sums[order], np.full(idle, spare_sum)).astype(np.uint32),
    )


@kernel
def _evaluate(
    matrix: Floats,
    out: Floats,
    features: Ints,
    members: Floats,
    mask_rows: Words,
    masks: Words,
    leaf_values: Floats,
    tree_sums: Words,
    baselines: Floats,
) -> None:
    folds, _, labels = out.shape
    block = min(len(matrix), BLOCK_ROWS)
    bins, sums = np.empty((block, len(features)), np.uint32), np.empty((block, len(baselines) + 1))
    for first_row in range(0, len(matrix), BLOCK_ROWS):
        rows = min(len(matrix) - first_row, BLOCK_ROWS)
        fill_bins(matrix[first_row : first_row + rows], features, members, bins)
        for row in range(rows):
            sums[row, len(baselines)] = 0.0
            for index in range(len(baselines)):
                sums[row, index] = baselines[index]
        _add_trees(bins[:rows], mask_rows, masks, leaf_values, tree_sums, sums)
        for fold in range(folds):
            for row in range(rows):
                for label in range(labels):
                    out[fold, first_row + row, label] = sums[row, fold * labels + label]
    to_probabilities(out, np.bool_(True))


@kernel
def _add_trees(
    bins: Words, mask_rows: Words, masks: Words, leaf_values: Floats, tree_sums: Words, sums: Floats
) -> None:
    leaves = np.empty(LANES, np.uint32)
    for bundle in range(len(mask_rows)):
        for row in range(len(bins)):
            alive = all_ones()
            for feature in range(bins.shape[1]):
                alive = and_row(alive, masks, mask_rows[bundle, bins[row, feature]])
            store_lowest_bits(alive, leaves)
            for lane in range(LANES):
                tree = bundle * LANES + lane
                leaf = np.uint64(tree * MAX_LEAVES + leaves[lane])
                sums[row, tree_sums[np.uint64(tree)]] += leaf_values[leaf]
