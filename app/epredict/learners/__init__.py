"""Learners: fitted with scikit-learn, stored as plain arrays, and evaluated by compiled code.

scikit-learn is slow to import, so only the functions that fit import it.
"""

from epredict.learners.fitting import fit_bag, fit_model, warm_up_fitting
from epredict.learners.interface import Bag, Evaluator, Model
from epredict.learners.loading import load_bag, load_evaluator, warm_up
from epredict.learners.registry import BAG_LIMITS, PARAMS

__all__ = [
    "BAG_LIMITS",
    "PARAMS",
    "Bag",
    "Evaluator",
    "Model",
    "fit_bag",
    "fit_model",
    "load_bag",
    "load_evaluator",
    "warm_up",
    "warm_up_fitting",
]
