"""Answers as dataframes."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import narwhals.stable.v2 as narwhals


def frame_like(X: Any, columns: Mapping[Any, Any]) -> Any:
    """A dataframe from the same library as X, and otherwise from pandas. It keeps X's index."""
    given, index = narwhals.from_native(X, pass_through=True, allow_series=True), None
    if isinstance(given, narwhals.DataFrame | narwhals.Series):
        if not given.implementation.is_pandas_like():
            # Only pandas can name a column by a number, or hold an array of objects.
            plain = {str(name): values.tolist() for name, values in columns.items()}
            return narwhals.from_dict(plain, backend=given.implementation).to_native()
        index = narwhals.maybe_get_index(given)
    return import_module("pandas").DataFrame(columns, index=index)
