"""Conformal e-prediction as a scikit-learn estimator."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import ClassifierMixin

from epredict.arrays import Floats
from epredict.conformal import ScoreName, Weighting
from epredict.predictors import Labels, Outputs
from epredict.sklearn.base import ConformalEstimator
from epredict.sklearn.class_fitting import fit_classes
from epredict.sklearn.class_methods import ClassMethods
from epredict.sklearn.columns import plain_value
from epredict.sklearn.format_1 import upgraded


class ConformalEClassifier(ClassifierMixin, ConformalEstimator, ClassMethods):  # type: ignore[misc]
    """An e-value against every label, around any classifier or pipeline with `predict_proba`.

    If new rows are exchangeable with the rows given to `fit`, the true label's e-value has mean at
    most 1, overall and in every group. Columns of results follow `classes_`.

    Parameters
    ----------
    estimator : classifier, "auto", "text", "probabilities" or None, default=None
        Cloned and fitted for each fold. Put all preprocessing inside it: anything fitted on the
        whole of X has seen the calibration rows. None is the service's gradient boosting, which
        takes gaps, and in a dataframe text and dates, and gives the service's numbers. "auto" is
        its blend of learners, and "text" its learner of free text, for which X may be a list. With
        "probabilities", X holds your own model's output, for rows that must be new to that model.
        Its columns are named as the classes, perhaps after a prefix such as ``p_``, or else are in
        the order of ``np.unique(y)``. Of two classes one column is enough: the second's, unless it
        is named as the first.
    outputs : {"probabilities", "logits"}, default="probabilities"
        For "probabilities": "logits" if X holds logits or log-probabilities. A single such column
        holds log-odds, as from `decision_function`.
    prefit : bool, default=False
        The estimator is fitted already, and `fit` only calibrates, on all the rows that it is
        given. Those rows must be new to the estimator, or no guarantee holds.
    method : {"cross", "split"}, default="cross"
        Whether every row calibrates in one of several folds, or one share of them does. With
        `prefit` or "probabilities", this and the next three have no effect.
    folds : int, default=5
        For "cross": from 2 to 50.
    fold_weights : {"equal", "size"}, default="equal"
        For "cross": how the folds' e-values are averaged.
    calibration_fraction : float, default=0.25
        For "split": the share of the rows that calibrate.
    nonconformity : {"odds", "inverse_probability"} or callable, default="odds"
        How a probability becomes evidence. A callable takes smoothed probabilities, as rows ×
        classes, and gives scores of that shape: 0 or more, and larger for a stranger label. A
        row's scores must depend on that row alone. With groups, 1e-6 is added to them.
    smoothing : float or None, default=None
        The share of probability, at most 0.5, that is spread evenly over the classes. None is the
        number of classes over four times the calibration rows.
    features : list of columns or None, default=None
        For a built-in learner: the columns to learn from, by name or position. None is all but
        ids, free text and constants.
    group_by : column, list of columns or None, default=None
        The guarantee also holds for each value of each of these. "y" means the label.
    groups : list of dicts or None, default=None
        Further groups, each with a `name`, and conditions in `where` or a `weight_column`, as in
        ``{"name": "old", "where": {"age": {"min": 65}, "site": ["a", "b"]}}``. These are
        not the `groups` of `fit`, which say what rows belong to one patient or customer.
    duplicates_as_one : bool, default=False
        Rows with the same X and y count as one entity, as copies from oversampling should.
    time_column : column or None, default=None
        The dates or numbers that order the rows in time. The held-out rows are then the latest.
    in_time_order : bool, default=False
        In place of `time_column`: the rows of X run from earliest to latest.
    holdout_fraction : float or None, default=None
        The share of rows that is kept out of everything, for `evaluation_`. None is 0.2 with a time
        order, and otherwise 0.
    random_state : int, RandomState, Generator or None, default=0
        With the rows' values, it fixes the split, and any seed that the estimator leaves as None.
    n_jobs : int or None, default=None
        How many folds to fit at once. None is one, and -1 is one for each core.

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

    def __init__(
        self,
        estimator: Any = None,
        *,
        outputs: Outputs = "probabilities",
        prefit: bool = False,
        method: Literal["split", "cross"] = "cross",
        folds: int = 5,
        fold_weights: Weighting = "equal",
        calibration_fraction: float = 0.25,
        nonconformity: ScoreName | Callable[[Floats], Floats] = "odds",
        smoothing: float | None = None,
        features: Sequence[str | int] | None = None,
        group_by: str | int | Sequence[str | int] | None = None,
        groups: Sequence[Mapping[str, Any]] | None = None,
        duplicates_as_one: bool = False,
        time_column: str | int | None = None,
        in_time_order: bool = False,
        holdout_fraction: float | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.estimator = estimator
        self.outputs = outputs
        self.prefit = prefit
        self.method = method
        self.folds = folds
        self.fold_weights = fold_weights
        self.calibration_fraction = calibration_fraction
        self.nonconformity = nonconformity
        self.smoothing = smoothing
        self.features = features
        self.group_by = group_by
        self.groups = groups
        self.duplicates_as_one = duplicates_as_one
        self.time_column = time_column
        self.in_time_order = in_time_order
        self.holdout_fraction = holdout_fraction
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Train and calibrate; or only calibrate, with `prefit` or "probabilities".

        As in scikit-learn's `GroupKFold`, `groups` holds each row's entity, such as its patient. An
        entity's rows then stay together, one of them calibrates, and the guarantees are about a row
        of a new entity. The default learner leaves out a column of X that equals `groups`; your own
        estimator must drop it itself. With `prefit`, the entities must be new to the model.
        `GridSearchCV` and `cross_validate` keep their own `groups` for the splitter: to send them
        here too, turn on metadata routing and call ``set_fit_request(groups=True)``.

        The constructor's `groups` is another thing: parts of the population, such as the elderly,
        within which the guarantee must hold too.
        """
        fitted, self.classes_ = fit_classes(self, self._checked(X, reset=True), y, groups)
        return self._keep(fitted)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgraded(state) if "_learners" in state else state)

    @property
    def _learns_from_table(self) -> bool:
        return isinstance(self.estimator, str | None) and self.estimator != "probabilities"

    def _labels(self, y: Any) -> Labels:
        names = [self._predictor.plan.labels[at] for at in self._order]
        known = dict(zip(map(plain_value, self.classes_), names, strict=True))
        values = list(map(plain_value, y))
        if None in values:
            raise ValueError(f"y has no label in row {values.index(None) + 1}.")
        # The mark keeps "1" from passing for the class 1, or "A" for "a".
        texts = [known.get(value, f"{value!r} (unknown)") for value in values]
        labels: Labels = self._predictor.task.stored_labels(texts)
        return labels
