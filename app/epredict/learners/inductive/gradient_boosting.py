"""Histogram gradient boosting, with missing values and categories handled natively."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from epredict.arrays import Floats
from epredict.learners.boosting import MAX_BINS, Booster, LogLoss, Loss, Settings, SquaredLoss
from epredict.learners.checks import LARGEST
from epredict.learners.encoding.categories import Codebook, apply_codebook, learn_codebook
from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.trees import export_trees, trees_learner
from epredict.learners.training_rows import TrainingRows

VALUE_LIMIT = 1e300  # Midpoints of larger values could overflow.
MAX_ROWS_WITHOUT_EARLY_STOPPING = 10_000
# No set holds a category with under ten rows in a leaf, so scarce ones act as numbers.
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


def train(
    params: GradientBoostingParams, training: TrainingRows, loss: Loss | None = None
) -> Trained:
    """By default the loss is the log loss, or for regression the squared one."""
    cut = len(training.rows)
    if cut > MAX_ROWS_WITHOUT_EARLY_STOPPING:
        training, cut = training.with_validation_last()
    values = training.copy_matrix()
    codebook = learn_codebook(values, training.categorical, limit=MAX_BINS)
    if (constant := training.constant) is not None:
        baseline = training.spread_logits(constant)
        return Trained(export_trees(None, codebook, baseline, logits=True))
    values, targets = _encode(codebook, values), training.targets
    code_counts = [
        0 if keys is None or _is_scarce(values[:cut, column]) else len(keys)
        for column, keys in enumerate(codebook)
    ]
    leaf_rows = params.min_samples_leaf or min(max(cut // 20, 1), 20)
    settings = Settings(**params.model_dump() | {"min_samples_leaf": leaf_rows})
    if has_classes := training.task == "classification":
        targets = np.searchsorted(training.classes, targets)
    loss = loss or (LogLoss() if has_classes else SquaredLoss())
    booster = Booster(settings, loss, values, code_counts, targets, cut, training.seed)

    def outputs(matrix: Floats) -> Floats:
        sums = booster.sums(_encode(codebook, matrix.copy()))
        return (LogLoss.probabilities(sums) if has_classes else sums).T

    nodes = booster.nodes(training.classes[-len(booster.baseline) :])
    # Larger values were clipped to the limit, so they go wherever it does.
    nodes.thresholds[nodes.thresholds >= VALUE_LIMIT] = LARGEST
    baseline = training.spread_logits(booster.baseline)
    return Trained(export_trees(nodes, codebook, baseline, logits=True), outputs)


def _encode(codebook: Codebook, values: Floats) -> Floats:
    return np.clip(apply_codebook(codebook, values), -VALUE_LIMIT, VALUE_LIMIT, out=values)


def _is_scarce(codes: Floats) -> bool:
    """Whether there are no two categories common enough to be told apart as sets."""
    counts = np.bincount(codes[~np.isnan(codes)].astype(np.int64))
    return bool(np.count_nonzero(counts >= MIN_ROWS_FOR_SETS) < 2)


LEARNER = CENTRE = replace(trees_learner(GradientBoostingParams, train), uses_scikit_learn=False)
