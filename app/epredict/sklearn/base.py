"""What the classifier and the regressor share: fitting, reading X, and being kept."""

import os
import warnings
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from joblib import effective_n_jobs
from sklearn.utils import column_or_1d, get_tags, indexable
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import (
    assert_all_finite,
    check_consistent_length,
    check_is_fitted,
    validate_data,
)

from epredict.predictors import (
    Batch,
    Predictor,
    PredictorFile,
    Prepared,
    SetOptions,
    StoredPredictor,
    encoded_here,
    evaluate_held_out,
    fit,
    fit_callers_folds,
    of_earlier_fit,
    outputs_of,
)
from epredict.sklearn.columns import widened
from epredict.sklearn.dataset import Dataset
from epredict.sklearn.inputs import Inputs, as_table
from epredict.sklearn.methods import read_columns, warn
from epredict.sklearn.old_pickles import upgraded
from epredict.sklearn.own_estimator import OwnEstimator, overlap_notices
from epredict.sklearn.parameters import Settings, check_fit_params
from epredict.sklearn.row_keys import row_keys


class ConformalEstimator(Settings):
    evaluation_: Any
    # Lets scikit-learn's metadata routing send it, though `fit` does not name it.
    __metadata_request__fit: ClassVar[dict[str, Any]] = {"sample_weight": None}

    def fit(
        self, X: Any, y: Any, groups: Any = None, *, calibrates: Any = None, **fit_params: Any
    ) -> Self:
        """Train and calibrate; or only calibrate, with `prefit` or a model's output as X.

        As in scikit-learn's `GroupKFold`, `groups` holds each row's entity, such as its patient. An
        entity's rows then stay together, one of them calibrates, and the guarantees are about a row
        of a new entity. The default learner leaves out a column of X that equals `groups`; your own
        estimator must drop it itself. With `prefit`, the entities must be new to the model.
        `GridSearchCV` and `cross_validate` keep their own `groups` for the splitter: to send them
        here too, turn on metadata routing and call ``set_fit_request(groups=True)``.

        The constructor's `groups` is another thing: parts of the population, such as the elderly,
        within which the guarantee must hold too.

        `calibrates` holds True or False for each row. False rows only teach: they train every fold,
        and never calibrate or are held out. Use it for rows that are unlike new ones, such as
        reviewed cases. They must not be copies of the true rows, or share their entities.

        `fit_params`, such as `sample_weight`, go to your own estimator's `fit`, or to a pipeline's
        last step unless they name another. Any with a value for each row are cut to the fold's
        training rows. They weight the learning and not the promise, in which each row counts once.
        An `eval_set` must not hold rows of X, since every fold would learn from them.
        """
        # A fit that fails must not leave parts of two.
        self.__dict__.pop("_stored", None)
        inputs = self._inputs(X, reset=True)
        y = self._one_column(inputs, y)
        dataset = Dataset.of(self, inputs, groups, calibrates)
        fit_params, earlier = check_fit_params(self, fit_params, len(y)), dataset.spec.for_report()
        report = None
        if earlier:
            self._fit(replace(dataset, spec=earlier), inputs, y, fit_params)
            report = self.evaluation_ and of_earlier_fit(self.evaluation_)
        stored = self._fit(dataset, inputs, y, fit_params)
        self.evaluation_ = report or self.evaluation_
        warn(self._warnings + (self.evaluation_["warnings"] if self.evaluation_ else []))
        self._stored = stored.model_dump()
        return self

    def _fit(
        self, dataset: Dataset, inputs: Inputs, y: Any, fit_params: dict[str, Any]
    ) -> StoredPredictor:
        prepared, y, places = self._prepare(dataset, inputs, y)
        models: list[Any] = []
        if self._is_built_in:
            prepared = encoded_here(prepared, threads := effective_n_jobs(self.n_jobs))
            stored = fit(prepared, threads)
        else:
            learner = OwnEstimator(self.estimator, self.prefit, inputs, y, places, fit_params)
            stored, models = fit_callers_folds(prepared, learner, map if self.prefit else self._map)
        read = {*stored.plan.columns, stored.plan.entity_column}
        self._positions = {name: at for name, at in dataset.positions.items() if name in read}
        self._fold_models, self._predictor = models, Predictor.of(stored)
        self._warnings = prepared.warnings + overlap_notices(fit_params, self._predictor)
        self.evaluation_ = None
        if len(prepared.holdout):
            holdout = prepared.holdout_batch()
            holdout.outputs = outputs_of(models, inputs[prepared.holdout]) if models else None
            self.evaluation_ = evaluate_held_out(self._predictor, holdout, SetOptions())
        return stored

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a predictor file, for `epredict.load`, the command line or a service.

        The file holds no code, so it cannot hold an estimator or a score of your own.
        """
        check_is_fitted(self)
        if self._fold_models:
            raise ValueError(
                "A predictor file holds no code, so it cannot hold your own estimator. Pickle "
                "this, or calibrate that model's output with estimator="
                f"{self._READS_OUTPUTS!r} and save that. If this came from an earlier version's "
                "pickle and has no estimator of yours, fit it again."
            )
        if callable(self._predictor.plan.score):
            raise ValueError(
                "A predictor file holds no code, so it cannot hold your own nonconformity "
                "function. Pickle this, or fit with a built-in score."
            )
        if not self._reads_durations:
            detail = "This comes from an earlier version. If X has lengths of time, fit it again."
            warnings.warn(f"{detail} A file reads them in seconds, and this did not.", stacklevel=2)
        reported = {"warnings": self._warnings, "evaluation": self.evaluation_}
        file = PredictorFile(**self._stored, **reported, dataset_sha256="")
        Path(path).write_bytes(file.to_bytes())

    def __getstate__(self) -> dict[str, Any]:
        # The predictor is built again from plain data, which later versions can still read.
        return {
            name: value for name, value in super().__getstate__().items() if name != "_predictor"
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgraded(state))
        if hasattr(self, "_stored"):
            self._predictor = Predictor.of(StoredPredictor(**self._stored))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_stored")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        if self._is_built_in:
            tags.input_tags.allow_nan = True
        elif hasattr(self.estimator, "__sklearn_tags__"):
            inner = get_tags(self.estimator).input_tags
            tags.input_tags.allow_nan, tags.input_tags.sparse = inner.allow_nan, inner.sparse
        return tags

    @abstractmethod
    def _prepare(
        self, dataset: Dataset, inputs: Inputs, y: Any
    ) -> tuple[Prepared, Any, dict[Any, int]]:
        """Also returns y as the user's estimator learns it, and each class's label."""

    def _batch(self, X: Any) -> Batch:
        check_is_fitted(self)
        inputs = self._inputs(X, reset=False)
        columns, outputs = inputs.columns(self._positions), None
        if self._fold_models:
            outputs = outputs_of(self._fold_models, inputs)
            columns[self._predictor.plan.features[0]] = row_keys(inputs.X)
        elif self._predictor.plan.probability_columns:
            columns = widened(columns, self._predictor.plan.features)
        batch = read_columns(self._predictor, columns, len(inputs))
        batch.outputs = outputs
        return batch

    def _inputs(self, X: Any, reset: bool) -> Inputs:
        """A dataframe stays one, and the user's estimator judges what it can take."""
        if reset:
            self._reads_durations = True
        if self._is_built_in and not hasattr(X, "columns"):
            is_text = self.estimator in ("text", "embedding")
            if is_text or self.estimator == self._READS_OUTPUTS:
                X = as_table(X, object if is_text else None)
            dtype = None if is_text else "numeric"
            X = validate_data(self, X, reset=reset, dtype=dtype, ensure_all_finite=False)
        else:
            X = np.asarray(X) if hasattr(X, "__array__") and not hasattr(X, "shape") else X
            if reset or len(getattr(X, "shape", ())) == 2:
                validate_data(self, X, reset=reset, skip_check_array=True)
            X = indexable(X)[0]
        return Inputs(X, self._reads_durations)

    def _one_column(self, inputs: Inputs, y: Any) -> Any:
        if y is None:
            name = type(self).__name__
            raise ValueError(f"{name} requires y to be passed, but the target y is None.")
        y = column_or_1d(y, warn=True)
        assert_all_finite(y, input_name="y")
        check_consistent_length(inputs.X, y)
        return y

    def _map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Any:
        return Parallel(self.n_jobs)(map(delayed(function), items))
