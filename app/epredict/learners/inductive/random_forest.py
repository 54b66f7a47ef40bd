"""A random forest. It has no splits by set, so category codes act as numbers."""

from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from epredict.arrays import Floats, Ints
from epredict.learners.checks import LARGEST
from epredict.learners.encoding.categories import Codebook, apply_codebook, learn_codebook
from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.trees import Nodes, export_trees, trees_learner
from epredict.learners.kernels.trees.nodes import NO_SETS
from epredict.learners.training_rows import TrainingRows

KEY_LIMIT = 5000
VALUE_LIMIT = 2.0**126  # Forests compare in float32.


class RandomForestParams(Params):
    """Settings of `random_forest`."""

    n_estimators: int = Field(100, ge=1, le=1000, description="The number of trees.")
    max_depth: int | None = Field(None, ge=1, le=256, description="The greatest depth of a tree.")
    min_samples_leaf: int | None = Field(
        None,
        ge=1,
        le=100_000,
        description="The fewest rows in a leaf. By default 3, or fewer on under 1,500 rows.",
    )
    max_features: Annotated[float, Field(gt=0, le=1)] | Literal["sqrt", "log2"] = Field(
        "sqrt", description="The share of features that each split chooses among, or a rule."
    )
    max_samples: int = Field(
        50_000, ge=1, le=1_000_000, description="The most rows drawn for a tree: bounds its size."
    )


class RegressionForestParams(RandomForestParams):
    """A square root of the features is too few to follow a number closely."""

    max_features: Annotated[float, Field(gt=0, le=1)] | Literal["sqrt", "log2"] = Field(
        0.5, description=RandomForestParams.model_fields["max_features"].description
    )


def train(params: RandomForestParams, training: TrainingRows, is_extreme: bool = False) -> Trained:
    """Extremely randomised trees each take all the rows, and draw their thresholds at random."""
    values = training.copy_matrix()
    codebook = learn_codebook(values, training.categorical, KEY_LIMIT)
    baseline, is_regression = np.zeros(training.label_count), training.task == "regression"
    if (constant := training.constant) is not None:
        baseline[training.classes] = constant if is_regression else 1.0
        return Trained(export_trees(None, codebook, baseline, logits=False))
    from sklearn import ensemble

    singles = _encode(codebook, values)
    del values
    settings = params.model_dump() | {"max_samples": min(params.max_samples, len(singles))}
    # Leaves of one row are overconfident on noisy labels, which flattens the e-values.
    settings["min_samples_leaf"] = params.min_samples_leaf or min(max(len(singles) // 500, 1), 3)
    kind = ensemble.RandomForestRegressor if is_regression else ensemble.RandomForestClassifier
    if is_extreme:
        kind = ensemble.ExtraTreesRegressor if is_regression else ensemble.ExtraTreesClassifier
        del settings["max_samples"]
    forest = kind(**settings, random_state=training.seed)
    forest.fit(singles, training.targets)
    trees = [_nodes(estimator.tree_, training.classes) for estimator in forest.estimators_]
    nodes = Nodes(*map(np.concatenate, zip(*trees, strict=True)))
    if is_regression:
        # Leaves are summed, and only probabilities are then scaled back to a whole.
        nodes = nodes._replace(term_values=nodes.term_values / len(trees))
    return Trained(
        export_trees(nodes, codebook, baseline, logits=False),
        lambda matrix: training.outputs_of(forest, _encode(codebook, matrix.copy())),
    )


def _encode(codebook: Codebook, values: Floats) -> NDArray[np.float32]:
    np.clip(apply_codebook(codebook, values), -VALUE_LIMIT, VALUE_LIMIT, out=values)
    return values.astype(np.float32)


def _nodes(tree: Any, classes: Ints) -> Nodes:
    leaf = tree.children_left < 0
    shares = tree.value[:, 0] * leaf[:, None]
    holders, positions = np.nonzero(shares)
    return Nodes(
        tree_sizes=np.array([len(leaf)]),
        columns=np.where(leaf, -1, tree.feature),
        thresholds=np.where(leaf, 0.0, _float64_thresholds(tree.threshold)),
        missing_left=~leaf & (tree.missing_go_to_left == 1),
        right_steps=np.where(leaf, 0, tree.children_right - np.arange(len(leaf))),
        by_set=np.zeros(len(leaf), np.bool_),
        left_sets=NO_SETS,
        term_counts=np.count_nonzero(shares, axis=1),
        term_labels=classes[positions],
        term_values=shares[holders, positions],
    )


def _float64_thresholds(thresholds: Floats) -> Floats:
    """The greatest float64 that still goes left once it is rounded to float32."""
    nearest = np.minimum(thresholds, VALUE_LIMIT).astype(np.float32)
    below = np.where(nearest > thresholds, np.nextafter(nearest, -np.inf), nearest)
    halfway = (below.astype(np.float64) + np.nextafter(below, np.inf)) / 2
    greatest = np.where(halfway.astype(np.float32) > below, np.nextafter(halfway, -np.inf), halfway)
    return np.where(thresholds >= VALUE_LIMIT, LARGEST, greatest)


LEARNER = trees_learner(RandomForestParams, train)
CENTRE = trees_learner(RegressionForestParams, train)
