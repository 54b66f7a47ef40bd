"""What a fitted predictor of numbers can be asked, in scikit-learn's terms."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.predictors import Intervals, Labels, RegressionEvaluation, SetOptions
from epredict.rule_names import SetRuleName
from epredict.sklearn.columns import plain_column
from epredict.sklearn.methods import table, verdict_frame, warn
from epredict.sklearn.sessions import SessionMethods


class _Pair(NamedTuple):
    values: Floats
    accepted: Bools


class ValueVerdicts(_Pair):
    """For each row, a value and whether it may be settled without review. It unpacks as those."""

    confidences: Floats
    threshold: float | None


class NumberMethods(SessionMethods[Intervals, RegressionEvaluation]):
    """Every promise assumes that new rows are exchangeable with the rows given to `fit`.

    With "gaussian" it assumes that model instead. After a fit with entities, the promises are about
    new entities. `groups` then gives each row's entity, so that those from training are noticed.

    `as_frame` gives a dataframe with X's index: from the same library as X, or else from pandas.
    """

    def predict(self, X: Any) -> Floats:
        """The point prediction: the mean of the folds' own."""
        return self._predict(self._batch(X), SetOptions()).values

    def predict_e(
        self, X: Any, candidates: Any, *, groups: Any = None, as_frame: bool = False
    ) -> Floats | Any:
        """The evidence against each of the `candidates` in each row, as rows × candidates.

        The true value's e-value has mean at most 1.
        """
        values = np.atleast_1d(np.asarray(candidates, np.float64))
        if values.ndim > 1 or not np.isfinite(values).all():
            raise ValueError("candidates must be a finite number, or a flat list of them.")
        warn((batch := self._read(X, groups)).warnings)
        options = SetOptions(candidates=tuple(values.tolist()))
        return table(X, self._predict(batch, options).e_values, options.candidates, as_frame)

    def predict_interval(
        self,
        X: Any,
        epsilon: float | Sequence[float] = 0.05,
        set_rule: SetRuleName = "bb",
        *,
        groups: Any = None,
        as_frame: bool = False,
    ) -> Any:
        """Rows × (low, high), with a chance of a miss of at most epsilon. An end may be infinite.

        Several values of `epsilon` give a dict of such arrays, keyed by epsilon. `set_rule` is
        "bb", "conformal" for narrower intervals, or "conformal_randomized" for the narrowest. The
        last two take no fuzzy groups, and need an epsilon chosen before looking; the very last
        keeps its promise on average over a random draw that is fixed for each distinct row.
        """
        return self._at_each_level(
            X,
            epsilon,
            set_rule,
            groups,
            lambda made: table(X, made.ends, ("low", "high"), as_frame),
        )

    def select(
        self,
        X: Any,
        false_discovery_rate: float = 0.05,
        *,
        tolerance: Mapping[str, float] | None = None,
        standing: bool = False,
        delta: float = 0.1,
        groups: Any = None,
        as_frame: bool = False,
    ) -> ValueVerdicts | Any:
        """Each row's `values`, and which of them are `accepted` without review.

        `tolerance` says when a value is right: within ``{"absolute": 500}`` of the truth, within
        ``{"relative": 0.15}`` of it, or with both, within either. The values are the first fold's,
        so they may differ from those of `predict`.

        The rate, `standing` and `delta` promise just what they do for `ConformalEClassifier`, and
        the result has `confidences` and a `threshold` as there.
        """
        others = {"standing": standing, "tolerance": tolerance}
        chosen = self._select(X, groups, false_discovery_rate, delta, **others)
        if as_frame:
            return verdict_frame(X, chosen, chosen.labels)
        verdicts = ValueVerdicts(chosen.labels, chosen.accepted)
        verdicts.confidences, verdicts.threshold = chosen.confidences, chosen.threshold
        return verdicts

    def _labels(self, y: Any) -> Labels:
        if y.dtype == object:
            return super()._labels(y)
        # As one column, which is far quicker.
        labels: Labels = self._predictor.task.read_labels({self._predictor.plan.label_column: y})
        return labels

    def _reviews(self, y: Any) -> Labels:
        if y.dtype != object:
            return self._labels(y)
        name = self._predictor.plan.label_column
        labels: Labels = self._predictor.task.read_reviews([{name: own} for own in plain_column(y)])
        return labels
