"""Tables that hold another model's output: one column of probabilities for each label."""

from itertools import combinations
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.errors import InvalidInput
from epredict.phrases import listed
from epredict.predictors.spec import PredictorSpec
from epredict.tables import CategoryNames, Reader, Table, sort_labels, text_key

# The slack lets a sum of exactly 0.99 or 1.01 through, whichever way it was rounded.
_TOLERANCE = 0.01 + 1e-12
_MAX_SEARCHED_COLUMNS = 10


def probability_columns(
    table: Table, plan: dict[str, Any], spec: PredictorSpec
) -> tuple[list[str], list[str]]:
    """The labels, and the column of each."""
    names = CategoryNames(plan["labels"])
    numeric = {
        names.key(column["name"]): column["name"]
        for column in table.columns
        if column["type"] == "number" and column["name"] != plan["label_column"]
    }
    labels = plan["labels"]
    if absent := [label for label in labels if text_key(label) not in numeric]:
        raise InvalidInput(
            "missing_probability_column",
            f"The learner 'probabilities' needs a number column named as each label, and there is "
            f"none for {listed(absent)}. The number columns are: {listed(numeric.values())}.",
        )
    columns = [numeric[text_key(label)] for label in labels]
    if spec.labels is None:
        others = [name for name in numeric.values() if name not in columns]
        extra = _completing_columns(table, columns, others)
        labels = sort_labels([*labels, *map(names.name, extra)])
        columns = [numeric[text_key(label)] for label in labels]
    if spec.features is not None and set(spec.features) != set(columns):
        raise InvalidInput(
            "features_not_probabilities",
            f"The features of 'probabilities' are the labels' columns, {listed(columns)}. "
            "Leave `features` out.",
        )
    return labels, columns


def check_probabilities(matrix: Floats, columns: list[str], rows: Any = slice(None)) -> None:
    """Refuse the first of the chosen rows that is not a distribution over `columns`."""
    values = matrix[rows, : len(columns)]
    with np.errstate(over="ignore"):
        sums = values.sum(axis=1)
    valid = (values >= 0).all(axis=1) & (np.abs(sums - 1) <= _TOLERANCE)
    if valid.all():
        return
    first = int(valid.argmin())
    row = np.arange(len(matrix))[rows][first] + 1
    for name, value in zip(columns, values[first].tolist(), strict=True):
        if not value >= 0:
            problem = "is missing" if np.isnan(value) else f"is negative ({value:g})"
            raise InvalidInput(
                "invalid_probabilities", f"Row {row}, column {name!r}: the probability {problem}."
            )
    raise InvalidInput(
        "invalid_probabilities",
        f"Row {row}: the probabilities in {listed(columns)} sum to {sums[first]:g}. They must sum "
        "to 1, within 0.01.",
    )


def _completing_columns(table: Table, columns: list[str], others: list[str]) -> list[str]:
    """The columns, if any, that hold the probability of labels which no row has."""
    types = [table.column_type(name) for name in columns + others]
    matrix = np.nan_to_num(Reader(types).read_table(table).matrix).clip(-2, 2)
    lacking = 1 - matrix[:, : len(columns)].sum(axis=1)
    if np.abs(lacking).max() <= _TOLERANCE:
        return []
    fitting = {
        name: values
        for name, values in zip(others, matrix[:, len(columns) :].T, strict=True)
        if values.any() and ((values >= 0) & (values <= lacking + _TOLERANCE)).all()
    }
    sizes = range(1, len(fitting) + 1) if len(fitting) <= _MAX_SEARCHED_COLUMNS else [len(fitting)]
    errors = {
        chosen: np.abs(lacking - sum(fitting[name] for name in chosen)).max()
        for size in sizes
        for chosen in combinations(fitting, size)
    }
    best = min(errors, key=errors.__getitem__, default=())
    return list(best) if best and errors[best] <= _TOLERANCE else []
