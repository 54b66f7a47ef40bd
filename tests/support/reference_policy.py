"""Policies written literally and slowly, on the API's fields, sharing no code with the product."""

import math
from typing import NamedTuple

from tests.support import reference

# The truth of a row that was erased before its label came.
LOST = object()


class Case(NamedTuple):
    proposal: object
    confidence: float
    truth: object = None


def propose(row, policy, labels):
    """From a row of `probabilities`, or with no labels of `predictions`."""
    if not labels:
        allowed = tolerance_at(row["prediction"], policy)
        return Case(row["prediction"], allowed / (allowed + row["spread"]), row.get("label"))
    may_settle = policy.get("rates") or set(labels) - set(policy.get("never_labels", ()))
    best = max((label for label in labels if label in may_settle), key=row.get)
    return Case(best, row[best], row.get("label"))


def tolerance_at(value, policy):
    tolerance = policy["tolerance"]
    return max(tolerance.get("absolute", 0), tolerance.get("relative", 0) * abs(value))


def is_wrong(case, policy):
    if case.truth is LOST or case.truth == "none of these":
        return True
    if "tolerance" in policy:
        return abs(case.truth - case.proposal) > tolerance_at(case.truth, policy)
    return case.truth != case.proposal


def lane_rates(policy):
    return policy.get("rates") or {"all": policy.get("false_discovery_rate", 0.05)}


def lane_of(case, policy):
    return case.proposal if "rates" in policy else "all"


def floor(cases, label, rate, delta):
    risks = [c.confidence if c.proposal != label else -1 for c in cases if c.truth == label]
    risks = sorted(risks + [1 for case in cases if case.truth is LOST], reverse=True)
    k = -1
    while k + 1 < len(risks) and reference.at_most(k + 1, len(risks), rate) <= delta:
        k += 1
    return math.inf if k < 0 else risks[k] * (1 + 3e-9)


def thresholds(cases, policy, labels, delta):
    misses, found = policy.get("miss_rates", {}), {}
    share = delta / (len(lane_rates(policy)) + len(misses))
    floors = {label: floor(cases, label, rate, share) for label, rate in misses.items()}
    for lane, rate in lane_rates(policy).items():
        own = [case for case in cases if lane_of(case, policy) == lane]
        members = {lane} if "rates" in policy else set(labels) - set(policy.get("never_labels", ()))
        passed = reference.passing_thresholds(
            [case.confidence for case in own], [is_wrong(case, policy) for case in own], rate, share
        )
        above = [
            t for t in passed if all(t > f for label, f in floors.items() if members != {label})
        ]
        found[lane] = min(above, default=None)
    return found


def reaches(case, policy, thresholds):
    threshold = thresholds[lane_of(case, policy)]
    return threshold is not None and case.confidence >= threshold * (1 - 1e-9)


def accepted_in_batch(cases, new, policy):
    accepted = [False] * len(new)
    for lane, rate in lane_rates(policy).items():
        own = [case for case in cases if lane_of(case, policy) == lane]
        errors = [case.confidence for case in own if is_wrong(case, policy)]
        places = [at for at, case in enumerate(new) if lane_of(case, policy) == lane]
        ranks = [reference.rank(errors, new[at].confidence) for at in places]
        verdicts = reference.selected(ranks, len(own), rate) if places else []
        for at, verdict in zip(places, verdicts, strict=True):
            accepted[at] = verdict
    return accepted
