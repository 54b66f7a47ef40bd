"""A row's proposal: the likeliest of the labels that may be settled, with its probability."""

from collections.abc import Iterable

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import NONE, Limits
from epredict.errors import InvalidInput
from epredict.message_format import listed, quoted
from epredict.predictors.calibration import FittedFold
from epredict.predictors.plan import Plan
from epredict.predictors.policy import LabelRates, Policy, contradiction
from epredict.predictors.tasks.proposals import Proposals, Proposer
from epredict.tables import CategoryNames, text_key

# A calibration row keeps the probabilities of so many labels, however many there are. So no row,
# old or new, is ever settled as a label that is further down its list.
LIKELIEST = 10


class LabelProposer(Proposer):
    noun, neutral_policy = "label", Policy()

    def __init__(self, policy: Policy, plan: Plan) -> None:
        if policy.tolerance:
            raise InvalidInput(
                "only_for_regression",
                "`tolerance` is for a predictor whose `task` is 'regression'. A label of this one "
                "is either right or wrong.",
            )
        self._names, self._fields = plan.labels, policy.label_fields
        never = set(self._codes(policy.never_labels, "never_labels"))
        rates = self._by_code(policy.rates, "rates")
        misses = self._by_code(policy.miss_rates, "miss_rates")
        allowed = list(rates) or [code for code in range(len(plan.labels)) if code not in never]
        if not allowed:
            raise contradiction("`never_labels` holds every label, so nothing could be settled.")
        self._allowed, self._barred_count = np.array(allowed), len(plan.labels) - len(allowed)
        # By a label's code. The last stands for any label that the predictor lacks.
        self._lane_of, self._protected = np.full((2, len(plan.labels) + 1), NONE)
        self._lane_of[allowed] = np.arange(len(allowed)) if rates else 0
        self._protected[list(misses)] = np.arange(len(misses))
        alone = [code for code in allowed if code in misses] if rates or not allowed[1:] else []
        lone = frozenset((int(self._lane_of[code]), int(self._protected[code])) for code in alone)
        self.limits = Limits(tuple(rates.values()) or (policy.rate,), tuple(misses.values()), lone)
        self.protected_names = [plan.labels[code] for code in misses]
        if rates:
            self.lane_names = [plan.labels[code] for code in rates]
            self.terms = " No other label is accepted." if self._barred_count else ""
        elif never:
            barred = " or ".join(quoted(plan.labels[code]) for code in sorted(never))
            self.terms = f" No row is accepted as {barred}."

    def propose(self, outputs: Floats, fold: FittedFold) -> Proposals:
        if not self._barred_count:
            labels = outputs.argmax(axis=1)
            return Proposals(labels, outputs.max(axis=1), self._lane_of[labels])
        chances = outputs[:, self._allowed]
        labels, confidences = self._allowed[chances.argmax(axis=1)], chances.max(axis=1)
        lanes = self._lane_of[labels]
        if self._barred_count >= LIKELIEST:
            is_earlier = np.arange(outputs.shape[1]) < labels[:, None]
            own = confidences[:, None]
            ahead = (outputs > own) | ((outputs == own) & is_earlier)
            lanes[ahead.sum(axis=1) >= LIKELIEST] = NONE
        return Proposals(labels, confidences, lanes)

    def calibration_proposals(self, fold: FittedFold) -> Proposals:
        for name in self._fields:
            fold.require("all", f"`{name}`")
        assert fold.outputs is not None and fold.output_labels is not None
        lanes = self._lane_of[fold.output_labels]
        first = np.arange(fold.size), (lanes != NONE).argmax(axis=1)
        return Proposals(fold.output_labels[first], fold.outputs[first], lanes[first])

    def is_wrong(self, values: Ints, truths: Ints) -> Bools:
        return np.asarray(values != truths)

    def plain(self, values: Ints) -> list[str]:
        return [self._names[code] for code in values.tolist()]

    def protected(self, labels: Ints) -> Ints:
        return np.asarray(self._protected[labels])

    def _by_code(self, rates: LabelRates, field: str) -> dict[int, float]:
        """In the order of the predictor's labels."""
        codes = self._codes((label for label, _ in rates), field)
        if len(set(codes)) < len(codes):
            twice = self._names[int(np.bincount(codes).argmax())]
            raise contradiction(f"`{field}` names the label {quoted(twice)} more than once.")
        return dict(sorted(zip(codes, (rate for _, rate in rates), strict=True)))

    def _codes(self, labels: Iterable[str], field: str) -> list[int]:
        if not (given := list(labels)):
            return []
        key_of = CategoryNames(self._names).key
        codes = {text_key(name): code for code, name in enumerate(self._names)}
        if unknown := [label for label in given if key_of(label) not in codes]:
            raise InvalidInput(
                "unknown_label",
                f"`{field}` has {listed(unknown)}, which the predictor lacks. Its labels are "
                f"{listed(self._names, 20)}.",
            )
        return [codes[key_of(label)] for label in given]
