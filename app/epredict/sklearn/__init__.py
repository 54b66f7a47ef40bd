"""scikit-learn's interface to a `Predictor`."""

from epredict.sklearn.classifier import ConformalEClassifier
from epredict.sklearn.loaded import load
from epredict.sklearn.old_pickles import restore_modules
from epredict.sklearn.regressor import ConformalERegressor

# A pickle names the estimator's class first, so this runs before it names any other.
restore_modules()
