"""What a random sample of audits shows: how many accepted steps are wrong, and when to pause.

If W accepted steps are wrong and audits at the rate π found K of them, then (1 + b)^K / (1 + πb)^W
is a martingale in the audits' draws, whatever the rows are. A W that makes it large is ruled out.
"""

import math
from bisect import bisect_left
from functools import lru_cache

_BETS_ON_FEWER = (-0.02, -0.05, -0.1, -0.2, -0.4, -0.7, -0.95)
_BETS_ON_MORE = (0.02, 0.05, 0.1, 0.2, 0.4, 1.0, 3.0)
_MOST_STEPS = 2**62

# The pause bets that a limit's true rate is so many times the allowed one.
_EXCESSES = (1.5, 2.0, 4.0, 10.0)
# While a limit holds, false pauses come at least so many of its labels apart, on average.
PAUSE_AT = 5000
NO_EVIDENCE = (0.0,) * len(_EXCESSES)


def wrong_bounds(
    found_wrong: int, unknown: int, found_right: int, accepted: int, audit_rate: float, delta: float
) -> tuple[int, int]:
    """With probability 1 − δ, the wrong steps lie between these at all times.

    The audits whose labels are `unknown` count as wrong for one end and as right for the other, so
    the order in which labels come cannot mislead it.
    """
    least = _least(found_wrong, audit_rate, delta)
    most = _most(found_wrong + unknown, audit_rate, delta)
    ceiling = accepted - found_right
    return min(max(least, found_wrong), ceiling), min(max(most, found_wrong), ceiling)


def after_label(evidence: list[float], rate: float, is_bad: bool) -> list[float]:
    """One step of Shiryaev–Roberts for each excess. A limit pauses at a mean of `PAUSE_AT`."""
    return [
        (own + 1) * (excess if is_bad else 1) / (1 - rate + excess * rate)
        for own, excess in zip(evidence, _EXCESSES, strict=True)
    ]


@lru_cache(maxsize=4096)
def _least(found: int, audit_rate: float, delta: float) -> int:
    def is_kept(wrong: int) -> bool:
        return not _is_ruled_out(wrong, found, _BETS_ON_MORE, audit_rate, delta)

    return bisect_left(range(_MOST_STEPS), True, key=is_kept)


@lru_cache(maxsize=4096)
def _most(found: int, audit_rate: float, delta: float) -> int:
    def is_ruled_out(wrong: int) -> bool:
        return _is_ruled_out(wrong, found, _BETS_ON_FEWER, audit_rate, delta)

    return bisect_left(range(_MOST_STEPS), True, key=is_ruled_out) - 1


def _is_ruled_out(
    wrong: int, found: int, bets: tuple[float, ...], audit_rate: float, delta: float
) -> bool:
    logs = (found * math.log1p(bet) - wrong * math.log1p(audit_rate * bet) for bet in bets)
    # Cut short of overflowing, and far past any 2/δ.
    return sum(math.exp(min(log, 500)) for log in logs) / len(bets) >= 2 / delta
