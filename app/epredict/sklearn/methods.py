"""What a fitted predictor can be asked, in scikit-learn's terms."""

import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any, get_args

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import SetRule
from epredict.errors import Notice
from epredict.predictors import Batch, Predictor, SetOptions


class PredictionMethods:
    """Columns of results follow `classes_`."""

    classes_: Any
    _predictor: Predictor
    # Where each of `classes_` stands among the predictor's labels.
    _order: Ints

    def predict(self, X: Any) -> Any:
        """The label with the least evidence against it."""
        batch = self._batch(X)
        return self._classes_at(self._predictor.predict(batch, SetOptions()).points)

    def predict_e(self, X: Any) -> Floats:
        """The evidence against each label, as rows × classes."""
        warn((batch := self._batch(X)).warnings)
        return self._predictor.predict(batch, SetOptions()).e_values[:, self._order]

    def predict_set(self, X: Any, epsilon: float = 0.05, set_rule: SetRule = "bb") -> Bools:
        """Which labels are kept, as rows × classes, with a chance of a miss of at most epsilon."""
        options = _options(epsilon, set_rule)
        warn((batch := self._batch(X)).warnings)
        sets = self._predictor.predict(batch, options).sets[:, self._order]
        warn(self._predictor.ceiling_notices(options.epsilon, options.rule))
        return sets

    def _batch(self, X: Any) -> Batch:
        raise NotImplementedError

    def _classes_at(self, labels: Ints) -> Any:
        return self.classes_[self._order.argsort()[labels]]


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        warnings.warn(notice["detail"], stacklevel=3)


def _options(epsilon: Any, rule: SetRule) -> SetOptions:
    if rule not in get_args(SetRule):
        raise ValueError(f"set_rule must be one of {get_args(SetRule)}, not {rule!r}.")
    return SetOptions(_level("epsilon", epsilon), rule)


def _level(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must be a number between 0 and 1, not {value!r}.")
    return float(value)
