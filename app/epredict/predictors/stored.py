"""All that fitting gives, as types that turn into plain data and back."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainSerializer, model_validator

from epredict.arrays import Floats, Ints
from epredict.errors import Unreadable
from epredict.predictors.calibration import FittedFold, PlainData
from epredict.predictors.plan import Plan
from epredict.predictors.rows.grouping import ValueGroup
from epredict.tables import ColumnType

FORMAT_VERSION = 3


class Definition(PlainData):
    """What is settled before any fold is fitted."""

    plan: Plan
    columns: list[ColumnType]
    label: ColumnType
    entity: ColumnType | None = None
    # Of the entities in training, sorted.
    entity_keys: Floats = Field(default_factory=lambda: np.empty(0))
    group_values: list[Annotated[ValueGroup, PlainSerializer(list)]]
    # In hex: a digest of the seed and the training rows, which keys every random draw.
    salt: str
    # With `label_shares`: what multiplies each label's probability, if the fit trained the model.
    label_weights: Floats | None = None

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, data: dict[str, Any]) -> dict[str, Any]:
        if data.get("format", 1) > FORMAT_VERSION:
            raise Unreadable(
                "newer_format", "The predictor was stored by a newer version. Upgrade epredict."
            )
        # Format 1 kept the columns and the label one level down.
        return {**data, **data.get("schema", {}), "format": FORMAT_VERSION}

    @model_validator(mode="after")
    def _upgrade_columns(self) -> Self:
        for place, column in enumerate(self.columns):
            keys = (value.key for value in self.group_values if value.column == place)
            self.columns[place] = column.upgraded(keys)
        return self


class StoredPredictor(Definition):
    format: int = FORMAT_VERSION
    folds: list[FittedFold]
    # Of the training rows' features, sorted. Format 1 has none.
    row_hashes: Ints = Field(default_factory=lambda: np.empty(0, np.int64))

    @property
    def keeps_truths(self) -> bool:
        return self.folds[0].has("all")
