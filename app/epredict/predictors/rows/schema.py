"""How a predictor reads rows, from JSON or from a table alike."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed, numbered
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import EntityReader, keys_of_copies
from epredict.predictors.rows.given_outputs import (
    check_logits,
    check_predictions,
    check_probabilities,
)
from epredict.predictors.rows.grouping import Grouping
from epredict.tables import ColumnType, Features, Reader, Rows


class Schema:
    def __init__(
        self,
        plan: Plan,
        columns: list[ColumnType],
        label: ColumnType,
        entity: ColumnType | None = None,
    ) -> None:
        self.entities = EntityReader(entity, plan.entity_prefix) if entity else None
        self._joins_copies = plan.duplicates_as_one
        self.feature_names, self.reader, self.label = plan.features, Reader(columns), label
        # A month and a weekday would cost the Gaussian predictor two of its few rows.
        self.features = Features(columns[: len(plan.features)], with_calendar=not plan.is_gaussian)
        # With no group yet for any value of `group_by`.
        self.grouping = (
            Grouping.of(plan.groups, plan.group_by, self.reader, label) if plan.is_grouped else None
        )
        self._check_outputs, self._minds_gaps = _output_check(plan), plan.is_gaussian
        weights = {group.weight_column for group in plan.groups}
        self._weight_columns = [pair for pair in enumerate(plan.columns) if pair[1] in weights]

    def read(self, rows: Rows, checked: Any = slice(None)) -> Batch:
        """Read every row, and check that the `checked` ones can be scored."""
        encoded = self.reader.read(rows)
        matrix, warnings = encoded.matrix, encoded.warnings
        if self._check_outputs:
            self._check_outputs(matrix, self.feature_names, checked)
        for column, name in self._weight_columns:
            if not (valid := matrix[checked, column] >= 0).all():
                row = np.arange(len(matrix))[checked][valid.argmin()] + 1
                raise InvalidInput(
                    "invalid_weight",
                    f"Row {row}, column {name!r}: a group's weight must be a number, 0 or more.",
                )
        # The first column alone clears nearly every request, and costs a single row little.
        if self.feature_names and math.isnan(
            matrix[0, 0] if len(matrix) == 1 else matrix[:, 0].max(initial=0)
        ):
            warnings += self._empty_row_notices(matrix, checked)
        if self._minds_gaps:
            warnings += self._gap_notices(matrix, checked)
        entities = self.entities.read(rows) if self.entities else None
        return Batch(matrix, encoded.unseen, warnings, entities=entities)

    def with_copies_as_one(self, labelled: Batch) -> Batch:
        """With `duplicates_as_one`, a row's entity is known only once its label is."""
        if not self._joins_copies:
            return labelled
        keys = keys_of_copies(self.features_of(labelled.matrix), labelled.true_labels)
        return replace(labelled, entities=keys)

    def features_of(self, matrix: Floats) -> Floats:
        return matrix[:, : len(self.feature_names)]

    def _empty_row_notices(self, matrix: Floats, checked: Any) -> list[Notice]:
        empty = np.asarray(np.isnan(self.features_of(matrix)).all(axis=1))
        numbers = np.arange(1, len(matrix) + 1)[checked][empty[checked]].tolist()
        detail = (
            f"Every feature is missing in {counted(len(numbers), 'row')} ({listed(numbers)}), "
            "which leaves the predictor nothing to go on. Check that the values were sent."
        )
        return [Notice(code="all_features_missing", detail=detail)] if numbers else []

    def _gap_notices(self, matrix: Floats, checked: Any) -> list[Notice]:
        """The value behind a gap adds to the row's noise, and no coefficient can take that up."""
        gaps = np.isnan(self.features_of(matrix)[checked])
        if not gaps.any():
            return []
        numbers = np.arange(1, len(matrix) + 1)[checked][gaps.any(axis=1)].tolist()
        names = list(compress(self.feature_names, gaps.any(axis=0)))
        detail = (
            f"There are gaps in {listed(names)}, in {numbered('row', numbers)}. The learner "
            "'gaussian' assumes one variance in all rows, so it gives no guarantee for a row with "
            "a gap, and can miss it far more often than epsilon. Leave such rows or columns out, "
            "or use 'linear_regression'."
        )
        return [Notice(code="gaps_in_features", detail=detail, columns=names)]


def _output_check(plan: Plan) -> Callable[[Floats, list[str], Any], None] | None:
    if not plan.traits.reads_outputs:
        return None
    if plan.task == "regression":
        return check_predictions
    return check_logits if plan.outputs == "logits" else check_probabilities
