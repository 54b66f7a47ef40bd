"""How far above 1 the average of N true-label e-values, each cut to a cap, can stray by chance."""

import math


def hoeffding(count: int, cap: float, delta: float) -> float:
    return 1 + cap * math.sqrt(-math.log(delta) / (2 * count))


def chernoff(count: int, cap: float, delta: float) -> float:
    """The least a in (1, C] with N·KL(a/C ‖ 1/C) ≥ ln(1/δ), or C if there is none."""
    needed = -math.log(delta) / count
    low, high = 1.0, cap
    while low < (middle := (low + high) / 2) < high:
        if _bernoulli_divergence(middle / cap, 1 / cap) >= needed:
            high = middle
        else:
            low = middle
    return high


def iterated_logarithm_envelope(count: int, cap: float) -> float | None:
    """Asymptotic only: it bounds no probability."""
    if count < 16:
        return None
    return 1 + math.sqrt(2 * (cap - 1) * math.log(math.log(count)) / count)


def _bernoulli_divergence(p: float, q: float) -> float:
    misses = (1 - p) * math.log((1 - p) / (1 - q)) if p < 1 else 0.0
    return p * math.log(p / q) + misses
