"""Histogram gradient boosting, with missing values and categories handled natively."""

from typing import Any

import numpy as np
from pydantic import Field

from epredict.arrays import Floats, Ints
from epredict.learners.checks import LARGEST
from epredict.learners.encoding.categories import Codebook, apply_codebook, learn_codebook
from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.evaluator import starts_of
from epredict.learners.kernels.trees import Nodes, export_trees, trees_learner
from epredict.learners.training_rows import TrainingRows

MAX_BINS = 255
VALUE_LIMIT = 1e300  # Midpoints of larger values could overflow.
MAX_ROWS_WITHOUT_EARLY_STOPPING = 10_000
# scikit-learn splits on no category with under ten rows in a node, so scarce ones act as numbers.
MIN_ROWS_FOR_SETS = 20


class GradientBoostingParams(Params):
    """Settings of `gradient_boosting`."""

    max_iter: int = Field(
        100, ge=1, le=2000, description="Boosting rounds. Above 10,000 rows it may stop sooner."
    )
    learning_rate: float = Field(0.1, gt=0, le=1, description="The weight of each round.")
    max_leaf_nodes: int = Field(
        31, ge=2, le=256, description="The most leaves in a tree. Up to 32 predicts fastest."
    )
    max_depth: int | None = Field(None, ge=1, le=64, description="The greatest depth of a tree.")
    min_samples_leaf: int | None = Field(
        None,
        ge=1,
        le=100_000,
        description="The fewest rows in a leaf. By default 20, or fewer on under 400 rows.",
    )
    l2_regularization: float = Field(1.0, ge=0, le=1e6, description="The penalty on leaf values.")
    max_features: float = Field(
        0.6, gt=0, le=1, description="The share of features that each split chooses among."
    )


def train(params: GradientBoostingParams, training: TrainingRows, **options: Any) -> Trained:
    """`options` are further settings of scikit-learn's booster."""
    cut = len(training.rows)
    if cut > MAX_ROWS_WITHOUT_EARLY_STOPPING:
        training, cut = training.with_validation_last()
    values = training.copy_matrix()
    codebook = learn_codebook(values, training.categorical, limit=MAX_BINS)
    if (constant := training.constant) is not None:
        baseline = training.spread_logits(constant)
        return Trained(export_trees(None, codebook, baseline, logits=True))
    booster = _fit(
        params.model_dump() | options, _encode(codebook, values), codebook, training, cut
    )
    baseline = training.spread_logits(booster._baseline_prediction[0])
    return Trained(
        export_trees(_nodes(booster, training.classes), codebook, baseline, logits=True),
        lambda matrix: training.outputs_of(booster, _encode(codebook, matrix.copy())),
    )


def _encode(codebook: Codebook, values: Floats) -> Floats:
    return np.clip(apply_codebook(codebook, values), -VALUE_LIMIT, VALUE_LIMIT, out=values)


def _fit(
    settings: dict[str, Any],
    values: Floats,
    codebook: Codebook,
    training: TrainingRows,
    cut: int,
) -> Any:
    from epredict.learners.inductive.booster import Booster, NumberBooster

    learned, targets = values[:cut], training.targets
    # scikit-learn bins a sample of 200,000 rows, and fails if a column has no value in it.
    present = cut - np.isnan(learned).sum(axis=0)
    values[:, present <= cut // 5000] = 0.0
    settings["min_samples_leaf"] = settings["min_samples_leaf"] or min(max(cut // 20, 1), 20)
    settings["max_bins"] = _bins_needed(values)
    kind = NumberBooster if training.task == "regression" else Booster
    booster = kind(**settings, early_stopping=cut < len(values), random_state=training.seed)
    booster.code_counts = [
        0 if keys is None or _is_scarce(learned[:, column]) else len(keys)
        for column, keys in enumerate(codebook)
    ]
    validation = {"X_val": values[cut:], "y_val": targets[cut:]} if cut < len(values) else {}
    return booster.fit(learned, targets[:cut], **validation)


def _bins_needed(values: Floats) -> int:
    """Dropping bins that would stay empty gives the same trees from smaller histograms."""
    needed = 2
    for column in values.T:
        needed = max(needed, len(np.unique(column)))
        if needed >= MAX_BINS:
            return MAX_BINS
    return needed


def _is_scarce(codes: Floats) -> bool:
    """Whether there are no two categories common enough to be told apart as sets."""
    counts = np.bincount(codes[~np.isnan(codes)].astype(np.int64))
    return bool(np.count_nonzero(counts >= MIN_ROWS_FOR_SETS) < 2)


def _nodes(booster: Any, classes: Ints) -> Nodes:
    trees = [tree for round_ in booster._predictors for tree in round_]
    sizes = np.array([len(tree.nodes) for tree in trees])
    # Joining the bytes spares NumPy from comparing the record types of every tree.
    nodes = np.frombuffer(b"".join(tree.nodes.tobytes() for tree in trees), trees[0].nodes.dtype)
    owners = np.repeat(np.arange(len(trees)), sizes)
    leaf = nodes["is_leaf"] == 1
    by_set = ~leaf & (nodes["is_categorical"] == 1)
    sets = [tree.raw_left_cat_bitsets for tree in trees]
    first_sets = starts_of([len(own) for own in sets])[owners]
    positions = np.arange(len(nodes)) - starts_of(sizes)[owners]
    tree_labels = np.resize(classes[-booster.n_trees_per_iteration_ :], len(trees))
    thresholds = nodes["num_threshold"]
    return Nodes(
        tree_sizes=sizes,
        columns=np.where(leaf, -1, nodes["feature_idx"]),
        thresholds=np.where(thresholds >= VALUE_LIMIT, LARGEST, thresholds),
        missing_left=nodes["missing_go_to_left"],
        right_steps=np.where(leaf, 0, nodes["right"] - positions),
        by_set=by_set,
        left_sets=np.concatenate(sets)[(first_sets + nodes["bitset_idx"])[by_set]],
        term_counts=leaf,
        term_labels=tree_labels[owners[leaf]],
        term_values=nodes["value"][leaf],
    )


LEARNER = CENTRE = trees_learner(GradientBoostingParams, train)
