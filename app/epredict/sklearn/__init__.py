"""scikit-learn's interface to a `Predictor`."""

from epredict.sklearn.classifier import ConformalEClassifier
