"""What a fitted predictor of classes can be asked, in scikit-learn's terms."""

from collections.abc import Sequence
from typing import Any, NamedTuple, overload

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.predictors import Evaluation, Policy, Predictions, SetOptions
from epredict.rule_names import SetRuleName
from epredict.sklearn.methods import Methods, level, warn


class Verdicts(NamedTuple):
    """For each row, a label and whether it may be settled without review."""

    labels: Any
    accepted: Bools


class ClassMethods(Methods[Predictions, Evaluation]):
    """Columns of results follow `classes_`.

    Every promise assumes that new rows are exchangeable with the rows given to `fit`. Those about
    sets and labels also assume that the true label is among `classes_`.

    After a fit with entities, the promises are about new entities. `groups` then gives each row's
    entity, so that those from training are noticed, and each counts once.
    """

    classes_: Any
    # Where each of `classes_` stands among the predictor's labels.
    _order: Ints

    def predict(self, X: Any) -> Any:
        """The label with the least evidence against it."""
        batch = self._batch(X)
        return self._classes_at(self._predict(batch, SetOptions()).points)

    def predict_e(self, X: Any, *, groups: Any = None) -> Floats:
        """The evidence against each label, as rows × classes. The true one's has mean at most 1."""
        warn((batch := self._read(X, groups)).warnings)
        return self._predict(batch, SetOptions()).e_values[:, self._order]

    def predict_p(self, X: Any, *, groups: Any = None) -> Floats:
        """Conformal p-values, as rows × classes. Refused with `cross` or fuzzy groups."""
        warn((batch := self._read(X, groups)).warnings)
        p_values = self._predict(batch, SetOptions(p_values=True)).p_values
        return np.asarray(p_values)[:, self._order]

    def predict_proba(self, X: Any) -> Floats:
        """The learner's probabilities, averaged over the folds. They carry no guarantee.

        scikit-learn expects the likeliest label to be that of `predict`. In the few rows where
        the folds disagree on that, just enough probability is moved to it. With groups or a score
        of your own the two can differ widely, and nothing is moved.
        """
        batch, plan = self._batch(X), self._predictor.plan
        made = self._predict(batch, SetOptions(probabilities=True))
        mean = np.asarray(made.probabilities)
        if not plan.is_grouped and not callable(plan.score):
            mean = _with_top_label(mean, made.points, self._order)
        return mean[:, self._order]

    @overload
    def predict_set(
        self, X: Any, epsilon: float = ..., set_rule: SetRuleName = ..., *, groups: Any = ...
    ) -> Bools: ...

    @overload
    def predict_set(
        self, X: Any, epsilon: Sequence[float], set_rule: SetRuleName = ..., *, groups: Any = ...
    ) -> dict[float, Bools]: ...

    def predict_set(
        self, X: Any, epsilon: Any = 0.05, set_rule: SetRuleName = "bb", *, groups: Any = None
    ) -> Any:
        """Which labels are kept, as rows × classes, with a chance of a miss of at most epsilon.

        Several values of `epsilon` give a dict of such arrays, keyed by epsilon. `set_rule` is
        "bb", "conformal" for smaller sets, or "conformal_randomized" for the smallest. The last two
        take no fuzzy groups, and need an epsilon chosen before looking; the very last keeps its
        promise on average over a random draw that is fixed for each distinct row.
        """
        return self._at_each_level(
            X, epsilon, set_rule, groups, lambda made: made.sets[:, self._order]
        )

    def select(
        self,
        X: Any,
        false_discovery_rate: float = 0.05,
        *,
        standing: bool = False,
        delta: float = 0.1,
        groups: Any = None,
    ) -> Verdicts:
        """Each row's `labels`, and which of them are `accepted` without review.

        Among the rows accepted in this one call, the expected share of wrong labels is at most
        `false_discovery_rate`, where accepting nothing counts as none wrong. That does not hold
        for several calls pooled. A label may differ from that of `predict`.

        With `standing`, one threshold decides each row alone. If all rows are independent draws
        from one source, then with probability at least 1 - `delta` over the rows given to `fit`, an
        accepted row is wrong with probability at most that rate. Choose both before looking.

        Either rate holds overall, and not within each group. It counts each entity equally, so if
        a few send many hard rows, far more of the accepted rows can be wrong.
        """
        rate = level("false_discovery_rate", false_discovery_rate)
        options = Policy(rate, bool(standing), level("delta", delta))
        batch = self._read(X, groups)
        selection = self._predictor.select(batch, options)
        warn(selection.warnings)
        return Verdicts(self._classes_at(selection.labels), selection.accepted)

    def _classes_at(self, labels: Ints) -> Any:
        return self.classes_[self._order.argsort()[labels]]


def _with_top_label(probabilities: Floats, labels: Ints, order: Ints) -> Floats:
    """The probabilities, moved toward each row's label until that label comes first."""
    rows = np.flatnonzero(order[probabilities[:, order].argmax(axis=1)] != labels)
    shortfall = probabilities[rows].max(axis=1) - probabilities[rows, labels[rows]] + 1e-9
    probabilities[rows, labels[rows]] += shortfall
    probabilities[rows] /= 1 + shortfall[:, None]
    return probabilities
