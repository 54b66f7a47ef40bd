"""Pickles from the first release look for the estimator here, before anything else of ours."""

from epredict.sklearn import ConformalEClassifier
from epredict.sklearn.format_1 import restore_modules

__all__ = ["ConformalEClassifier"]

restore_modules()
