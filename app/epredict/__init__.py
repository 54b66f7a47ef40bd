"""Conformal e-prediction. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from epredict.sklearn import ConformalEClassifier

__all__ = ["ConformalEClassifier"]


def __getattr__(name: str) -> Any:
    # Imported on demand: scikit-learn takes seconds, and the service never needs it to predict.
    if name == "ConformalEClassifier":
        from epredict.sklearn import ConformalEClassifier

        return ConformalEClassifier
    raise AttributeError(f"module 'epredict' has no attribute {name!r}")
