"""A deciding session written literally and slowly, sharing no code with the product.

It keeps only its steps, and works every figure out from them afresh.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from hashlib import blake2b

from tests.support import reference_policy as literal
from tests.support.reference_policy import LOST, Case


def bounds(found_wrong, unknown, found_right, accepted, audit_rate, delta):
    def is_kept(wrong, found, bets):
        logs = [found * math.log(1 + b) - wrong * math.log(1 + audit_rate * b) for b in bets]
        return max(logs) < 100 and sum(map(math.exp, logs)) / len(bets) < 2 / delta

    fewer = [-b for b in (0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.95)]
    more = [0.02, 0.05, 0.1, 0.2, 0.4, 1, 3]
    possible = range(found_wrong, accepted - found_right + 1)
    least = next((w for w in possible if is_kept(w, found_wrong, more)), possible[-1])
    most = next(
        (w for w in possible[::-1] if is_kept(w, found_wrong + unknown, fewer)), possible[0]
    )
    return least, most


def pause_means(bad, rate):
    sums, means = dict.fromkeys((1.5, 2, 4, 10), 0.0), []
    for is_bad in bad:
        sums = {g: (r + 1) * g**is_bad / (1 - rate + g * rate) for g, r in sums.items()}
        means.append(sum(sums.values()) / 4)
    return means


def look_sizes(least_rate):
    first = math.ceil(20 / Fraction(str(least_rate)))
    return [first * times for times in (1, 2, 4, 8, 16, *range(32, 3200, 32))]


def draw(salt, seed, step):
    digest = blake2b(b"audit %d of %d" % (step, seed), key=salt, digest_size=8).digest()
    return ((int.from_bytes(digest, "little") >> 11) + 1) / 2**53


@dataclass
class Step:
    case: Case
    decision: str
    is_sampled: bool
    was_open: bool
    stretch: int
    is_test_row: bool


class Session:
    def __init__(self, calibration, policy, labels, salt, seed, trained_entities=()):
        self.policy, self.labels, self.salt, self.seed = policy, labels, salt, seed
        self.rates, self.misses = literal.lane_rates(policy), policy.get("miss_rates", {})
        self.audit_rate, self.delta = policy.get("audit_rate", 0.05), policy.get("delta", 0.1)
        self.steps, self.events, self.entities, self.pauses = [], [], set(trained_entities), 0
        self.begin_stretch()
        if not policy.get("probation"):
            self.test([literal.propose(row, policy, labels) for row in calibration], 0)

    def begin_stretch(self):
        self.thresholds, self.tests, self.looks = dict.fromkeys(self.rates), 0, 0
        self.watched, self.test_rows = [], []

    @property
    def is_open(self):
        return any(own is not None for own in self.thresholds.values())

    def issue(self, row):
        case = literal.propose(row | {"label": None}, self.policy, self.labels)
        is_sampled = draw(self.salt, self.seed, len(self.steps) + 1) <= self.audit_rate
        decision = "review"
        if literal.reaches(case, self.policy, self.thresholds):
            decision = "audit" if is_sampled else "automatic"
        is_first = row.get("patient") is None or row["patient"] not in self.entities
        self.entities.add(row.get("patient"))
        is_test_row = is_first and (is_sampled or not self.is_open)
        self.steps.append(Step(case, decision, is_sampled, self.is_open, self.pauses, is_test_row))
        self.test_rows += self.steps[-1:] * is_test_row
        return decision

    def label(self, number, truth):
        """LOST erases a step that has no label. A step that has one is corrected."""
        step = self.steps[number - 1]
        is_first, step.case = step.case.truth is None, step.case._replace(truth=truth)
        if step.is_sampled and step.was_open and step.stretch == self.pauses and truth is not LOST:
            self.watched += [step] * is_first
            if self.must_pause():
                self.pauses += 1
                self.begin_stretch()
                self.events.append(("paused", number, dict(self.thresholds)))
        sizes = look_sizes(min(self.rates.values()))
        while len(rows := self.test_rows[: sizes[self.looks]]) == sizes[self.looks]:
            if any(own.case.truth is None for own in rows):
                break
            self.looks += 1
            self.test([own.case for own in rows[-sizes[5] :]], number)

    def must_pause(self):
        accepted = [own for own in self.watched if own.decision == "audit"]
        limits = [
            (rate, [self.is_wrong(own) for own in accepted if self.lane_of(own) == lane])
            for lane, rate in self.rates.items()
        ] + [
            (rate, [self.is_missed(own, label) for own in self.watched if own.case.truth == label])
            for label, rate in self.misses.items()
        ]
        return any(max(pause_means(bad, rate), default=0) >= 5000 for rate, bad in limits)

    def test(self, cases, number):
        share = self.delta / ((self.tests + 1) * (self.tests + 2))
        before, was_open, self.tests = dict(self.thresholds), self.is_open, self.tests + 1
        for lane, found in literal.thresholds(cases, self.policy, self.labels, share).items():
            if found is not None and (before[lane] is None or found < before[lane]):
                self.thresholds[lane] = found
        if self.thresholds != before:
            kind = "new_threshold" if was_open else "opened"
            self.events.append((kind, number, dict(self.thresholds)))

    def lane_of(self, step):
        return literal.lane_of(step.case, self.policy)

    def is_wrong(self, step):
        return literal.is_wrong(step.case, self.policy)

    def is_missed(self, step, label):
        return step.decision != "review" and step.case.truth == label != step.case.proposal

    def waiting(self):
        numbered = enumerate(self.steps, 1)
        return [n for n, own in numbered if own.decision != "automatic" and own.case.truth is None]

    def figures(self):
        accepted = [own for own in self.steps if own.decision != "review"]
        lanes = {
            lane: self.bounded([s for s in accepted if self.lane_of(s) == lane], self.is_wrong)
            for lane in self.rates
        }
        protected = {
            label: self.bounded(
                [own for own in accepted if own.case.proposal != label],
                lambda own, label=label: self.is_missed(own, label),
            )
            for label in self.misses
        }
        needs = look_sizes(min(self.rates.values()))[self.looks]
        labelled = sum(own.case.truth is not None for own in self.test_rows[:needs])
        return self.bounded(accepted, self.is_wrong) | {
            "open": self.is_open,
            "pauses": self.pauses,
            "steps": len(self.steps),
            "waiting": len(self.waiting()),
            "next_look": {"needs": needs, "labelled": labelled},
            "lanes": lanes,
            "protected_labels": protected,
        }

    def bounded(self, accepted, is_wrong):
        audits = [own for own in accepted if own.decision == "audit"]
        known = [own for own in audits if own.case.truth is not None and own.case.truth is not LOST]
        wrong = sum(map(is_wrong, known))
        found = wrong, len(audits) - len(known), len(known) - wrong
        least, most = bounds(*found, len(accepted), self.audit_rate, self.delta)
        return {
            "accepted": len(accepted),
            "audited": len(audits),
            "audits_waiting": sum(own.case.truth is None for own in audits),
            "found_wrong": wrong,
            "wrong_at_least": least,
            "wrong_at_most": most,
        }
