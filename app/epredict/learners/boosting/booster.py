"""Rounds of trees, each a step down the loss; and the trees in their stored form."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.boosting.bins import BinnedRows, Bins, Bytes
from epredict.learners.boosting.growing import (
    NODE,
    Records,
    Slopes,
    Workspace,
    add_to_sums,
    add_to_training_sums,
    grow_tree,
)
from epredict.learners.boosting.losses import Loss
from epredict.learners.boosting.splits import Limits
from epredict.learners.kernels.evaluator import starts_of
from epredict.learners.kernels.trees import Nodes

# It stops after `_PATIENCE` rounds in which the validating rows' loss has all but stopped falling.
_PATIENCE, _LEAST_PROGRESS = 10, 1e-7


class Settings(NamedTuple):
    """scikit-learn's names, with its meanings."""

    max_iter: int
    learning_rate: float
    max_leaf_nodes: int
    max_depth: int | None
    min_samples_leaf: int
    l2_regularization: float
    max_features: float


class _Tree(NamedTuple):
    nodes: Records
    left_bits: Bytes  # A bit for each node and bin, lowest first.

    def add_to(self, sums: Floats, by_column: Bytes) -> None:
        goes_left = np.unpackbits(self.left_bits, axis=1, bitorder="little").view(np.bool_)
        add_to_sums(self.nodes, goes_left, by_column, sums)


class Booster:
    """Learns the first `cut` rows. Any later ones tell it when to stop."""

    def __init__(
        self,
        settings: Settings,
        loss: Loss,
        values: Floats,
        code_counts: Sequence[int],
        targets: Any,
        cut: int,
        seed: int,
    ) -> None:
        if not values[:cut].size:
            # The kernels check no bounds.
            raise ValueError("Boosting needs at least one row and one column.")
        # Drawn as scikit-learn draws them, so that the two can be compared on any seed.
        bin_seed, column_seed = np.random.RandomState(seed).randint(2**32 - 1, size=2, dtype="u8")
        self._bins = Bins(values[:cut], code_counts, int(bin_seed))
        self.baseline = loss.baseline(targets[:cut])
        self._trees: list[_Tree] = []
        grower = _Grower(settings, self._bins.for_training(values[:cut]), int(column_seed))
        sums, validating_sums = self._start(cut), self._start(len(values) - cut)
        validating = self._bins.by_column(values[cut:])
        slopes, losses = np.empty((*sums.shape, 2), np.float32), []
        for _ in range(settings.max_iter):
            if validating.size:
                losses.append(loss.mean(validating_sums, targets[cut:]))
                if _has_stalled(losses):
                    break
            slopes[..., 0], slopes[..., 1] = loss.slopes(sums, targets[:cut])
            for output in range(len(sums)):
                self._trees.append(tree := grower.grow(slopes[output], sums[output]))
                tree.add_to(validating_sums[output], validating)

    def sums(self, values: Floats) -> Floats:
        """Outputs × rows, by way of the rows' bins, and so a check on the stored form."""
        sums, bins = self._start(len(values)), self._bins.by_column(values)
        for place, tree in enumerate(self._trees):
            tree.add_to(sums[place % len(sums)], bins)
        return sums

    def nodes(self, labels: Ints) -> Nodes:
        """`labels` has the label that each output adds to. A threshold may be infinite."""
        sizes = np.array([len(tree.nodes) for tree in self._trees])
        owners = np.repeat(np.arange(len(sizes)), sizes)
        # Joining the bytes spares NumPy from comparing the record types of every tree.
        made = np.frombuffer(b"".join(tree.nodes.data for tree in self._trees), NODE)
        # A left child's rows start with its parent's, and it was made later: so this is preorder.
        order = np.lexsort((made["start"], owners))
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        nodes, bits = made[order], np.concatenate([tree.left_bits for tree in self._trees])[order]
        leaf, bins = nodes["left"] == 0, self._bins
        columns = np.where(leaf, 0, nodes["column"])
        rights = places[starts_of(sizes)[owners] + nodes["left"] + ~leaf]
        by_set, missing = ~leaf & bins.as_sets[columns], bins.missing_bins[columns]
        by_number = ~leaf & ~by_set
        edges = starts_of(bins.missing_bins)[columns] + nodes["last_bin"] * by_number
        return Nodes(
            tree_sizes=sizes,
            columns=np.where(leaf, -1, columns),
            thresholds=np.where(by_number, np.concatenate(bins.upper_edges)[edges], 0.0),
            missing_left=~leaf & (bits[np.arange(len(bits)), missing // 8] >> missing % 8 & 1 == 1),
            right_steps=np.where(leaf, 0, rights - np.arange(len(nodes))),
            by_set=by_set,
            left_sets=bits[by_set].view("<u4"),
            term_counts=leaf,
            term_labels=labels[owners[leaf] % len(labels)],
            term_values=nodes["value"][leaf],
        )

    def _start(self, row_count: int) -> Floats:
        return np.repeat(self.baseline[:, None], row_count, axis=1)


class _Grower:
    def __init__(self, settings: Settings, table: BinnedRows, seed: int) -> None:
        leaves, column_count = settings.max_leaf_nodes, len(table.by_column)
        depth, penalty = settings.max_depth or leaves, float(settings.l2_regularization)
        self._limits = Limits(leaves, depth, settings.min_samples_leaf, penalty)
        self._table, self._rate = table, settings.learning_rate
        self._space = Workspace.of(table, self._limits)
        self._random = np.random.default_rng(seed)
        share = np.arange(column_count) < math.ceil(settings.max_features * column_count)
        self._unshuffled = np.tile(share, (len(self._space.nodes), 1))
        self._offers: Bools = self._unshuffled[:0]

    def grow(self, slopes: Slopes, sums: Floats) -> _Tree:
        """Grow a tree, and add its step to the training rows' `sums`."""
        # Each search for a split is offered a fresh random share of the columns.
        fresh = self._random.permuted(self._unshuffled[len(self._offers) :], axis=1)
        offers, space = np.concatenate([self._offers, fresh]), self._space
        count, used = grow_tree(self._table, slopes, offers, self._limits, space)
        self._offers, nodes = offers[used:], space.nodes[:count].copy()
        nodes["value"] *= self._rate
        add_to_training_sums(nodes, space.rows, sums)
        return _Tree(nodes, np.packbits(space.goes_left[:count], axis=1, bitorder="little"))


def _has_stalled(losses: list[float]) -> bool:
    if len(losses) <= _PATIENCE:
        return False
    return not min(losses[-_PATIENCE:]) < losses[-_PATIENCE - 1] - _LEAST_PROGRESS
