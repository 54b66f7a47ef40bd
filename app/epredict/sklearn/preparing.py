"""X and y as the table that the service would have been sent, prepared for fitting."""

import os
import pickle
import subprocess
import sys
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import InvalidInput
from epredict.predictors import TRAINED_BEFORE, PredictorSpec, Prepared, prepare
from epredict.tables import Kind, Reader, sort_labels, table_of_columns

_IMPORTED_IN = os.getpid()
_IN_A_NEW_PROCESS = f"""
import pickle, sys
from {__name__} import _prepare
try:
    outcome = _prepare(*pickle.load(sys.stdin.buffer))
except ValueError as error:
    outcome = error
pickle.dump(outcome, sys.stdout.buffer)
"""
# These repeat `columns_left_out`, or concern settings that every estimator has.
_UNWANTED = ("id_column", "text_column", "constant_column", "unused_setting")


class Dataset(NamedTuple):
    """Columns of plain values, those that the user made categories, and y.

    y is codes of `classes`, or without those, numbers.
    """

    columns: dict[str, Any]
    categorical: list[str]
    classes: list[Any] | None
    y: Ints | Floats
    # Where a model of the user's own takes a table: that table, as numbers.
    features: Floats | None = None


def prepare_dataset(dataset: Dataset, spec: PredictorSpec) -> tuple[Prepared, Ints]:
    """Also returns where each class stands among the predictor's labels, or -1.

    A regression's two outputs stay in their order.
    """
    arguments = dataset, spec
    if os.getpid() == _IMPORTED_IN:
        return _prepare(*arguments)
    # This process was forked, and polars would wait for ever on threads that it no longer has.
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", _IN_A_NEW_PROCESS]
    outcome = pickle.loads(
        subprocess.check_output(command, input=pickle.dumps(arguments), env=variables)
    )
    if isinstance(outcome, ValueError):
        raise outcome
    return outcome[0], outcome[1]


def _prepare(dataset: Dataset, spec: PredictorSpec) -> tuple[Prepared, Ints]:
    if dataset.classes is None:
        return _prepare_table(dataset, dataset.y, "number", spec), np.arange(2)
    labels = _label_names(dataset.classes, bool(spec.group_by or spec.groups))
    # Held-out rows must not add to the labels, unless those are a fitted model's anyway.
    if not spec.holdout_fraction or spec.learner == TRAINED_BEFORE:
        spec = spec.model_copy(update={"labels": sort_labels(labels)})
    y = np.array(labels, object)[dataset.y.astype(np.int64)].tolist()
    prepared = _prepare_table(dataset, y, "category", spec)
    places = {label: place for place, label in enumerate(prepared.plan.labels)}
    return prepared, np.array([places.get(label, -1) for label in labels])


def _prepare_table(dataset: Dataset, y: Any, kind: Kind, spec: PredictorSpec) -> Prepared:
    types: dict[str, Kind] = dict.fromkeys(dataset.categorical, "category")
    label = spec.label_column
    table = table_of_columns(dataset.columns | {label: y}, types | {label: kind})
    try:
        prepared = prepare(table, spec, len(dataset.classes or ()), dataset.features)
    except InvalidInput as error:
        # Where the service would find no feature, scikit-learn still expects a fit.
        if error.code != "no_features" or spec.features is not None:
            raise
        features = [name for name in dataset.columns if name != spec.entity_column]
        spec = spec.model_copy(update={"features": features})
        prepared = prepare(table, spec, len(dataset.classes or ()), dataset.features)
    warnings = [w for w in table.warnings + prepared.warnings if w["code"] not in _UNWANTED]
    return prepared.model_copy(update={"warnings": warnings})


def _label_names(classes: list[Any], grouped: bool) -> list[str]:
    """The service's names for the classes, unless it would merge two of them."""
    declared: dict[str, Kind] = {"y": "category"}
    for types in ({}, declared):
        table = table_of_columns({"y": classes}, types)
        reader = Reader([table.column_type("y", as_category=True)])
        names = [reader.spell(0, key, {}) for key in reader.read(table).matrix[:, 0].tolist()]
        if len(set(names) - {None}) == len(classes):
            return list(map(str, names))
    if grouped and len(set(names)) < len(names):
        raise InvalidInput(
            "invalid_labels",
            "Groups cannot tell apart classes that differ only in case or spelling.",
        )
    return [
        name if name and names.count(name) == 1 else f"{name or ''} (class {place})".strip()
        for place, name in enumerate(names)
    ]
