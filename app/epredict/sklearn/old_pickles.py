"""Estimators pickled by earlier releases, which named classes and modules that are now gone."""

import sys
from copy import copy
from dataclasses import dataclass
from hashlib import blake2b
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.learners import as_probabilities
from epredict.predictors import (
    TRAINED_BY_CALLER,
    FoldClassifier,
    FoldRegressor,
    PredictorSpec,
    StoredPredictor,
    TrainedRegressor,
    ValueGroup,
    check_logits,
    check_probabilities,
)
from epredict.sklearn.columns import plain_column
from epredict.sklearn.inputs import Inputs
from epredict.tables import ColumnType, Features, Reader, canonical_text, text_key, unique_names


class _Attributes:
    """Takes the attributes of any pickled object."""


@dataclass
class _GivenProbabilities:
    """Format 2 read probabilities from X as a model of the user's own, in the order of classes."""

    positions: dict[str, int]
    logits: bool
    lone_label: int | None
    # Where each class stands among the predictor's labels.
    order: Ints

    def __call__(self, inputs: Inputs) -> Floats:
        values = np.array(list(inputs.columns(self.positions).values()), np.float64).T
        (check_logits if self.logits else check_probabilities)(values, list(self.positions))
        return as_probabilities(values, self.logits, self.lone_label)[:, self.order.argsort()]


@dataclass
class _CompiledFold:
    """Format 1 pickled its default learner's compiled form, and not the trees."""

    types: list[ColumnType]
    evaluator: Any

    def __call__(self, inputs: Inputs) -> Floats:
        read = Reader(self.types).read(inputs.columns(_by_name(self.types)))
        return np.asarray(self.evaluator(Features(self.types).expand(read.matrix))[0])


_GONE: dict[str, dict[str, type]] = {
    "predictors.fold_learners": {"DefaultLearners": _Attributes, "ClonedLearners": _Attributes},
    "predictors.frame_groups": {"FrameGroups": _Attributes},
    "predictors.grouping": {"ValueGroup": ValueGroup},
    "predictors.labels": {"Labels": _Attributes},
    "sklearn.format_1": {"_CompiledFold": _CompiledFold},
    "sklearn.fold_models": {"FoldModel": FoldClassifier},
    "sklearn.number_models": {"FoldRegressor": FoldRegressor, "TrainedRegressor": TrainedRegressor},
    "sklearn.trained_elsewhere": {"GivenProbabilities": _GivenProbabilities},
}


def restore_modules() -> None:
    for name, classes in _GONE.items():
        module = sys.modules[f"epredict.{name}"] = ModuleType(name)
        vars(module).update(classes)
    for old, new in {"compiled": "evaluator", "intrinsics": "intrinsics"}.items():
        sys.modules[f"epredict.learners.{old}"] = import_module(f"epredict.learners.kernels.{new}")


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """The state of today's estimator, around the same models and calibration scores."""
    state = _from_format_1(state) if "_learners" in state else state
    return _from_format_2(state) if "_models" in state else state


def _from_format_2(state: dict[str, Any]) -> dict[str, Any]:
    """Its models gave their outputs in the order of `classes_`, and not of the labels."""
    models, order = [copy(model) for model in state.pop("_models")], state["_order"]
    for model in models:
        if isinstance(model, FoldClassifier):
            model.seen = order[model.seen]
        elif isinstance(model, _GivenProbabilities):
            model.order = order
    return state | {"_fold_models": models, "_warnings": [], "_reads_durations": False}


def _by_name(types: list[ColumnType]) -> dict[str, None]:
    """Format 1 kept no positions, and scikit-learn keeps no names unless they are strings."""
    return dict.fromkeys(kind.name for kind in types)


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    old = {name: state.pop(name) for name in list(state) if name in _OLD_ATTRIBUTES}
    count, learners, groups = len(state["classes_"]), old["_learners"], old["_groups"]
    models: list[Any] = [
        FoldClassifier(fitted, seen, count) for fitted, seen in getattr(learners, "_folds", [])
    ]
    models += [
        _CompiledFold(learners._types, each) for each in getattr(learners, "_evaluators", [])
    ]
    positions = _by_name(groups._types if groups else [])
    key_column = unique_names([*positions, "row"])[0][-1]
    return state | {
        "evaluation_": None,
        "_models": models,
        "_order": np.arange(count),
        "_positions": positions,
        "_stored": _stored(old, state["classes_"], key_column).model_dump(),
    }


_OLD_ATTRIBUTES = ("_score", "_groups", "_learners", "_weights", "_smoothing", "_calibration")


def _stored(old: dict[str, Any], classes: Any, key_column: str) -> StoredPredictor:
    groups, calibration = old["_groups"], old["_calibration"]
    labels = list(map(canonical_text, plain_column(classes.astype(object))))
    if len(set(map(text_key, labels))) < len(labels):
        labels = [f"{label} (class {place})" for place, label in enumerate(labels)]
    scores = [index._settled for index in calibration.indexes]
    cells = [each.state() for each in calibration.cells] or [None] * len(scores)
    plan = PredictorSpec(label_column="y").model_dump() | {
        "labels": labels,
        "features": [key_column],
        "method": "cross" if len(scores) > 1 else "split",
        "learner": TRAINED_BY_CALLER,
        "score": old["_score"],
        "folds": len(scores),
        "fold_weights": "size" if old["_weights"]._parts.max() > 1 else "equal",
        "group_by": groups._by if groups else [],
        "groups": groups._named if groups else [],
    }
    return StoredPredictor.model_validate(
        {
            "plan": plan,
            "columns": [ColumnType(key_column, "number"), *(groups._types if groups else [])],
            "label": ColumnType("y", "category", labels),
            # The key column now comes first. The label's column is -1.
            "group_values": [
                value._replace(column=value.column + (value.column >= 0))
                for value in (groups._values if groups else ())
            ],
            "salt": blake2b(np.concatenate(scores).tobytes(), digest_size=32).hexdigest(),
            "folds": [
                {"model": None, "size": len(own), "smoothing": s, "scores": own, "cells": c}
                for own, s, c in zip(scores, old["_smoothing"], cells, strict=True)
            ],
        }
    )
