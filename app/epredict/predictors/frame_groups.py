"""The groups of a `ConformalEClassifier`."""

from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.predictors.fold_learners import row_count
from epredict.predictors.frames import column_types, read_columns
from epredict.predictors.grouping import Grouping, grouped_columns
from epredict.predictors.labels import Labels
from epredict.predictors.parameters import LABEL
from epredict.predictors.spec import MAX_GROUPS, PredictorSpec
from epredict.tables import ColumnType, Reader, canonical_text


class FrameGroups:
    """Holds plain data and builds its `Grouping` on each use, so that it can be pickled."""

    def __init__(self, spec: PredictorSpec, data: Any, classes: Any, codes: Ints) -> None:
        self._by, self._named = spec.group_by, [group.model_dump() for group in spec.groups]
        columns = [name for name in grouped_columns(self._by, self._named) if name != LABEL]
        self._types, self._values = column_types(data, columns), ()
        texts = [canonical_text(label) for label in classes.tolist()]
        self._labels = Labels.of(np.arange(len(texts))[None, :], texts, len(texts))
        if len(set(self._labels.name_keys.tolist())) < len(texts):
            raise ValueError(
                "Groups cannot tell apart classes that differ only in case or spelling."
            )
        grouping = self._grouping().including(
            self.read(data), self._labels.with_codes(codes), _Unnamed()
        )
        if len(grouping.names) > MAX_GROUPS:
            raise ValueError(
                f"There are {len(grouping.names):,} groups; the limit is {MAX_GROUPS}."
            )
        self._values = tuple(grouping.values)  # type: ignore[assignment]

    @property
    def names(self) -> list[str]:
        return self._grouping().names

    def read(self, data: Any) -> Floats:
        matrix = read_columns(data, self._types, row_count(data))
        weights = {group["weight_column"] for group in self._named}
        for kind, values in zip(self._types, matrix.T, strict=True):
            if kind.name in weights and not (values >= 0).all():
                raise ValueError(f"The weights in {kind.name!r} must be numbers, 0 or more.")
        return matrix

    def membership(self, matrix: Floats) -> Floats:
        return self._grouping().membership(matrix, self._labels)

    def true_membership(self, matrix: Floats, codes: Ints) -> Floats:
        return self._grouping().true_membership(matrix, self._labels.with_codes(codes))

    def _grouping(self) -> Grouping:
        grouping = Grouping.of(
            self._named, self._by, Reader(self._types), ColumnType(LABEL, "category")
        )
        return grouping.with_values(self._values)


class _Unnamed(dict[float, str]):
    """The library never shows a group's name, so it keeps no spellings of categories."""

    def __missing__(self, key: float) -> str:
        return ""
