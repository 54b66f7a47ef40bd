"""An estimator's parameters, however they are spelt, as the service's settings."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from pydantic import ValidationError

from epredict.predictors.spec import PredictorSpec

LABEL = "y"
_OWN_NAMES = {"score": "nonconformity", "seed": "random_state"}
_SHARED = ("method", "folds", "fold_weights", "calibration_fraction", "smoothing")


def spec_of(estimator: Any, column_names: list[str]) -> PredictorSpec:
    """Checked settings, in which every column has its name."""
    given = {name: plain(getattr(estimator, name)) for name in _SHARED}
    if given["method"] not in ("split", "cross"):
        raise ValueError(f"method must be 'split' or 'cross', not {estimator.method!r}.")
    given |= {
        "score": plain(estimator.nonconformity),
        "seed": _seed(estimator.random_state),
        "group_by": [_column(c, column_names, "group_by") for c in _listed(estimator.group_by)],
        "groups": [_group(group, column_names) for group in _listed(estimator.groups)],
    }
    try:
        return PredictorSpec(label_column=LABEL, **given)
    except ValidationError as error:
        found = error.errors()[0]
        name, *inside = found["loc"]
        place = "".join([_OWN_NAMES.get(str(name), str(name)), *(f"[{p!r}]" for p in inside[:3])])
        raise ValueError(f"{place}: {found['msg']}; got {found['input']!r}.") from None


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


def _listed(value: Any) -> list[Any]:
    value = plain(value)
    return [] if value is None else value if isinstance(value, list) else [value]


def _seed(random_state: Any) -> Any:
    if random_state is None:
        random_state = np.random.default_rng()
    if isinstance(random_state, np.random.Generator | np.random.RandomState):
        return int.from_bytes(random_state.bytes(4))
    return plain(random_state)


def _column(column: Any, names: list[str], parameter: str) -> str:
    if column == LABEL and LABEL in names:
        raise ValueError(f"In {parameter}, {LABEL!r} means the label. Rename that column of X.")
    if isinstance(column, Integral) and not isinstance(column, bool):
        if not -len(names) <= int(column) < len(names):
            raise ValueError(
                f"{parameter} names position {column}, but X has {len(names)} columns."
            )
        return names[int(column)]
    if not isinstance(column, str):
        raise ValueError(f"{parameter} takes columns' names or positions, not {column!r}.")
    if column != LABEL and column not in names:
        raise ValueError(f"X has no column {column!r}, which {parameter} names.")
    return column


def _group(group: Any, names: list[str]) -> dict[str, Any]:
    if not isinstance(group, dict) or not isinstance(group.get("where", {}), dict):
        raise ValueError(
            "groups takes dicts such as {'name': 'old', 'where': {'age': {'min': 65}}}, "
            f"not {group!r}."
        )
    where = {_column(key, names, "groups"): v for key, v in group.get("where", {}).items()}
    if group.get("weight_column") is not None:
        group = group | {"weight_column": _column(group["weight_column"], names, "groups")}
    return {**group, "where": where}
