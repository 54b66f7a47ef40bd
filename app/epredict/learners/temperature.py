"""From a model's margins to logits."""

import numpy as np

from epredict.arrays import Floats, Ints


def sharpness(margins: Floats, truths: Ints, usual: float) -> float:
    """The factor with the least log loss on rows that are new to the model: 1 / temperature.

    A few rows are not trusted to move it far from `usual`. Of two classes, the margins may be the
    second's alone.
    """
    from scipy.optimize import minimize_scalar
    from scipy.special import log_softmax

    if margins.shape[1] == 1:
        margins = np.column_stack([np.zeros(len(margins)), margins])

    def loss(change: float) -> float:
        logs = log_softmax(margins * usual * np.exp(change), axis=1)
        return float(change**2 - logs[np.arange(len(truths)), truths].sum())

    change = minimize_scalar(loss, bounds=(-4, 2), method="bounded").x if len(truths) else 0.0
    return float(usual * np.exp(change))
