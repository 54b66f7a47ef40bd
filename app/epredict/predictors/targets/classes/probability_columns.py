"""Tables that hold another model's output: one column of probabilities for each label."""

from itertools import combinations

import numpy as np

from epredict.errors import InvalidInput
from epredict.phrases import listed
from epredict.predictors.rows.given_outputs import SUM_TOLERANCE
from epredict.predictors.spec import PredictorSpec
from epredict.tables import CategoryNames, Reader, Table, sort_labels, text_key

_MAX_SEARCHED_COLUMNS = 10


def probability_columns(
    table: Table, label_column: str, labels: list[str], spec: PredictorSpec
) -> tuple[list[str], list[str]]:
    """The labels, and the column of each."""
    names = CategoryNames(labels)
    numeric = {
        names.key(column["name"]): column["name"]
        for column in table.columns
        if column["type"] == "number" and column["name"] != label_column
    }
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


def _completing_columns(table: Table, columns: list[str], others: list[str]) -> list[str]:
    """The columns, if any, that hold the probability of labels which no row has."""
    types = [table.column_type(name) for name in columns + others]
    matrix = np.nan_to_num(Reader(types).read_table(table).matrix).clip(-2, 2)
    lacking = 1 - matrix[:, : len(columns)].sum(axis=1)
    if np.abs(lacking).max() <= SUM_TOLERANCE:
        return []
    fitting = {
        name: values
        for name, values in zip(others, matrix[:, len(columns) :].T, strict=True)
        if values.any() and ((values >= 0) & (values <= lacking + SUM_TOLERANCE)).all()
    }
    sizes = range(1, len(fitting) + 1) if len(fitting) <= _MAX_SEARCHED_COLUMNS else [len(fitting)]
    errors = {
        chosen: np.abs(lacking - sum(fitting[name] for name in chosen)).max()
        for size in sizes
        for chosen in combinations(fitting, size)
    }
    best = min(errors, key=errors.__getitem__, default=())
    return list(best) if best and errors[best] <= SUM_TOLERANCE else []
