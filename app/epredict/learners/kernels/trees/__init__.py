"""Tree ensembles: one stored form, and two ways to evaluate it that agree to the last bit."""

from collections.abc import Sequence

from epredict.learners.interface import Evaluator, Model
from epredict.learners.kernels.trees.masks import load_masks
from epredict.learners.kernels.trees.nodes import Nodes, export_trees
from epredict.learners.kernels.trees.walk import load_walk

__all__ = ["Nodes", "export_trees", "load_trees"]


def load_trees(models: Sequence[Model]) -> Evaluator:
    """Use mask tables where the trees allow them; else walk."""
    return load_masks(models) or load_walk(models)
