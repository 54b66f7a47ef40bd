"""What a fitted predictor of numbers can be asked, in scikit-learn's terms."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from epredict.arrays import Floats
from epredict.predictors import Intervals, RegressionEvaluation, SetOptions
from epredict.rule_names import SetRuleName
from epredict.sklearn.methods import Methods, warn


class NumberMethods(Methods[Intervals, RegressionEvaluation]):
    """Every promise assumes that new rows are exchangeable with the rows given to `fit`.

    With "gaussian" it assumes that model instead. After a fit with entities, the promises are about
    new entities. `groups` then gives each row's entity, so that those from training are noticed.
    """

    def predict(self, X: Any) -> Floats:
        """The point prediction: the mean of the folds' own."""
        return self._predict(self._batch(X), SetOptions()).values

    def predict_e(self, X: Any, candidates: Any, *, groups: Any = None) -> Floats:
        """The evidence against each of the `candidates` in each row, as rows × candidates.

        The true value's e-value has mean at most 1.
        """
        values = np.atleast_1d(np.asarray(candidates, np.float64))
        if values.ndim > 1 or not np.isfinite(values).all():
            raise ValueError("candidates must be a finite number, or a flat list of them.")
        warn((batch := self._read(X, groups)).warnings)
        return self._predict(batch, SetOptions(candidates=tuple(values.tolist()))).e_values

    @overload
    def predict_interval(
        self, X: Any, epsilon: float = ..., set_rule: SetRuleName = ..., *, groups: Any = ...
    ) -> Floats: ...

    @overload
    def predict_interval(
        self, X: Any, epsilon: Sequence[float], set_rule: SetRuleName = ..., *, groups: Any = ...
    ) -> dict[float, Floats]: ...

    def predict_interval(
        self, X: Any, epsilon: Any = 0.05, set_rule: SetRuleName = "bb", *, groups: Any = None
    ) -> Any:
        """Rows × (low, high), with a chance of a miss of at most epsilon. An end may be infinite.

        Several values of `epsilon` give a dict of such arrays, keyed by epsilon. `set_rule` is
        "bb", "conformal" for narrower intervals, or "conformal_randomized" for the narrowest. The
        last two take no fuzzy groups, and need an epsilon chosen before looking; the very last
        keeps its promise on average over a random draw that is fixed for each distinct row.
        """
        return self._at_each_level(X, epsilon, set_rule, groups, lambda made: made.ends)
