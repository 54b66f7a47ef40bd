"""The linear model with Gaussian noise, whose e-values are exact on very few rows."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from epredict.arrays import Bools, Floats
from epredict.errors import InvalidInput
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.full.least_squares import MAX_TERMS, LeastSquares
from epredict.learners.interface import LinearLearner, Params, StoredModel

_LEAST_FREEDOM = 3
_BLOCK_ROWS = 8192
# Noise under these shares of the values' size, or of their range, is only rounding.
_ROUNDING_OF_SIZE, _ROUNDING_OF_RANGE = 1e-15, 1e-12


class GaussianParams(Params):
    """Settings of `gaussian`."""

    power: float | None = Field(
        None,
        gt=0,
        le=50,
        description="The power of |t| that makes the e-value. It must be under the degrees of "
        "freedom. By default 2 for under 5 of those, 4 for under 12, and otherwise 6.",
    )


def fit(params: GaussianParams, matrix: Floats, categorical: Bools, values: Floats) -> StoredModel:
    linear, terms = LeastSquares.empty(matrix, categorical, values), set[tuple[int, float]]()
    for start in range(0, len(values), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        terms |= linear.terms_of(matrix[block])
        if 2 * len(terms) > MAX_TERMS:
            raise InvalidInput(
                "too_many_terms",
                f"The learner 'gaussian' takes at most {MAX_TERMS // 2} number columns and "
                "categories in all. List fewer `features`, or use 'linear_regression'.",
            )
        linear.add(matrix[block], values[block])
    freedom = linear.freedom
    power = params.power or (2.0 if freedom < 5 else 4.0 if freedom < 12 else 6.0)
    _check_freedom(len(values), freedom, power)
    rounding = _ROUNDING_OF_SIZE * np.abs(values).max() + _ROUNDING_OF_RANGE * np.ptp(values)
    if linear.deviation <= rounding:
        raise InvalidInput(
            "exact_fit",
            "The label is exactly a linear function of the features, so 'gaussian' has no noise to "
            "measure. If a feature was worked out from the label, list the others in `features`.",
        )
    return linear.model() | {"power": power}


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    [model], width = models, len(shape.categorical)
    categorical = checked_array(model, "categorical", np.bool_, (width,))
    require((categorical == shape.categorical).all(), "the model is for other columns")
    require(type(model["count"]) is int and model["count"] == shape.row_count, "count is wrong")
    checked_array(model, "offsets", np.float64, (width + 1,))
    checked_array(model, "units", np.float64, (width + 1,), low=5e-324)
    columns = checked_array(model, "term_columns", np.int64, (None,), 0, width - 1)
    keys = checked_array(model, "term_keys", np.float64, columns.shape)
    distinct = len(set(zip(columns.tolist(), keys.tolist(), strict=True)))
    require(distinct == len(keys) <= MAX_TERMS // 2, "there are too many terms, or a repeat")
    checked_array(model, "triangle", np.float64, (distinct + 2,) * 2, -1e110, 1e110)
    linear, power = LeastSquares(model), GaussianParams(power=model["power"]).power
    require(type(model["power"]) is float and power and power < linear.freedom, "power is too high")
    require(0 < linear.deviation < np.inf, "the noise is out of range")


def _check_freedom(row_count: int, freedom: int, power: float) -> None:
    if freedom < _LEAST_FREEDOM:
        raise InvalidInput(
            "too_few_rows",
            f"The learner 'gaussian' needs {_LEAST_FREEDOM} more rows than its model has "
            f"coefficients, and has {row_count:,} rows for {row_count - freedom:,}. Add rows, or "
            "list fewer `features`: a column of categories takes nearly one for each.",
        )
    if power >= freedom:
        raise InvalidInput(
            "power_too_high",
            f"learner_params.power must be under the {freedom:,} degrees of freedom: the rows less "
            "the model's coefficients. Lower it, or add rows.",
        )


REGRESSOR = LinearLearner(
    params=GaussianParams,
    fit=fit,
    check=check,
    keeps="Each column's middle value and range, and the equivalent of all sums of products of "
    "columns, which give away any row that is alone in a category.",
    row_microseconds=lambda shape: 0.001 * len(shape.categorical) ** 2,
)
