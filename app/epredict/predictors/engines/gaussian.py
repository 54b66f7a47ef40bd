"""The Gaussian predictor: a linear fit, whose errors have Student's distribution."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import (
    around,
    student_e_values,
    student_p_value,
    t_at_e_value,
    t_at_p_value,
)
from epredict.errors import Notice
from epredict.learners import GREATEST_NUMBER, Forecast, LeastSquares
from epredict.message_format import counted
from epredict.predictors.calibration import FittedFold
from epredict.predictors.engines.engine import Cases, Engine, Forecasts, TrueLabelEvidence


class GaussianEngine(Engine):
    """It takes no groups, so a row's matrix is just its features."""

    has_ceiling, promise = False, "gaussian"

    def __init__(self, fold: FittedFold) -> None:
        assert fold.model is not None
        self._linear, self._power = LeastSquares(fold.model), fold.model["power"]
        # This also factorises now, and not in the first request.
        self._fitted_freedom = self._linear.freedom

    @property
    def sizes(self) -> Ints:
        """The rows that are left to measure the noise with."""
        return np.array([self._linear.freedom])

    @property
    def nbytes(self) -> int:
        return self._linear.nbytes

    def assess(self, cases: Cases, ranked: bool) -> tuple[Floats, None]:
        forecast = self._forecast(cases.matrix)
        return self._e_values(_t_of(forecast, cases), forecast)[None], None

    def intervals_under(self, rows: Forecasts, bar: float) -> tuple[Floats, Floats]:
        forecast = self._forecast(rows.matrix)
        return _intervals(forecast, t_at_e_value(bar, self._power, forecast.freedom))

    def intervals_at(
        self, rows: Forecasts, epsilon: float, draws: Floats | None
    ) -> tuple[Floats, Floats]:
        forecast = self._forecast(rows.matrix)
        return _intervals(forecast, t_at_p_value(epsilon, forecast.freedom))

    def row_notices(self, matrices: Iterable[Floats]) -> list[Notice]:
        count = sum(int(np.isinf(self._forecast(matrix).spreads).sum()) for matrix in matrices)
        detail = (
            f"The linear model can say nothing of {counted(count, 'row')}, whose intervals are "
            "unbounded and whose e-values are 1. Such a row has a new category, a gap in a column "
            "that had none, or a change in what never varied. Fit on rows like it, or without that "
            "column."
        )
        return [Notice(code="outside_the_model", detail=detail)] if count else []

    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "GaussianEngine":
        engine = copy.copy(self)
        engine._linear = self._linear.copy()
        return engine

    def learn(self, cases: Cases, draws: Floats) -> TrueLabelEvidence:
        forecast = self._forecast(cases.matrix)
        t = _t_of(forecast, cases)
        is_outside = np.isinf(forecast.spreads[0])
        p_value = None if is_outside else student_p_value(t.item(), forecast.freedom)
        self.add(cases)
        return TrueLabelEvidence(self._e_values(t, forecast), t, [p_value])

    def add(self, cases: Cases) -> None:
        self._linear.add(cases.matrix, cases.labels.numbers[:, 0])

    def _forecast(self, matrix: Floats) -> Forecast:
        centres, spreads, freedom = self._linear.forecast(matrix)
        # Only rounding could lose a degree of freedom, and the power must stay under them.
        freedom = max(freedom, self._fitted_freedom)
        return Forecast(centres.clip(-GREATEST_NUMBER, GREATEST_NUMBER), spreads, freedom)

    def _e_values(self, t: Floats, forecast: Forecast) -> Floats:
        e_values = student_e_values(t, self._power, forecast.freedom)
        return np.where(np.isinf(forecast.spreads[:, None]), 1.0, e_values)


def _t_of(forecast: Forecast, cases: Cases) -> Floats:
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return (cases.labels.numbers - forecast.centres[:, None]) / forecast.spreads[:, None]


def _intervals(forecast: Forecast, t: float) -> tuple[Floats, Floats]:
    centres, spreads, _ = forecast
    with np.errstate(over="ignore", invalid="ignore"):
        return centres, around(centres, np.where(np.isinf(spreads), np.inf, spreads * t))
