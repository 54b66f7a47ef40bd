"""X, y and `groups` as the table that the service would have been sent."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.errors import InvalidInput
from epredict.predictors import (
    TRAINED_BY_CALLER,
    PredictorSpec,
    Prepared,
    may_be_a_hazard,
    prepare,
)
from epredict.sklearn.columns import plain_groups, plain_value, without_infinities
from epredict.sklearn.inputs import Inputs
from epredict.sklearn.parameters import Settings, spec_of
from epredict.sklearn.row_keys import row_keys
from epredict.tables import Kind, is_prose, table_of_columns, unique_names

# These repeat `columns_left_out`, or concern settings that every estimator has.
_UNWANTED = ("id_column", "text_column", "constant_column", "unused_setting")
_SAMPLE_ROWS = 1000


@dataclass
class Dataset:
    """All but y, as plain values that another process can take."""

    spec: PredictorSpec
    columns: dict[str, Any]
    # Where those that come from X stand in it.
    positions: dict[str, int]
    categorical: list[str]
    # What a model of the user's own learns from, for the warnings.
    features: Floats | None = None

    @classmethod
    def of(cls, settings: Settings, inputs: Inputs, groups: Any, calibrates: Any) -> "Dataset":
        added_names = "row", "groups", "calibrates", "y"
        *names, key, entity, marks, label = unique_names([*inputs.names, *added_names])[0]
        spec = spec_of(settings, inputs.names, names, label)
        if len(inputs) < (needed := {"cross": spec.folds, "split": 2}.get(spec.method or "", 1)):
            raise ValueError(f"This needs at least {needed} rows, and n_samples={len(inputs)}.")
        positions, added = {name: place for place, name in enumerate(names)}, dict[str, Any]()
        if groups is not None:
            entities = plain_groups(groups, len(inputs))
            is_table = inputs.is_frame or settings._is_built_in
            own = _column_like(entities, inputs, positions) if is_table else None
            spec.entity_column, added = (own, {}) if own else (entity, {entity: entities})
        if calibrates is not None:
            if (given := np.asarray(calibrates)).shape != (len(inputs),) or given.dtype != bool:
                raise ValueError(
                    f"calibrates must hold True or False for each of the {len(inputs):,} rows of X."
                )
            spec.calibration_column, added[marks] = marks, given.tolist()
        if not settings._is_built_in:
            # The predictor sees a key for each row, and what settings name or warnings check.
            spec.features, added[key] = [key], row_keys(inputs.X)
            dates = inputs.places_of("date", "timestamp")
            positions = {
                name: place
                for name, place in positions.items()
                if name in _named_in(spec) or place in dates or may_be_a_hazard(name)
            }
        columns, declared = inputs.columns(positions), inputs.places_of("categor", "enum", "dict")
        categorical = [n for n in columns if positions[n] in declared and not _is_prose(columns[n])]
        has_features = spec.learner == TRAINED_BY_CALLER and inputs.features[0].size
        features = inputs.features[0] if has_features else None
        return cls(spec, columns | added, positions, categorical, features)

    @property
    def unnamed_columns(self) -> list[str]:
        """Those of X that no setting names."""
        named = _named_in(self.spec)
        return [name for name in self.positions if name not in named]

    def prepare(self, y: Any, kind: Kind, class_count: int = 0, **settings: Any) -> Prepared:
        spec = self.spec.model_copy(update=settings)
        columns, infinite = without_infinities(self.columns)
        types: dict[str, Kind] = dict.fromkeys(self.categorical, "category")
        label = spec.label_column
        table = table_of_columns(columns | {label: y}, types | {label: kind})
        try:
            prepared = prepare(table, spec, class_count, self.features)
        except InvalidInput as error:
            # Where the service would find no feature, scikit-learn still expects a fit.
            if error.code != "no_features" or spec.features is not None:
                raise
            spec.features = [
                name
                for name in columns
                if name not in (spec.entity_column, spec.calibration_column)
            ]
            prepared = prepare(table, spec, class_count, self.features)
        warnings = [notice for name, notice in infinite.items() if name in prepared.plan.columns]
        warnings += [w for w in table.warnings + prepared.warnings if w["code"] not in _UNWANTED]
        return prepared.model_copy(update={"warnings": warnings})


def _named_in(spec: PredictorSpec) -> list[str | None]:
    return [*spec.grouped_columns, spec.entity_column, spec.time_column]


def _is_prose(column: Any) -> bool:
    """People give texts the dtype `category` to save memory, and not to say what they are."""
    texts = [value for value in column[:_SAMPLE_ROWS] if isinstance(value, str)]
    return bool(texts) and is_prose(texts)


def _column_like(entities: Any, inputs: Inputs, positions: dict[str, int]) -> str | None:
    """The column of X that `groups` was taken from, if any, which must then be no feature."""

    def matching(rows: Inputs, names: list[str]) -> list[str]:
        wanted = list(map(plain_value, entities[: len(rows)]))
        columns = rows.columns({name: positions[name] for name in names})
        return [name for name in names if list(map(plain_value, columns[name])) == wanted]

    # The first row alone rules out nearly every column.
    likely = matching(inputs[np.arange(1)], list(positions))
    return next(iter(matching(inputs, likely)), None)
