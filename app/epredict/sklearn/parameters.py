"""An estimator's parameters, however they are spelt, as the service's settings."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from pydantic import ValidationError

from epredict.learners import TaskName
from epredict.message_format import listed
from epredict.predictors import PredictorSpec
from epredict.tables import NARROW_FLOATS, as_decimals

LABEL = "y"
_OWN_NAMES = {"score": "nonconformity", "seed": "random_state"}
_SHARED = ("method", "folds", "fold_weights", "calibration_fraction", "duplicates_as_one")
# For each task: what `estimator` is, the method that it needs, and the names that stand for one.
_MODELS = {
    "classification": ("classifier", "predict_proba", ["auto", "text", "probabilities"]),
    "regression": ("regressor", "predict", ["auto", "text", "predictions", "gaussian"]),
}


def spec_of(
    estimator: Any, task: TaskName, own_names: list[str], names: list[str], label: str
) -> PredictorSpec:
    """Checked settings. X's columns have `own_names`, and become `names` in the table."""
    given = {name: plain(getattr(estimator, name)) for name in _SHARED}
    if given["method"] not in ("split", "cross"):
        raise ValueError(f"method must be 'split' or 'cross', not {estimator.method!r}.")
    _check_model_settings(estimator, task)

    def name_of(column: Any, parameter: str) -> str:
        return [*names, label][_position(column, own_names, parameter)]

    if task == "regression":
        given |= _own_model_settings(estimator, own_names, name_of)
    else:
        score = "odds" if callable(estimator.nonconformity) else plain(estimator.nonconformity)
        given |= {"score": score, "smoothing": plain(estimator.smoothing)}
        given["outputs"] = plain(estimator.outputs)
        if given["outputs"] == "logits" and estimator.estimator != "probabilities":
            raise ValueError("outputs is for estimator='probabilities'.")
    given |= {
        "features": None
        if estimator.features is None
        else [name_of(column, "features") for column in _listed(estimator.features)],
        "seed": _seed(estimator.random_state),
        "group_by": [name_of(column, "group_by") for column in _listed(estimator.group_by)],
        "groups": [_group(group, name_of) for group in _listed(_in_decimals(estimator.groups))],
        "in_time_order": plain(estimator.in_time_order),
    }
    if isinstance(estimator.estimator, str) and estimator.estimator in ("auto", "text"):
        given["learner"] = estimator.estimator
    if estimator.time_column is not None:
        given["time_column"] = name_of(plain(estimator.time_column), "time_column")
    if estimator.holdout_fraction is not None:
        given["holdout_fraction"] = plain(estimator.holdout_fraction)
    try:
        return PredictorSpec(label_column=label, task=task, **given)
    except ValidationError as error:
        found = error.errors()[0]
        name, *inside = found["loc"]
        place = "".join([_OWN_NAMES.get(str(name), str(name)), *(f"[{p!r}]" for p in inside[:3])])
        raise ValueError(f"{place}: {found['msg']}; got {found['input']!r}.") from None


def _own_model_settings(
    estimator: Any, own_names: list[str], name_of: Callable[[Any, str], str]
) -> dict[str, Any]:
    """For a regression model that was trained elsewhere."""
    reads_them = isinstance(estimator.estimator, str) and estimator.estimator == "predictions"
    columns = {
        name: plain(getattr(estimator, name)) for name in ("prediction_column", "scale_column")
    }
    if estimator.knee is not None and not (reads_them or estimator.prefit):
        raise ValueError("knee is for prefit=True or 'predictions'. Otherwise it is learned.")
    if not reads_them and set(columns.values()) != {None}:
        raise ValueError("prediction_column and scale_column are for estimator='predictions'.")
    if reads_them and columns["prediction_column"] is None:
        columns["prediction_column"] = 0 if len(own_names) == 1 else "prediction"
    named = {name: name_of(column, name) for name, column in columns.items() if column is not None}
    return named | {"knee": plain(estimator.knee)}


def _check_model_settings(estimator: Any, task: TaskName) -> None:
    model, jobs, (kind, method, names) = estimator.estimator, plain(estimator.n_jobs), _MODELS[task]
    if isinstance(model, str) and model not in names:
        raise ValueError(f"estimator must be a {kind}, {listed(names)} or None, not {model!r}.")
    if not isinstance(model, str | None) and not hasattr(model, method):
        raise ValueError(f"The estimator {type(model).__name__} has no {method}.")
    if not isinstance(plain(estimator.prefit), bool):
        raise ValueError(f"prefit must be True or False, not {estimator.prefit!r}.")
    takes_features = model is None or (
        isinstance(model, str) and model in ("auto", "text", "gaussian")
    )
    if estimator.prefit and takes_features:
        raise ValueError("prefit=True needs an estimator that is fitted already.")
    if not takes_features and estimator.features is not None:
        raise ValueError("features is for built-in learners. An estimator is given all of X.")
    if jobs is not None and (type(jobs) is not int or jobs == 0):
        raise ValueError(f"n_jobs must be None or a whole number other than 0, not {jobs!r}.")


def plain(value: Any) -> Any:
    """NumPy's and pandas's numbers and containers as Python's own."""
    if isinstance(value, np.datetime64) or hasattr(value, "isoformat"):
        return str(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "tolist") or hasattr(value, "to_list"):
        return plain(np.asarray(value).tolist())
    if isinstance(value, set | frozenset):
        value = sorted(value, key=repr)
    return list(map(plain, value)) if isinstance(value, list | tuple | range) else value


def _in_decimals(value: Any) -> Any:
    """A float32 of 0.1 in a group's condition is the 0.1 that it is in X."""
    if isinstance(value, Mapping):
        return {key: _in_decimals(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=repr)
    if isinstance(value, list | tuple):
        return list(map(_in_decimals, value))
    if hasattr(value, "__array__") and (array := np.asarray(value)).dtype in NARROW_FLOATS:
        return as_decimals(array.ravel()).reshape(array.shape)
    return value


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


def _group(group: Any, name_of: Callable[[Any, str], str]) -> dict[str, Any]:
    if not isinstance(group, dict) or not isinstance(group.get("where", {}), dict):
        raise ValueError(
            "groups takes dicts such as {'name': 'old', 'where': {'age': {'min': 65}}}, "
            f"not {group!r}."
        )
    where = {name_of(key, "groups"): v for key, v in group.get("where", {}).items()}
    if group.get("weight_column") is not None:
        group = group | {"weight_column": name_of(group["weight_column"], "groups")}
    return {**group, "where": where}
