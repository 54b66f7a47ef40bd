"""Estimators pickled by the first release, which named classes and modules that are now gone."""

import sys
from dataclasses import dataclass
from hashlib import blake2b
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.predictors import TRAINED_BY_CALLER, PredictorSpec, StoredPredictor, ValueGroup
from epredict.sklearn.columns import Positions, plain_column, plain_columns
from epredict.sklearn.fold_models import FoldModel
from epredict.tables import ColumnType, Features, Reader, canonical_text, text_key, unique_names


class _Attributes:
    """Takes the attributes of any pickled object."""


def restore_modules() -> None:
    gone: dict[str, dict[str, type]] = {
        "fold_learners": {"DefaultLearners": _Attributes, "ClonedLearners": _Attributes},
        "frame_groups": {"FrameGroups": _Attributes},
        "grouping": {"ValueGroup": ValueGroup},
        "labels": {"Labels": _Attributes},
    }
    for name, classes in gone.items():
        module = sys.modules[f"epredict.predictors.{name}"] = ModuleType(name)
        vars(module).update(classes)
    for old, new in {"compiled": "evaluator", "intrinsics": "intrinsics"}.items():
        sys.modules[f"epredict.learners.{old}"] = import_module(f"epredict.learners.kernels.{new}")


@dataclass
class _CompiledFold:
    """The release pickled its default learner's compiled form, and not the trees."""

    types: list[ColumnType]
    evaluator: Any

    def __call__(self, data: Any) -> Floats:
        read = Reader(self.types).read(plain_columns(data, _by_name(self.types)))
        return np.asarray(self.evaluator(Features(self.types).expand(read.matrix))[0])


def _by_name(types: list[ColumnType]) -> Positions:
    """The release kept no positions, and scikit-learn keeps no names unless they are strings."""
    return dict.fromkeys(kind.name for kind in types)


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """The state of today's estimator, around the same models and calibration scores."""
    old = {name: state.pop(name) for name in list(state) if name in _OLD_ATTRIBUTES}
    count, learners, groups = len(state["classes_"]), old["_learners"], old["_groups"]
    models: list[Any] = [
        FoldModel(fitted, seen, count) for fitted, seen in getattr(learners, "_folds", [])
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
