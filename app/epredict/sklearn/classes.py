"""The user's classes, which may be any values, as a predictor's labels, which are texts."""

from dataclasses import replace
from typing import Any

import numpy as np

from epredict.arrays import Ints
from epredict.errors import InvalidInput
from epredict.message_format import listed
from epredict.predictors import TRAINED_BEFORE, Prepared, without_prefix
from epredict.sklearn.columns import plain_value, widened
from epredict.sklearn.dataset import Dataset
from epredict.tables import (
    CategoryNames,
    Kind,
    Reader,
    canonical_text,
    sort_labels,
    table_of_columns,
)


def prepare_classes(
    dataset: Dataset, classes: list[Any], codes: Ints, columns: dict[int, str]
) -> tuple[Prepared, Ints]:
    """Also returns where each class stands among the predictor's labels, or -1.

    `columns` hold the probabilities of the classes at those places, if X holds probabilities.
    """
    spec = dataset.spec
    labels = _label_names(classes, bool(spec.group_by or spec.groups))
    settings: dict[str, Any] = {}
    if spec.label_shares:
        names = dict(zip(map(str, classes), labels, strict=True))
        settings["label_shares"] = {names.get(own, own): s for own, s in spec.label_shares.items()}
    if columns:
        settings["probability_columns"] = {labels[at]: name for at, name in columns.items()}
        dataset.columns = widened(dataset.columns, columns.values())
    # Held-out rows must not add to the labels, unless those are a trained model's anyway.
    if (
        columns
        or spec.learner == TRAINED_BEFORE
        or not spec.holdout_fraction
        or spec.learn_from_holdout
    ):
        settings["labels"] = sort_labels(labels)
    y = np.array(labels, object)[codes].tolist()
    prepared = dataset.prepare(y, "category", len(classes), **settings)
    for at in range(len(columns)):
        # So that a saved file widens them too.
        prepared.columns[at] = replace(prepared.columns[at], float32_as_decimal=False)
    places = {label: place for place, label in enumerate(prepared.plan.labels)}
    return prepared, np.array([places.get(label, -1) for label in labels])


def places_among(known: Any, seen: Any) -> Ints:
    places = {plain_value(value): place for place, value in enumerate(known)}
    if outside := [value for value in map(plain_value, seen) if value not in places]:
        raise ValueError(
            f"y has {listed(outside)}, which the model does not: its classes are {listed(places)}."
        )
    return np.array([places[plain_value(value)] for value in seen], np.int64)


def classes_of_columns(seen: Any, names: list[str], are_named: bool) -> tuple[Any, dict[int, str]]:
    """The classes that columns of probabilities stand for, and the column of each by its place.

    Columns that are not named as the classes `seen` in y are in their order, as in scikit-learn.
    """
    values = list(map(plain_value, seen))
    labels = list(map(canonical_text, values))
    columns = without_prefix(labels, names) if are_named else {}
    key, names = CategoryNames(labels).key, list(columns.values()) or names
    alike = {key(name): name for name in columns}
    found = [str(v) if str(v) in columns else alike.get(key(v)) for v in values]
    if (len(values), len(names)) == (2, 1):
        return seen, {0 if found[0] else 1: names[0]}
    if not any(found) and len(values) == len(names):
        return seen, dict(enumerate(names))
    if not any(found):
        raise ValueError(
            f"X has {len(names)} columns of probabilities, and y has {len(values)} classes: "
            f"{listed(values)}. Pass a dataframe with one column named as each class."
        )
    own = {name: value for name, value in zip(found, values, strict=True) if name}
    if lacking := [value for value in values if value not in own.values()]:
        raise ValueError(
            f"X has columns named as some classes of y, but none for {listed(lacking)}. Name one "
            "as each class, or pass an array whose columns are in the classes' sorted order."
        )
    # Any other column is for a class that y happens to lack.
    are_whole = seen.dtype.kind in "iuf" and all(n.removeprefix("-").isdecimal() for n in columns)
    classes = [own.get(name, int(name) if are_whole else name) for name in columns]
    is_uniform = len(set(map(type, classes))) == 1
    return np.array(classes, None if is_uniform else object), dict(enumerate(names))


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
