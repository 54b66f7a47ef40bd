"""Prediction intervals, as rows × (low, high), from each fold's centre and knee for each row.

A cross set need not be one piece, so each interval is the smallest that holds its set. Ends are
rounded outwards, and infinite where there is none. With groups, `membership` is rows × 1 × groups.
"""

import math
from collections.abc import Callable

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel
from epredict.conformal.calibration import Calibration
from epredict.conformal.folds import FoldWeights
from epredict.conformal.ranks import TIE, Ranks
from epredict.conformal.residuals import FAR, distance_score
from epredict.conformal.sets import conformal_set

_SIDES = np.array([-1.0, 1.0])
_NEAR_AND_FAR = np.array([0.0, FAR])
# The steps tried in turn with groups. With many groups, the last is far slower to solve for.
_LADDER = (2.0, 10.0, 100.0, 1e3, FAR)
# An end is sought where e is over the bar by this share, so rounding in e cannot leave it short.
_MARGIN = 1e-10
_PRECISION, _MOST_HALVINGS = 1e-13, 120


def around(centres: Floats, radii: Floats) -> Floats:
    """Adds a last axis, for the two ends."""
    with np.errstate(over="ignore"):
        ends = centres[..., None] + radii[..., None] * _SIDES
        return np.asarray(np.nextafter(ends, np.inf * _SIDES))


def bb_interval(
    outputs: Floats,
    calibration: Calibration,
    weights: FoldWeights,
    bar: float,
    membership: Floats | None = None,
) -> Floats:
    """Holds every fold's centre, and every value whose e-value is under `bar`."""
    # The low end is the high end of the mirror image, so both are found as one flat list of ends.
    mirrored = (outputs[..., :1] * _SIDES).reshape(len(outputs), -1)
    knees = outputs[..., 1].repeat(2, axis=1)
    outermost, unit = mirrored.max(axis=0), knees.max(axis=0)
    with np.errstate(over="ignore", under="ignore"):
        # A step beyond the outermost centre is (gap + step) × rate knees from a fold's own.
        gaps, rates = (outermost - mirrored) / unit, np.minimum(unit / knees, 1e300)

        def e_values(steps: Floats, ends: Ints | slice) -> Floats:
            scores = np.ascontiguousarray((gaps[:, ends, None] + steps) * rates[:, ends, None])
            kappa = None
            if membership is not None:
                kappa = membership.repeat(2, axis=0)[ends].repeat(scores.shape[2], axis=1)
            return weights.mean(calibration.e_values(scores, kappa))

        if membership is None:
            near, far = e_values(_NEAR_AND_FAR, slice(None)).T
            steps = np.where(near >= bar, 0.0, np.inf)
            ends = np.flatnonzero((near < bar) & (far > bar * (1 + TIE)))
            ceilings = np.array(weights.shares) * (calibration.sizes + 1)
            _bisect(gaps, rates, ceilings, calibration.totals, bar * (1 + _MARGIN), ends, steps)
        else:
            limits = np.array([cells.limits(membership) for cells in calibration.cells])
            steps = _search(e_values, bar, weights.mean(limits).repeat(2))
        reached = np.where(steps > 0, np.nextafter(outermost + steps * unit, np.inf), outermost)
    return np.asarray(reached.reshape(-1, 2) * _SIDES)


def conformal_interval(
    outputs: Floats,
    calibration: Calibration,
    weights: FoldWeights,
    epsilon: float,
    draws: Floats | None = None,
    membership: Floats | None = None,
) -> Floats:
    """Holds what `conformal_set` keeps. If that is nothing, the ends are crossed: +∞ and −∞."""
    cutoffs, sizes = calibration.cutoffs(epsilon, membership)
    with np.errstate(over="ignore", under="ignore"):
        # Twice the tolerance of a tie, or a whole number that ties could be lost to rounding.
        accepted = around(outputs[..., 0], outputs[..., 1] * (cutoffs * (1 + 2 * TIE)))
    # The set can change only where some fold's verdict does.
    rows = accepted.shape[1]
    unbounded = np.broadcast_to(np.inf * _SIDES, (rows, 2))
    tried = np.concatenate([accepted.transpose(1, 0, 2).reshape(rows, -1), unbounded], axis=1)
    rejects = (tried < accepted[..., :1]) | (tried > accepted[..., 1:])
    ranks = Ranks(np.where(rejects, 1, sizes[..., None] + 1), sizes[..., None])
    kept = conformal_set(ranks, weights.exact, epsilon, draws)
    ends = np.empty((rows, 2))
    tried.min(axis=1, where=kept, initial=np.inf, out=ends[:, 0])
    tried.max(axis=1, where=kept, initial=-np.inf, out=ends[:, 1])
    return ends


def _search(e_values: Callable[[Floats, Ints], Floats], bar: float, limits: Floats) -> Floats:
    """Each end's step, with groups. Every e-value takes a solve, so this tries as few as it can.

    An end's e-value rises with the step, up to at most its limit, so near steps are tried first.
    """
    from scipy.optimize.elementwise import find_root

    def at(step: float, ends: Ints) -> Floats:
        return e_values(np.array([step]), ends)[:, 0]

    def excess(logs: Floats, ends: Ints) -> Floats:
        # The root finder begins by asking for both ends of the brackets, which are known.
        reached = np.where(logs == np.log1p(low[ends]), at_low[ends], at_high[ends])
        if (new := (logs != np.log1p(low[ends])) & (logs != np.log1p(high[ends]))).any():
            reached[new] = e_values(np.expm1(logs[new])[:, None], ends[new])[:, 0]
        return np.log(reached / (bar * (1 + _MARGIN)))

    at_low, at_high = at(0.0, np.arange(len(limits))), np.full(len(limits), np.inf)
    steps = np.where(at_low >= bar, 0.0, np.inf)
    low, high = np.zeros(len(steps)), np.full(len(steps), np.inf)
    ends = np.flatnonzero((steps > 0) & (limits > bar))
    for step in _LADDER:
        if len(ends):
            reached = at(step, ends)
            is_under, is_over = reached < bar, reached > bar * (1 + TIE)
            low[ends[is_under]], at_low[ends[is_under]] = step, reached[is_under]
            high[ends[is_over]], at_high[ends[is_over]] = step, reached[is_over]
            ends = ends[~is_over]
    if len(ends := np.flatnonzero(high < np.inf)):
        bracket = np.log1p(low[ends]), np.log1p(high[ends])
        tolerances = {"fatol": _MARGIN / 2, "xrtol": _PRECISION}
        found = find_root(excess, bracket, args=(ends,), tolerances=tolerances)
        steps[ends] = np.expm1(np.where(found.f_x >= -_MARGIN / 2, found.x, found.bracket[1]))
    return steps


@kernel
def _bisect(
    gaps: Floats,
    rates: Floats,
    ceilings: Floats,
    totals: Floats,
    goal: float,
    ends: Ints,
    steps: Floats,
) -> None:
    """Write, for each of `ends`, the least step at which the e-value reaches the goal."""
    for end in ends:
        low, high = 0.0, math.inf
        for _ in range(_MOST_HALVINGS):
            step = (low + high) / 2 if high < math.inf else 2 * low + 1
            e_value = 0.0
            for fold in range(len(totals)):
                score = distance_score((gaps[fold, end] + step) * rates[fold, end])
                e_value += ceilings[fold] * score / (totals[fold] + score)
            low, high = (step, high) if e_value < goal else (low, step)
            if high - low <= _PRECISION * low:
                break
        steps[end] = high
