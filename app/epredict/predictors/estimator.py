"""Pickles from the first release look for the estimator here, before anything else of ours."""

from epredict.sklearn import ConformalEClassifier

__all__ = ["ConformalEClassifier"]
