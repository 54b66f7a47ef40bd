"""Evaluate trees of any size by walking several in step, so that no branch waits on a guess."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.checks import LARGEST
from epredict.learners.encoding.categories import code_of, pack_codebooks
from epredict.learners.interface import Evaluator, StoredModel
from epredict.learners.kernels.evaluator import CompiledEvaluator, starts_of, to_probabilities
from epredict.learners.kernels.intrinsics import pick
from epredict.learners.kernels.trees.nodes import Indexes, Nodes, Words, in_set, join_folds

TREES_IN_STEP = 8
BLOCK_ROWS = 512

# A row holds each cell twice: `slot` picks the copy in which a missing value is below every
# threshold, or the one in which it is above. A split by set has the slot's complement, and its
# set's index as the threshold. A leaf always steps right, by nothing.
STEP = np.dtype([("threshold", "f8"), ("slot", "i4"), ("right", "u4")], align=True)


def load_walk(models: Sequence[StoredModel]) -> Evaluator:
    nodes, fold_trees = join_folds(models)
    baselines = np.array([model["baseline"] for model in models])
    layout = (
        *pack_codebooks([model["codebook"] for model in models]),
        fold_trees,
        starts_of(nodes.tree_sizes),
        _steps(nodes),
        nodes.left_sets,
        starts_of(nodes.term_counts).astype(np.uint32),
        nodes.term_labels,
        nodes.term_values,
        baselines,
        models[0]["logits"],
    )
    folds, labels = baselines.shape
    columns = len(models[0]["codebook"])
    return CompiledEvaluator(_evaluate, layout, folds=folds, columns=columns, labels=labels)


def _steps(nodes: Nodes) -> NDArray[np.void]:
    leaf = nodes.columns < 0
    steps = np.empty(len(leaf), STEP)
    steps["threshold"] = np.where(leaf, -np.inf, nodes.thresholds)
    steps["slot"] = np.where(leaf, 1, 2 * nodes.columns + ~nodes.missing_left)
    steps["right"] = np.where(leaf, 0, nodes.right_steps)
    steps["threshold"][nodes.by_set] = np.arange(len(nodes.left_sets))
    steps["slot"][nodes.by_set] = ~steps["slot"][nodes.by_set]
    return steps


@kernel
def _evaluate(
    matrix: Floats,
    out: Floats,
    keys: Floats,
    key_spans: Ints,
    fold_trees: Ints,
    roots: Ints,
    steps: Any,
    left_sets: Words,
    term_starts: Words,
    term_labels: Indexes,
    term_values: Floats,
    baselines: Floats,
    logits: bool,
) -> None:
    slots = np.empty((min(len(matrix), BLOCK_ROWS), 2 * matrix.shape[1]))
    at = np.empty(TREES_IN_STEP, np.uint32)
    for fold in range(len(out)):
        last_tree = fold_trees[fold + 1] - 1
        for first_row in range(0, len(matrix), BLOCK_ROWS):
            rows = min(len(matrix) - first_row, BLOCK_ROWS)
            _fill_slots(matrix[first_row : first_row + rows], keys, key_spans[fold], slots)
            sums = out[fold, first_row:]
            for row in range(rows):
                for label in range(out.shape[2]):
                    sums[row, label] = baselines[fold, label]
            for tree in range(fold_trees[fold], last_tree + 1, TREES_IN_STEP):
                for row in range(rows):
                    for lane in range(TREES_IN_STEP):
                        at[lane] = roots[min(tree + lane, last_tree)]
                    _descend(steps, left_sets, slots, row, at)
                    for lane in range(min(TREES_IN_STEP, last_tree + 1 - tree)):
                        for term in range(term_starts[at[lane]], term_starts[at[lane] + 1]):
                            sums[row, term_labels[term]] += term_values[term]
    to_probabilities(out, logits)


@inner_kernel
def _fill_slots(matrix: Floats, keys: Floats, key_spans: Ints, slots: Floats) -> None:
    for row in range(len(matrix)):
        for column in range(matrix.shape[1]):
            cell = code_of(keys, key_spans[column, 0], key_spans[column, 1], matrix[row, column])
            missing, bounded = math.isnan(cell), min(max(cell, -LARGEST), LARGEST)
            slots[row, 2 * column] = -math.inf if missing else bounded
            slots[row, 2 * column + 1] = math.inf if missing else bounded


@inner_kernel
def _descend(steps: Any, left_sets: Words, slots: Floats, row: int, at: Words) -> None:
    moved = 1
    while moved:
        moved = 0
        for lane in range(TREES_IN_STEP):
            step = steps[at[lane]]
            if step.slot >= 0:
                right = slots[np.uint64(row), np.uint32(step.slot)] > step.threshold
            else:
                code = slots[row, ~step.slot]
                if math.isinf(code):
                    right = code > 0
                else:
                    right = not in_set(left_sets, int(step.threshold), int(code))
            at[lane] += pick(right, step.right, 1)
            moved |= step.right
