"""The stored form of trees, and the nodes of all folds joined for evaluation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import inner_kernel
from epredict.learners.encoding.categories import Codebook
from epredict.learners.interface import StoredModel
from epredict.learners.kernels.evaluator import starts_of

SET_WORDS = 8

Indexes = NDArray[np.signedinteger[Any]]
Words = NDArray[np.uint32]


class Nodes(NamedTuple):
    """Trees end to end, each in preorder: a split's left child is the next node."""

    tree_sizes: Ints
    columns: Indexes  # -1 marks a leaf.
    thresholds: Floats  # A number or a code goes left if it is at most this.
    missing_left: Bools
    right_steps: Indexes  # How far ahead the right child is.
    by_set: Bools  # These splits send left the codes in their row of `left_sets` instead.
    left_sets: Words  # 256 bits for each such split, lowest first.
    term_counts: Indexes  # A leaf adds this many terms to the labels' sums; a split has none.
    term_labels: Indexes
    term_values: Floats


DTYPES: dict[str, type[np.generic]] = {
    "tree_sizes": np.int64,
    "columns": np.int32,
    "thresholds": np.float64,
    "missing_left": np.bool_,
    "right_steps": np.int32,
    "by_set": np.bool_,
    "left_sets": np.uint32,
    "term_counts": np.int32,
    "term_labels": np.int32,
    "term_values": np.float64,
}
NO_SETS = np.empty((0, SET_WORDS), np.uint32)
NO_TREES = Nodes._make(NO_SETS if name == "left_sets" else np.empty(0) for name in Nodes._fields)


def export_trees(
    nodes: Nodes | None, codebook: Codebook, baseline: Floats, *, logits: bool
) -> StoredModel:
    """The labels' sums start at `baseline`, and end as logits or else as weights."""
    parts = (nodes or NO_TREES)._asdict().items()
    plain = {name: np.ascontiguousarray(part, DTYPES[name]) for name, part in parts}
    return {"nodes": plain, "codebook": codebook, "baseline": baseline, "logits": logits}


def join_folds(models: Sequence[StoredModel]) -> tuple[Nodes, Ints]:
    """The nodes of all folds end to end, and where each fold's trees start."""
    parts: list[Any] = [
        np.concatenate([model["nodes"][name] for model in models]) for name in Nodes._fields
    ]
    return Nodes(*parts), starts_of([len(model["nodes"]["tree_sizes"]) for model in models])


@inner_kernel
def in_set(sets: Words, index: int, code: int) -> bool:
    return bool((sets[index, code >> 5] >> (code & 31)) & 1)
