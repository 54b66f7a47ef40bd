"""Each member's share of a blend, from its outputs on rows that it did not learn from."""

from collections.abc import Callable

import numpy as np

from epredict.arrays import Floats, Ints

# Penalties that keep the shares near equal, and the power near 1, unless the rows insist.
_SHARE_PENALTY, _POWER_PENALTY = 0.25, 5.0
_BOUND, _POWER_BOUND = 10.0, 2.0
_TINY = 1e-100

# From the pooled outputs and the power: a loss, and its slopes in those outputs and in the power.
Loss = Callable[[Floats, float], tuple[float, Floats, float]]


def learn_shares(outputs: Floats, loss: Loss) -> tuple[Floats, float]:
    """`outputs` is members × rows × outputs. The shares are softmax(θ), and the power exp(τ)."""
    if not outputs.shape[1]:
        return np.full(len(outputs), 1 / len(outputs)), 1.0
    from scipy.optimize import minimize
    from scipy.special import softmax

    penalties = np.append(np.full(len(outputs), _SHARE_PENALTY), _POWER_PENALTY)

    def penalised(point: Floats) -> tuple[float, Floats]:
        shares, power = softmax(point[:-1]), np.exp(point[-1])
        value, by_output, by_power = loss(np.tensordot(shares, outputs, 1), power)
        by_share = np.tensordot(outputs, by_output, 2)
        slopes = np.append(shares * (by_share - shares @ by_share), by_power * power)
        return value + penalties @ point**2, slopes + 2 * penalties * point

    bounds = [(-_BOUND, _BOUND)] * len(outputs) + [(-_POWER_BOUND, _POWER_BOUND)]
    best = minimize(penalised, np.zeros(len(bounds)), jac=True, bounds=bounds).x
    return softmax(best[:-1]), float(np.exp(best[-1]))


def log_loss(truths: Ints) -> Loss:
    """Of the pooled probabilities, raised to the power, renormalised and smoothed."""
    own = np.arange(len(truths)), truths

    def loss(pooled: Floats, power: float) -> tuple[float, Floats, float]:
        pooled, labels = pooled + _TINY, pooled.shape[1]
        logs, smoothing = np.log(pooled), min(0.5, labels / (4 * len(truths)))
        raised = np.exp(power * logs)
        raised /= raised.sum(axis=1, keepdims=True)
        smoothed = (1 - smoothing) * raised[own] + smoothing / labels
        pull = (1 - smoothing) * raised[own] / smoothed
        by_logit = raised * pull[:, None]
        by_logit[own] -= pull
        return -np.log(smoothed).sum(), by_logit * power / pooled, (by_logit * logs).sum()

    return loss


def squared_error(values: Floats) -> Loss:
    """As a Gaussian log loss, so that the penalties mean the same in any unit."""

    def loss(pooled: Floats, power: float) -> tuple[float, Floats, float]:
        errors = pooled - values[:, None]
        mean = np.square(errors).mean() + _TINY
        return len(values) * np.log(mean) / 2, errors / mean, 0.0

    return loss
