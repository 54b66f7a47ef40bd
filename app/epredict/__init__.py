"""Conformal e-prediction. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from epredict.sklearn import ConformalEClassifier, ConformalERegressor, load

__all__ = ["ConformalEClassifier", "ConformalERegressor", "load"]


def __getattr__(name: str) -> Any:
    # Imported on demand: scikit-learn takes seconds, and the service never needs it to predict.
    if name in __all__:
        return getattr(import_module("epredict.sklearn"), name)
    raise AttributeError(f"module 'epredict' has no attribute {name!r}")
