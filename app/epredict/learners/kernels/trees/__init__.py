"""Tree ensembles: one stored form, and two ways to evaluate it that agree to the last bit."""

from collections.abc import Callable, Sequence

from epredict.learners.interface import Evaluator, FoldLearner, OwnParams, StoredModel, Trained
from epredict.learners.kernels.trees.checks import check_trees
from epredict.learners.kernels.trees.masks import load_masks
from epredict.learners.kernels.trees.nodes import Nodes, export_trees
from epredict.learners.kernels.trees.walk import load_walk
from epredict.learners.training_rows import TrainingRows

__all__ = ["Nodes", "export_trees", "trees_learner"]


def load_trees(models: Sequence[StoredModel]) -> Evaluator:
    """Use mask tables where the trees allow them; else walk."""
    return load_masks(models) or load_walk(models)


def trees_learner(
    params: type[OwnParams], train: Callable[[OwnParams, TrainingRows], Trained]
) -> FoldLearner[OwnParams]:
    """A learner whose `train` calls `export_trees`."""
    keeps = (
        "The trees' thresholds, which lie at or between training values, and their leaves, which "
        "may each stand for a single row."
    )
    return FoldLearner(params=params, keeps=keeps, train=train, load=load_trees, check=check_trees)
