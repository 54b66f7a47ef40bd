"""Checking that stored nodes are whole trees, whose every index points where it may."""

from collections.abc import Sequence

import numpy as np

from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoding.categories import check_codebook
from epredict.learners.interface import StoredModel
from epredict.learners.kernels.evaluator import starts_of
from epredict.learners.kernels.trees.nodes import DTYPES, SET_WORDS, Nodes


def check_trees(models: Sequence[StoredModel], shape: ModelShape) -> None:
    logits = models[0]["logits"]
    for model in models:
        require(isinstance(logits, bool) and model["logits"] is logits, "the folds differ in kind")
        checked_array(model, "baseline", np.float64, (shape.label_count,), low=-np.inf)
        check_codebook(model["codebook"], shape.categorical)
        nodes = _checked_arrays(model["nodes"], shape)
        _check_preorder(nodes)
        leaf = nodes.columns < 0
        require(not nodes.term_counts[~leaf].any(), "a split has terms")
        require(not logits or (nodes.term_counts[leaf] == 1).all(), "a leaf has not one logit")
        for column in np.unique(nodes.columns[nodes.by_set]).tolist():
            keys = model["codebook"][column] if column >= 0 else None
            require(keys is not None and len(keys) <= 32 * SET_WORDS, "a set cannot hold its codes")


def _checked_arrays(stored: StoredModel, shape: ModelShape) -> Nodes:
    def array(name: str, length: int | None, *limits: float) -> np.ndarray:
        width = (SET_WORDS,) if name == "left_sets" else ()
        return checked_array(stored, name, DTYPES[name], (length, *width), *limits)

    columns = array("columns", None, -1, len(shape.categorical) - 1)
    count = len(columns)
    by_set, term_counts = array("by_set", count), array("term_counts", count, 0, shape.label_count)
    terms = int(term_counts.sum())
    return Nodes(
        tree_sizes=array("tree_sizes", None, 1, count),
        columns=columns,
        thresholds=array("thresholds", count),
        missing_left=array("missing_left", count),
        right_steps=array("right_steps", count, 0, count),
        by_set=by_set,
        left_sets=array("left_sets", int(by_set.sum())),
        term_counts=term_counts,
        term_labels=array("term_labels", terms, 0, shape.label_count - 1),
        term_values=array("term_values", terms),
    )


def _check_preorder(nodes: Nodes) -> None:
    """Count the subtrees still owed before each node: a split adds one, and a leaf pays one.

    A tree ends when that first falls below its start, and a split's right child is the next node
    at which the count is the split's own.
    """
    count, sizes, split = len(nodes.columns), nodes.tree_sizes, nodes.columns >= 0
    require(sizes.sum() == count, "the trees' sizes do not add up")
    owed, trees = starts_of(np.where(split, 1, -1)), np.arange(len(sizes) + 1)
    whole = (owed[starts_of(sizes)] == -trees).all()
    require(whole and (owed[:-1] >= -np.repeat(trees[:-1], sizes)).all(), "a tree is not whole")
    order, steps = np.argsort(owed[:-1], kind="stable"), np.zeros(count, np.int64)
    steps[order[:-1]] = np.diff(order)
    require((nodes.right_steps == steps * split).all(), "a split points past its subtree")
