"""X, in whatever form it came: an array, a dataframe, a list of texts or anything else."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.utils import _safe_indexing

from epredict.arrays import Bools, Floats, Ints
from epredict.sklearn.columns import plain_column
from epredict.sklearn.row_keys import column_numbers


@dataclass
class Inputs:
    X: Any
    # False for an estimator that was fitted before they were read in seconds, as files are.
    reads_durations: bool = True

    def __len__(self) -> int:
        return int(self.X.shape[0]) if hasattr(self.X, "shape") else len(self.X)

    def __getitem__(self, rows: Ints) -> Self:
        return replace(self, X=_safe_indexing(self.X, rows))

    @property
    def is_frame(self) -> bool:
        return hasattr(self.X, "columns")

    @cached_property
    def names(self) -> list[str]:
        """An array's columns are named by their positions."""
        if self.is_frame:
            # pyarrow's `columns` are the values.
            return list(map(str, getattr(self.X, "column_names", self.X.columns)))
        # Rows of different shapes make no array.
        with suppress(ValueError):
            shape = self.X.shape if hasattr(self.X, "shape") else np.asarray(self.X, object).shape
            if len(shape) == 2:
                return list(map(str, range(shape[1])))
        return []

    def places_of(self, *dtypes: str) -> set[int]:
        """Of a dataframe's columns whose dtype begins with one of these, in lower case."""
        if not self.is_frame:
            return set()
        own = self.X.dtypes if hasattr(self.X, "dtypes") else self.X.schema.types
        return {place for place, kind in enumerate(own) if str(kind).lower().startswith(dtypes)}

    def columns(self, positions: Mapping[str, int | None]) -> dict[str, Any]:
        """As `plain_column` gives them. A position of None means wherever X has that name."""
        X, columns = self.X, {}
        if positions and not hasattr(X, "shape"):
            is_narrow = all(getattr(row, "dtype", None) == np.float32 for row in X)
            X = np.asarray(X, np.float32 if is_narrow else object)
        for name, place in positions.items():
            if place is None and name not in self.names:
                raise ValueError(f"X has no column {name!r}.")
            at = self.names.index(name) if place is None else place
            column = X[:, at] if isinstance(X, np.ndarray) else _safe_indexing(X, at, axis=1)
            column = column.toarray().ravel() if hasattr(column, "toarray") else column
            columns[name] = plain_column(column, self.reads_durations)
        return columns

    @cached_property
    def features(self) -> tuple[Floats, Bools]:
        """Numbers as they are and a key for any other value, and which columns hold text."""
        if sparse.issparse(self.X) or not self.names:
            return np.empty((len(self), 0)), np.empty(0, np.bool_)
        plain = self.columns({str(place): place for place in range(len(self.names))}).values()
        columns = [np.array(own, object) if isinstance(own, list) else own for own in plain]
        has_text = [own.dtype == object and str in set(map(type, own)) for own in columns]
        return np.column_stack(list(map(column_numbers, columns))), np.array(has_text)


def as_table(X: Any, dtype: type | None = None) -> Any:
    """A flat list, array or series is a single column."""
    if hasattr(X, "columns") or sparse.issparse(X):
        return X
    array = np.asarray(X, dtype)
    return array[:, None] if array.ndim == 1 else array
