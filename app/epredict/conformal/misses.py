"""Whether sets missed more often than luck can explain."""

import numpy as np


def chance_of_misses(misses: int, count: int, epsilon: float, calibration_size: int) -> float:
    """About how likely so many misses or more are, among `count` exchangeable rows.

    One calibration set has an error rate of its own, which has a beta distribution around ε. So the
    count is beta-binomial, and a plain binomial test would blame small calibration sets for drift.
    """
    from scipy.special import betaln

    a, b = epsilon * (calibration_size + 1), (1 - epsilon) * (calibration_size + 1)
    wrong = np.arange(misses, count + 1)
    log_ways = -np.log(count + 1) - betaln(wrong + 1, count - wrong + 1)
    return float(np.exp(log_ways + betaln(wrong + a, count - wrong + b) - betaln(a, b)).sum())
