"""What a fitted predictor can be asked, in scikit-learn's terms."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple, get_args, overload

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import SetRule
from epredict.errors import Notice
from epredict.predictors import Batch, Evaluation, Labels, Predictor, SelectOptions, SetOptions
from epredict.sklearn.columns import plain_groups
from epredict.sklearn.parameters import plain


class Verdicts(NamedTuple):
    """For each row, a label and whether it may be settled without review."""

    labels: Any
    accepted: Bools


class PredictionMethods(ABC):
    """Columns of results follow `classes_`.

    Every promise assumes that new rows are exchangeable with the rows given to `fit`. Those about
    sets and labels also assume that the true label is among `classes_`.

    After a fit with entities, the promises are about new entities. `groups` then gives each row's
    entity, so that those from training are noticed, and each counts once.
    """

    classes_: Any
    _predictor: Predictor
    # Where each of `classes_` stands among the predictor's labels.
    _order: Ints

    def predict(self, X: Any) -> Any:
        """The label with the least evidence against it."""
        batch = self._batch(X)
        return self._classes_at(self._predictor.predict(batch, SetOptions()).points)

    def predict_e(self, X: Any, *, groups: Any = None) -> Floats:
        """The evidence against each label, as rows × classes. The true one's has mean at most 1."""
        warn((batch := self._read(X, groups)).warnings)
        return self._predictor.predict(batch, SetOptions()).e_values[:, self._order]

    def predict_p(self, X: Any, *, groups: Any = None) -> Floats:
        """Conformal p-values, as rows × classes. Refused with `cross` or fuzzy groups."""
        warn((batch := self._read(X, groups)).warnings)
        p_values = self._predictor.predict(batch, SetOptions(p_values=True)).p_values
        return np.asarray(p_values)[:, self._order]

    def predict_proba(self, X: Any) -> Floats:
        """The learner's probabilities, averaged over the folds. They carry no guarantee.

        scikit-learn expects the likeliest label to be that of `predict`. In the few rows where
        the folds disagree on that, just enough probability is moved to it. With groups or a score
        of your own the two can differ widely, and nothing is moved.
        """
        batch, plan = self._batch(X), self._predictor.plan
        made = self._predictor.predict(batch, SetOptions(probabilities=True))
        mean = np.asarray(made.probabilities)
        if not plan.is_grouped and not callable(plan.score):
            mean = _with_top_label(mean, made.points, self._order)
        return mean[:, self._order]

    @overload
    def predict_set(
        self, X: Any, epsilon: float = ..., set_rule: SetRule = ..., *, groups: Any = ...
    ) -> Bools: ...

    @overload
    def predict_set(
        self, X: Any, epsilon: Sequence[float], set_rule: SetRule = ..., *, groups: Any = ...
    ) -> dict[float, Bools]: ...

    def predict_set(
        self, X: Any, epsilon: Any = 0.05, set_rule: SetRule = "bb", *, groups: Any = None
    ) -> Any:
        """Which labels are kept, as rows × classes, with a chance of a miss of at most epsilon.

        Several values of `epsilon` give a dict of such arrays, keyed by epsilon. `set_rule` is
        "bb", "conformal" for smaller sets, or "conformal_randomized" for the smallest. The last two
        take no fuzzy groups, and need an epsilon chosen before looking; the very last keeps its
        promise on average over a random draw that is fixed for each distinct row.
        """
        levels, sets = plain(epsilon), {}
        is_several = isinstance(levels, list)
        wanted = [_options(level, set_rule) for level in (levels if is_several else [levels])]
        warn((batch := self._read(X, groups)).warnings)
        if is_several:
            self._predictor.outputs(batch)
        for options in wanted:
            sets[options.epsilon] = self._predictor.predict(batch, options).sets[:, self._order]
            warn(self._predictor.set_notices(batch, options))
        return sets if is_several else sets[wanted[0].epsilon]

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
        """
        rate = _level("false_discovery_rate", false_discovery_rate)
        options = SelectOptions(rate, bool(standing), _level("delta", delta))
        batch = self._read(X, groups)
        selection = self._predictor.select(batch, options)
        warn(selection.warnings)
        return Verdicts(self._classes_at(selection.labels), selection.accepted)

    def evaluate(
        self, X: Any, y: Any, epsilon: float = 0.05, set_rule: SetRule = "bb", *, groups: Any = None
    ) -> Evaluation:
        """The service's report on labelled rows: coverage, set sizes and more, as a dict."""
        options, batch = _options(epsilon, set_rule), self._read(X, groups)
        batch.labels = labels = self._labels(np.asarray(y, object).ravel())
        if len(labels.present) != len(batch) or not labels.present.all():
            raise ValueError(f"y must hold one label for each of the {len(batch):,} rows of X.")
        batch.warnings += self._predictor.target.label_notices(labels, whole_file=False)
        report = self._predictor.evaluate(batch, options)
        warn(report["warnings"])
        return report

    def _read(self, X: Any, groups: Any) -> Batch:
        batch = self._batch(X)
        if groups is not None:
            if (reader := self._predictor.schema.entities) is None:
                raise ValueError("groups names entities, and this was fitted without any.")
            batch.entities = reader.read({reader.name: plain_groups(groups, len(batch))})
            # X may have named them too.
            batch.warnings = [w for w in batch.warnings if w["code"] != "known_entities"]
            batch.warnings += self._predictor.known_rows.entity_notices(batch.entities)
        return batch

    @abstractmethod
    def _batch(self, X: Any) -> Batch: ...

    @abstractmethod
    def _labels(self, y: Any) -> Labels: ...

    def _classes_at(self, labels: Ints) -> Any:
        return self.classes_[self._order.argsort()[labels]]


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        warnings.warn(notice["detail"], stacklevel=3)


def _with_top_label(probabilities: Floats, labels: Ints, order: Ints) -> Floats:
    """The probabilities, moved toward each row's label until that label comes first."""
    rows = np.flatnonzero(order[probabilities[:, order].argmax(axis=1)] != labels)
    shortfall = probabilities[rows].max(axis=1) - probabilities[rows, labels[rows]] + 1e-9
    probabilities[rows, labels[rows]] += shortfall
    probabilities[rows] /= 1 + shortfall[:, None]
    return probabilities


def _options(epsilon: Any, rule: SetRule) -> SetOptions:
    if rule not in get_args(SetRule):
        raise ValueError(f"set_rule must be one of {get_args(SetRule)}, not {rule!r}.")
    return SetOptions(_level("epsilon", epsilon), rule)


def _level(name: str, value: Any) -> float:
    if not isinstance(value, Real | Decimal) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number between 0 and 1, not {value!r}.")
    return float(value)
