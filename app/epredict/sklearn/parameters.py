"""An estimator's parameters, however they are spelt, as the service's settings."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import ValidationError
from sklearn.base import BaseEstimator

from epredict.conformal import Weighting
from epredict.learners import TaskName
from epredict.message_format import listed
from epredict.predictors import TRAINED_BEFORE, TRAINED_BY_CALLER, PredictorSpec
from epredict.tables import NARROW_FLOATS, as_decimals

# From a column's name or position, and the parameter that gave it, to its name in the table.
NameOf = Callable[[Any, str], str]

LABEL = "y"
_OWN_NAMES = {"score": "nonconformity", "seed": "random_state"}
_AS_GIVEN = (
    "encoder",
    "folds",
    "fold_weights",
    "calibration_fraction",
    "duplicates_as_one",
    "in_time_order",
    "learn_from_holdout",
)


@dataclass(repr=False, eq=False)
class Settings(BaseEstimator):  # type: ignore[misc]
    """The parameters of both estimators. A pickle that lacks a later one finds its default here.

    method : {"cross", "split"}, default="cross"
        Whether every row calibrates in one of several folds, or one share of them does. With
        `prefit`, a model's output as X, or "gaussian", this and the next three have no effect.
    folds : int, default=5
        For "cross": from 2 to 50.
    fold_weights : {"equal", "size"}, default="equal"
        For "cross": how the folds' e-values are averaged.
    calibration_fraction : float, default=0.25
        For "split": the share of the rows that calibrate.
    features : list of columns or None, default=None
        For a built-in learner: the columns to learn from, by name or position. None is all but
        ids, free text and constants.
    encoder : str or None, default=None
        For "embedding": one of those that the variable EPREDICT_ENCODERS lists. None is the first.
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
    learn_from_holdout : bool, default=False
        After `evaluation_`, fit again on all the rows. `holdout_fraction` is then 0.2 by default.
    random_state : int, RandomState, Generator or None, default=0
        With the rows' values, it fixes the split, and any seed that the estimator leaves as None.
    n_jobs : int or None, default=None
        How many folds to fit at once. None is one, and -1 is one for each core.
    """

    estimator: Any = None
    _: KW_ONLY
    prefit: bool = False
    method: Literal["split", "cross"] = "cross"
    folds: int = 5
    fold_weights: Weighting = "equal"
    calibration_fraction: float = 0.25
    features: Sequence[str | int] | None = None
    encoder: str | None = None
    group_by: str | int | Sequence[str | int] | None = None
    groups: Sequence[Mapping[str, Any]] | None = None
    duplicates_as_one: bool = False
    time_column: str | int | None = None
    in_time_order: bool = False
    holdout_fraction: float | None = None
    learn_from_holdout: bool = False
    random_state: int | np.random.RandomState | np.random.Generator | None = 0
    n_jobs: int | None = None

    _TASK: ClassVar[TaskName]
    # What the user's estimator is, and the method that it needs.
    _ESTIMATOR: ClassVar[tuple[str, str]]
    # The learners that `estimator` may name: the one that reads a model's output, and the others.
    _READS_OUTPUTS: ClassVar[str]
    _LEARNERS: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        shared = str(Settings.__doc__).partition("\n\n")[2].strip()
        cls.__doc__ = cls.__doc__ and cls.__doc__.replace("{shared parameters}", shared)

    @property
    def _is_built_in(self) -> bool:
        return isinstance(self.estimator, str | None)

    @abstractmethod
    def _task_settings(self, name_of: NameOf, column_count: int) -> dict[str, Any]:
        """The settings that only this task has."""


def spec_of(
    settings: Settings, own_names: list[str], names: list[str], label: str
) -> PredictorSpec:
    """Checked settings. X's columns have `own_names`, and become `names` in the table."""

    def name_of(column: Any, parameter: str) -> str:
        return [*names, label][_position(plain(column), own_names, parameter)]

    _check_model_settings(settings)
    given = {name: plain(getattr(settings, name)) for name in _AS_GIVEN}
    given |= settings._task_settings(name_of, len(names)) | {
        "seed": _seed(settings.random_state),
        "group_by": [name_of(column, "group_by") for column in _listed(settings.group_by)],
        "groups": [_group(group, name_of) for group in _listed(plain(settings.groups, True))],
    }
    if settings.features is not None:
        given["features"] = [name_of(column, "features") for column in _listed(settings.features)]
    if settings.time_column is not None:
        given["time_column"] = name_of(settings.time_column, "time_column")
    if settings.holdout_fraction is not None:
        given["holdout_fraction"] = plain(settings.holdout_fraction)
    try:
        spec = PredictorSpec(label_column=label, task=settings._TASK, **given)
    except ValidationError as error:
        found = error.errors()[0]
        name, *inside = found["loc"]
        place = "".join([_OWN_NAMES.get(str(name), str(name)), *(f"[{p!r}]" for p in inside[:3])])
        raise ValueError(f"{place}: {found['msg']}; got {found['input']!r}.") from None
    own = TRAINED_BEFORE if settings.prefit else TRAINED_BY_CALLER
    spec.learner = settings.estimator if settings._is_built_in else own
    # These have one way to calibrate.
    if spec.learner not in (TRAINED_BEFORE, settings._READS_OUTPUTS, "gaussian"):
        spec.method = plain(settings.method)
    return spec


