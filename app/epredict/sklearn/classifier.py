"""Conformal e-prediction as a scikit-learn estimator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets

from epredict.arrays import Floats
from epredict.conformal import ScoreName
from epredict.predictors import NONE_OF_THESE, Labels, Outputs, Prepared
from epredict.sklearn.base import ConformalEstimator
from epredict.sklearn.class_methods import ClassMethods
from epredict.sklearn.classes import classes_of_columns, places_among, prepare_classes
from epredict.sklearn.columns import plain_value
from epredict.sklearn.dataset import Dataset
from epredict.sklearn.forks import unforked
from epredict.sklearn.inputs import Inputs
from epredict.sklearn.own_estimator import require_fitted
from epredict.sklearn.own_score import OwnScore
from epredict.sklearn.parameters import NameOf, plain
from epredict.tables import means_missing


@dataclass(kw_only=True, repr=False, eq=False)
class ConformalEClassifier(ClassifierMixin, ConformalEstimator, ClassMethods):  # type: ignore[misc]
    """An e-value against every label, around any classifier or pipeline with `predict_proba`.

    If new rows are exchangeable with the rows given to `fit`, the true label's e-value has mean at
    most 1, overall and in every group. Columns of results follow `classes_`.

    Parameters
    ----------
    estimator : classifier, "auto", "text", "embedding", "probabilities" or None, default=None
        Cloned and fitted for each fold. Put all preprocessing inside it: anything fitted on the
        whole of X has seen the calibration rows. None is the service's gradient boosting, which
        takes gaps, and in a dataframe text and dates, and gives the service's numbers. "auto" is
        its blend of learners. "text" learns from the words of free text, and "embedding" from its
        meaning too. For those two, X may be a list. With
        "probabilities", X holds your own model's output, for rows that must be new to that model.
        Its columns are named as the classes, perhaps after a prefix such as ``p_``, or else are in
        the order of ``np.unique(y)``. Of two classes one column, or a flat array, is enough: the
        second's, unless a dataframe names it as the first.
    outputs : {"probabilities", "logits"}, default="probabilities"
        For "probabilities": "logits" if X holds logits or log-probabilities. A single such column
        holds log-odds, as from `decision_function`.
    prefit : bool, default=False
        The estimator is fitted already, and `fit` only calibrates, on all the rows that it is
        given. Those rows must be new to the estimator, or no guarantee holds.
    nonconformity : {"odds", "inverse_probability"} or callable, default="odds"
        How a probability becomes evidence. A callable takes smoothed probabilities, as rows ×
        classes, and gives scores of that shape: 0 or more, and larger for a stranger label. A
        row's scores must depend on that row alone. With groups, 1e-6 is added to them.
    smoothing : float or None, default=None
        The share of probability, at most 0.5, that is spread evenly over the classes. None is the
        number of classes over four times the calibration rows.
    label_shares : dict or None, default=None
        Each class's share among new rows, if X was balanced by dropping rows. One class may be left
        out, and takes the rest. The guarantees then take these shares and those in y as exact.
    group_by : column, list of columns or None, default=None
        The guarantee of e-values and sets also holds for each value of each of these. That of
        `select` holds only overall. "y" means the label.
    {shared parameters}

    Attributes
    ----------
    classes_ : ndarray
        The labels, in the order of the results' columns.
    evaluation_ : dict or None
        The report of `evaluate` on the held-out rows, if there are any, with `trade_offs`.
    n_features_in_ : int
        The number of columns of X, where it has any.
    feature_names_in_ : ndarray
        Their names, where X is a dataframe.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from sklearn.linear_model import LogisticRegression
    >>> X, y = load_iris(return_X_y=True)
    >>> model = ConformalEClassifier(LogisticRegression(max_iter=500)).fit(X[1:], y[1:])
    >>> model.predict_set(X[:1], epsilon=0.1)
    array([[ True, False, False]])

    Around a model that is fitted already, at two levels:

    >>> fitted = LogisticRegression(max_iter=500).fit(X[1::2], y[1::2])
    >>> model = ConformalEClassifier(fitted, prefit=True).fit(X[2::2], y[2::2])
    >>> model.predict_set(X[:1], [0.05, 0.2], set_rule="conformal")[0.2]
    array([[ True, False, False]])

    From its probabilities alone, with a score of your own:

    >>> model = ConformalEClassifier("probabilities", nonconformity=lambda q: -np.log(q))
    >>> model = model.fit(fitted.predict_proba(X[2::2]), y[2::2])
    >>> model.predict(fitted.predict_proba(X[:1]))
    array([0])
    """

    outputs: Outputs = "probabilities"
    nonconformity: ScoreName | Callable[[Floats], Floats] = "odds"
    smoothing: float | None = None
    label_shares: Mapping[Any, float] | None = None

    _TASK, _ESTIMATOR = "classification", ("classifier", "predict_proba")
    _READS_OUTPUTS, _LEARNERS = "probabilities", ("auto", "text", "embedding")

    def _task_settings(self, name_of: NameOf, column_count: int) -> dict[str, Any]:
        if plain(self.outputs) == "logits" and self.estimator != self._READS_OUTPUTS:
            raise ValueError("outputs is for estimator='probabilities'.")
        score = "odds" if callable(self.nonconformity) else plain(self.nonconformity)
        if isinstance(shares := plain(self.label_shares), dict):
            shares = {str(own): share for own, share in shares.items()}
        settings = {"smoothing": plain(self.smoothing), "outputs": plain(self.outputs)}
        return settings | {"score": score, "label_shares": shares}

    def _prepare(
        self, dataset: Dataset, inputs: Inputs, y: Any
    ) -> tuple[Prepared, Any, dict[Any, int]]:
        check_classification_targets(y)
        seen, codes = np.unique(y, return_inverse=True)
        classes, columns = seen, dict[int, str]()
        if dataset.spec.learner == self._READS_OUTPUTS:
            classes, columns = classes_of_columns(seen, dataset.unnamed_columns, inputs.is_frame)
        elif self.prefit:
            require_fitted(self.estimator, "classes_")
            classes = np.asarray(self.estimator.classes_)
        if len(classes) < 2:
            raise ValueError("y has only one class; prediction needs at least two.")
        values, codes = list(map(plain_value, classes)), places_among(classes, seen)[codes]
        prepared, order = unforked(prepare_classes, dataset, values, codes, columns)
        # A class that only the held-out rows have is unknown to the predictor.
        self.classes_, self._order = classes[order >= 0], order[order >= 0]
        if callable(self.nonconformity):
            score = OwnScore(self.nonconformity, self._order, prepared.plan.is_grouped)
            plan = prepared.plan.model_copy(update={"score": score})
            prepared = prepared.model_copy(update={"plan": plan})
        return prepared, y, self._places

    @property
    def _places(self) -> dict[Any, int]:
        return dict(zip(map(plain_value, self.classes_), self._order.tolist(), strict=True))

    def _labels(self, y: Any) -> Labels:
        places, names = self._places, self._predictor.plan.labels

        def spelt(value: Any) -> str | None:
            if value in places:
                return names[places[value]]
            is_word = isinstance(value, str) and (means_missing(value) or value == NONE_OF_THESE)
            # The mark keeps "1" from passing for the class 1, or "A" for "a".
            return value if value is None or is_word else f"{value!r} (unknown)"

        numbers: dict[Any, int] = {}
        rows = [numbers.setdefault(plain_value(value), len(numbers)) for value in y]
        return super()._labels(np.array(list(map(spelt, numbers)), object))[rows]
