"""Gradient boosting on histograms. The tests hold it to scikit-learn's booster.

docs/architecture.md says why it is not taken from a library.
"""

from epredict.learners.boosting.bins import MAX_BINS
from epredict.learners.boosting.booster import Booster, Settings
from epredict.learners.boosting.losses import GammaLoss, LogLoss, Loss, SquaredLoss

__all__ = ["MAX_BINS", "Booster", "GammaLoss", "LogLoss", "Loss", "Settings", "SquaredLoss"]