def check_fit_params(settings: Settings, given: dict[str, Any], row_count: int) -> dict[str, Any]:
    """Returns those that are not None."""
    params = {name: value for name, value in given.items() if value is not None}
    if params and (settings.prefit or settings._is_built_in):
        is_trained = settings.prefit or settings.estimator == settings._READS_OUTPUTS
        reason = "this model is trained already" if is_trained else "built-in learners take none"
        raise ValueError(
            f"{listed(params)} cannot be used: fit parameters go to an estimator of your own as it "
            f"learns, and {reason}. They never weight the calibration."
        )
    for name in called(params, "sample_weight"):
        if (shape := np.asarray(params[name]).shape) not in ((), (row_count,)):
            raise ValueError(f"{name} has the shape {shape}, and X has {row_count:,} rows.")
    return params


def called(fit_params: dict[str, Any], *names: str) -> list[str]:
    """Those with one of these names, after any step of a pipeline."""
    return [name for name in fit_params if name.rpartition("__")[2] in names]


def _check_model_settings(settings: Settings) -> None:
    model, jobs, (kind, method) = settings.estimator, plain(settings.n_jobs), settings._ESTIMATOR
    if plain(settings.method) not in ("split", "cross"):
        raise ValueError(f"method must be 'split' or 'cross', not {settings.method!r}.")
    names = [*settings._LEARNERS, settings._READS_OUTPUTS]
    if isinstance(model, str) and model not in names:
        raise ValueError(f"estimator must be a {kind}, {listed(names)} or None, not {model!r}.")
    if not settings._is_built_in and not hasattr(model, method):
        raise ValueError(f"The estimator {type(model).__name__} has no {method}.")
    if not isinstance(plain(settings.prefit), bool):
        raise ValueError(f"prefit must be True or False, not {settings.prefit!r}.")
    takes_features = settings._is_built_in and model != settings._READS_OUTPUTS
    if settings.prefit and takes_features:
        raise ValueError("prefit=True needs an estimator that is fitted already.")
    if not takes_features and settings.features is not None:
        raise ValueError("features is for built-in learners. An estimator is given all of X.")
    if jobs is not None and (type(jobs) is not int or jobs == 0):
        raise ValueError(f"n_jobs must be None or a whole number other than 0, not {jobs!r}.")


def plain(value: Any, as_in_x: bool = False) -> Any:
    """NumPy's and pandas's numbers and containers as Python's own.

    With `as_in_x`, a float32 of 0.1 is the 0.1 that it is in X.
    """
    if isinstance(value, np.datetime64) or hasattr(value, "isoformat"):
        return str(value)
    if isinstance(value, Mapping):
        return {key: plain(item, as_in_x) for key, item in value.items()}
    if hasattr(value, "tolist") or hasattr(value, "to_list"):
        if (array := np.asarray(value)).dtype in NARROW_FLOATS and as_in_x:
            array = as_decimals(array.ravel()).reshape(array.shape)
        return plain(array.tolist(), as_in_x)
    if isinstance(value, set | frozenset):
        value = sorted(value, key=repr)
    is_several = isinstance(value, list | tuple | range)
    return [plain(item, as_in_x) for item in value] if is_several else value


def _listed(value: Any) -> list[Any]:
    value = plain(value)
    return [] if value is None else value if isinstance(value, list) else [value]


def _seed(random_state: Any) -> Any:
    if random_state is None:
        random_state = np.random.default_rng()
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return int.from_bytes(random_state.bytes(4))
    return plain(random_state)


def _position(column: Any, names: list[str], parameter: str) -> int:
    """The label comes after the last column."""
    if column == LABEL and LABEL in names:
        raise ValueError(f"In {parameter}, {LABEL!r} means the label. Rename that column of X.")
    if isinstance(column, Integral) and not isinstance(column, bool):
        if not -len(names) <= int(column) < len(names):
            raise ValueError(
                f"{parameter} names position {column}, but X has {len(names)} columns."
            )
        return int(column) % len(names)
    if not isinstance(column, str):
        raise ValueError(f"{parameter} takes columns' names or positions, not {column!r}.")
    if column != LABEL and column not in names:
        raise ValueError(f"X has no column {column!r}, which {parameter} names.")
    return [*names, LABEL].index(column)


def _group(group: Any, name_of: NameOf) -> dict[str, Any]:
    if not isinstance(group, dict) or not isinstance(group.get("where", {}), dict):
        raise ValueError(
            "groups takes dicts such as {'name': 'old', 'where': {'age': {'min': 65}}}, "
            f"not {group!r}."
        )
    where = {name_of(key, "groups"): v for key, v in group.get("where", {}).items()}
    if group.get("weight_column") is not None:
        group = group | {"weight_column": name_of(group["weight_column"], "groups")}
    return {**group, "where": where}
