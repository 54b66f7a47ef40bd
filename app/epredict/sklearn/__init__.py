"""scikit-learn's interface to a `Predictor`."""

from epredict.sklearn.classifier import ConformalEClassifier
from epredict.sklearn.loaded import load
from epredict.sklearn.regressor import ConformalERegressor
