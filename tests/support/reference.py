"""The maths written literally and slowly, sharing no code with the product."""

import math
from fractions import Fraction

import numpy as np


def score(probability, smoothing, label_count, name="odds"):
    q = (1 - smoothing) * probability + smoothing / label_count
    return (1 - q) / q if name == "odds" else 1 / q


def e_value(calibration, test):
    bag = [*calibration, test]
    return len(bag) * test / sum(bag) if any(bag) else 1.0


def rank(calibration, test):
    return 1 + sum(value >= test for value in calibration)


def group_alphas(scores, kappa):
    """The primal problem: maximise Σ σ·ln α where κᵀα = κᵀ1.

    Newton's method in the null space of the constraints, so it never forms λ.
    """
    _, singular, rotation = np.linalg.svd(kappa.T)
    null = rotation[(singular > 1e-10).sum() :].T
    alphas = np.ones(len(scores))
    for _ in range(300 if null.size else 0):
        hessian = null.T @ (null * (scores / alphas**2)[:, None])
        step = null @ np.linalg.solve(hessian, null.T @ (scores / alphas))
        alphas = alphas + step / max(1.0, 2 * np.abs(step / alphas).max())
    return alphas


def conformal_keeps(fold_calibrations, fold_tests, weights, epsilon, draw=1):
    level, mean = Fraction(str(epsilon)), Fraction(0)
    for calibration, test, weight in zip(fold_calibrations, fold_tests, weights, strict=True):
        k = math.floor(level * (len(calibration) + 1))
        if rank(calibration, test) <= k:
            mean += weight * Fraction(len(calibration) + 1, k)
    return mean < Fraction(draw) / level


def selected(ranks, size, rate):
    rows, q = len(ranks), Fraction(str(rate))
    p_values = [Fraction(int(value), size + 1) for value in ranks]
    count = max(k for k in range(rows + 1) if sum(p <= q * k / rows for p in p_values) >= k)
    return [p <= q * count / rows for p in p_values]


def e_selected(e_values, rate):
    rows, q = len(e_values), Fraction(str(rate))
    ordered = sorted(e_values, reverse=True)
    passing = [k for k in range(1, rows + 1) if ordered[k - 1] >= rows / (q * k)]
    return [bool(passing) and e >= ordered[max(passing) - 1] for e in e_values]


def at_most(count, trials, chance):
    """P(Binomial(trials, chance) ≤ count)."""
    logs = (
        math.log(math.comb(trials, k)) + k * math.log(chance) + (trials - k) * math.log(1 - chance)
        for k in range(count + 1)
    )
    return sum(map(math.exp, logs))


def standing_threshold(confidences, wrong, rate, delta):
    return [None, *passing_thresholds(confidences, wrong, rate, delta)][-1]


def passing_thresholds(confidences, wrong, rate, delta):
    size = len(confidences)
    aside = min(max(size // 10, 10), 200)
    if size <= aside:
        return []
    others = list(zip(confidences[aside:], wrong[aside:], strict=True))
    needed = math.log(delta / 3) / math.log(1 - rate)
    starts = [min(math.ceil(50 * f * needed / (size - aside)), 50) for f in (1.25, 3, 8)]
    level, passed = 0, []
    for j in range(1, 51):
        t = 0 if j == 50 else np.quantile(confidences[:aside], 1 - j / 50)
        accepted = [is_wrong for confidence, is_wrong in others if confidence >= t - 1e-12]
        p = at_most(sum(accepted), len(accepted), rate)
        level += sum(delta / 3 for start in starts if start == j)
        if level > 0 and p <= level:
            passed.append(t)
        else:
            level = 0
    return passed


def distance_score(value, centre, knee):
    u = abs(value - centre) / knee
    return 1e-6 + (u**6 if u <= 1 else u)


def gaussian(design, values, row, candidate, power):
    """The e-value and t, by the textbook's formulas."""
    inverse, freedom = (
        np.linalg.pinv(design.T @ design),
        len(values) - np.linalg.matrix_rank(design),
    )
    coefficients = inverse @ design.T @ values
    variance = np.square(values - design @ coefficients).sum() / freedom
    t = (candidate - coefficients @ row) / math.sqrt(variance * (1 + row @ inverse @ row))
    gammas = math.gamma((power + 1) / 2) * math.gamma((freedom - power) / 2)
    moment = freedom ** (power / 2) * gammas / (math.sqrt(math.pi) * math.gamma(freedom / 2))
    return abs(t) ** power / moment, t
