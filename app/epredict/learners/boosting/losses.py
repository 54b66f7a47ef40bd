"""What boosting minimises. `sums` are the trees' sums so far, as outputs × rows."""

from typing import Any, Protocol

import numpy as np

from epredict.arrays import Floats, Ints


class Loss(Protocol):
    def baseline(self, targets: Any) -> Floats:
        """The best constant for each output."""

    def slopes(self, sums: Floats, targets: Any) -> tuple[Floats, Floats]:
        """The first and second derivatives of each row's loss by each of its sums."""

    def mean(self, sums: Floats, targets: Any) -> float:
        """The mean loss, less any part that the sums cannot change."""


class SquaredLoss:
    def baseline(self, targets: Floats) -> Floats:
        return np.array([targets.mean()])

    def slopes(self, sums: Floats, targets: Floats) -> tuple[Floats, Floats]:
        return sums - targets, np.ones_like(sums)

    def mean(self, sums: Floats, targets: Floats) -> float:
        return float(np.mean((sums - targets) ** 2) / 2)


class GammaLoss:
    """For positive targets. The sum is the logarithm of their mean."""

    def baseline(self, targets: Floats) -> Floats:
        return np.log([targets.mean()])

    def slopes(self, sums: Floats, targets: Floats) -> tuple[Floats, Floats]:
        ratios = targets * np.exp(-sums)
        return 1 - ratios, ratios

    def mean(self, sums: Floats, targets: Floats) -> float:
        return float(np.mean(sums + targets * np.exp(-sums)))


class LogLoss:
    """For classes numbered from 0, each with a row. Of two, only the second has a sum."""

    def baseline(self, targets: Ints) -> Floats:
        logs: Floats = np.log(np.bincount(targets))
        return np.diff(logs) if len(logs) == 2 else logs - float(logs.mean())

    def slopes(self, sums: Floats, targets: Ints) -> tuple[Floats, Floats]:
        if len(sums) == 1:
            # The chance of the wrong class keeps its digits when it is tiny.
            signs = 1.0 - 2.0 * targets
            with np.errstate(over="ignore"):
                wrong = 1 / (1 + np.exp(-signs * sums))
            return signs * wrong, wrong * (1 - wrong)
        chances = self.probabilities(sums)
        second = chances * (1 - chances)
        chances[targets, np.arange(len(targets))] -= 1
        return chances, second

    def mean(self, sums: Floats, targets: Ints) -> float:
        logits = _at_most_zero(sums)
        own = logits[targets, np.arange(len(targets))]
        return float(np.mean(np.log(np.exp(logits).sum(axis=0)) - own))

    @staticmethod
    def probabilities(sums: Floats) -> Floats:
        """Classes × rows."""
        weights = np.exp(_at_most_zero(sums))
        weights /= weights.sum(axis=0)
        return weights


def _at_most_zero(sums: Floats) -> Floats:
    """Every class's logit, shifted so that no exponential overflows."""
    logits = np.vstack([np.zeros_like(sums), sums]) if len(sums) == 1 else sums
    return np.asarray(logits - logits.max(axis=0))
