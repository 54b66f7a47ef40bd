"""What a fitted predictor of classes can be asked, in scikit-learn's terms."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.predictors import Evaluation, Predictions, SetOptions
from epredict.rule_names import SetRuleName
from epredict.sklearn.methods import table, verdict_frame, warn
from epredict.sklearn.sessions import SessionMethods


class _Pair(NamedTuple):
    labels: Any
    accepted: Bools


class Verdicts(_Pair):
    """For each row, a label and whether it may be settled without review. It unpacks as those."""

    confidences: Floats
    threshold: float | None
    thresholds: dict[Any, float | None] | None


class ClassMethods(SessionMethods[Predictions, Evaluation]):
    """Columns of results follow `classes_`.

    Every promise assumes that new rows are exchangeable with the rows given to `fit`. Those about
    sets and labels also assume that the true label is among `classes_`.

    After a fit with entities, the promises are about new entities. `groups` then gives each row's
    entity, so that those from training are noticed, and each counts once.

    `as_frame` gives a dataframe with X's index: from the same library as X, or else from pandas.
    """

    classes_: Any
    # Where each of `classes_` stands among the predictor's labels.
    _order: Ints

    def predict(self, X: Any) -> Any:
        """The label with the least evidence against it."""
        batch = self._batch(X)
        return self._classes_at(self._predict(batch, SetOptions()).points)

    def predict_e(self, X: Any, *, groups: Any = None, as_frame: bool = False) -> Floats | Any:
        """The evidence against each label, as rows × classes. The true one's has mean at most 1."""
        warn((batch := self._read(X, groups)).warnings)
        return self._by_class(X, self._predict(batch, SetOptions()).e_values, as_frame)

    def predict_p(self, X: Any, *, groups: Any = None, as_frame: bool = False) -> Floats | Any:
        """Conformal p-values, as rows × classes. Refused with `cross` or fuzzy groups."""
        warn((batch := self._read(X, groups)).warnings)
        return self._by_class(X, self._predict(batch, SetOptions(p_values=True)).p_values, as_frame)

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

    def predict_set(
        self,
        X: Any,
        epsilon: float | Sequence[float] = 0.05,
        set_rule: SetRuleName = "bb",
        *,
        groups: Any = None,
        as_frame: bool = False,
    ) -> Any:
        """Which labels are kept, as rows × classes, with a chance of a miss of at most epsilon.

        Several values of `epsilon` give a dict of such arrays, keyed by epsilon. `set_rule` is
        "bb", "conformal" for smaller sets, or "conformal_randomized" for the smallest. The last two
        take no fuzzy groups, and need an epsilon chosen before looking; the very last keeps its
        promise on average over a random draw that is fixed for each distinct row.
        """
        return self._at_each_level(
            X, epsilon, set_rule, groups, lambda made: self._by_class(X, made.sets, as_frame)
        )

    def select(
        self,
        X: Any,
        false_discovery_rate: float = 0.05,
        *,
        standing: bool = False,
        delta: float = 0.1,
        never_labels: Any = None,
        rates: Mapping[Any, float] | None = None,
        miss_rates: Mapping[Any, float] | None = None,
        groups: Any = None,
        as_frame: bool = False,
    ) -> Verdicts | Any:
        """Each row's `labels`, and which of them are `accepted` without review.

        The result also has each row's `confidences`, and with `standing` the `threshold` that they
        must reach. That is None if nothing can be accepted.

        Among the rows accepted in this one call, the expected share of wrong labels is at most
        `false_discovery_rate`, where accepting nothing counts as none wrong. That does not hold
        for several calls pooled. A label may differ from that of `predict`.

        With `standing`, one threshold decides each row alone. If all rows are independent draws
        from one source, then with probability at least 1 - `delta` over the rows given to `fit`, an
        accepted row is wrong with probability at most that rate. Choose both before looking.

        No row is accepted as one of `never_labels`. `rates` takes the place of those and of
        `false_discovery_rate`: only its classes are accepted, each at its own rate, and a standing
        result then has `thresholds` by class. With `standing`, `miss_rates` limits for each of its
        classes the chance that a row which truly has it is accepted as another. All the limits then
        hold together, with probability at least 1 - `delta`.

        Every rate holds overall, and not within each group. It counts each entity equally, so if
        a few send many hard rows, far more of the accepted rows can be wrong.
        """
        limits = {"never_labels": never_labels, "rates": rates, "miss_rates": miss_rates}
        chosen = self._select(X, groups, false_discovery_rate, delta, standing=standing, **limits)
        verdicts = Verdicts(self._classes_at(chosen.labels), chosen.accepted)
        if as_frame:
            return verdict_frame(X, chosen, verdicts.labels)
        verdicts.confidences, verdicts.threshold = chosen.confidences, chosen.threshold
        by_label, class_of = chosen.heading.get("thresholds"), self._class_of
        verdicts.thresholds = by_label and {class_of[name]: own for name, own in by_label.items()}
        return verdicts

    @property
    def _class_of(self) -> dict[str, Any]:
        """By the predictor's name for it."""
        names = (self._predictor.plan.labels[place] for place in self._order)
        return dict(zip(names, self.classes_.tolist(), strict=True))

    def _label_name(self, value: Any) -> str:
        return next((name for name, own in self._class_of.items() if own == value), str(value))

    def _by_class(self, X: Any, by_label: Any, as_frame: bool) -> Any:
        return table(X, by_label[:, self._order], self.classes_, as_frame)

    def _classes_at(self, labels: Ints) -> Any:
        return self.classes_[self._order.argsort()[labels]]


def _with_top_label(probabilities: Floats, labels: Ints, order: Ints) -> Floats:
    """The probabilities, moved toward each row's label until that label comes first."""
    rows = np.flatnonzero(order[probabilities[:, order].argmax(axis=1)] != labels)
    shortfall = probabilities[rows].max(axis=1) - probabilities[rows, labels[rows]] + 1e-9
    probabilities[rows, labels[rows]] += shortfall
    probabilities[rows] /= 1 + shortfall[:, None]
    return probabilities
