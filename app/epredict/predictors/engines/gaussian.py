"""The Gaussian predictor: a linear fit, whose errors have Student's distribution."""

import copy
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import (
    around,
    student_e_values,
    student_p_value,
    t_at_e_value,
    t_at_p_value,
)
from epredict.learners import GREATEST_NUMBER, Forecast, LeastSquares
from epredict.predictors.engines.engine import Cases, TrueLabelEvidence
from epredict.predictors.stored import FittedFold


class GaussianEngine:
    """It takes no groups, so a row's matrix is just its features."""

    can_rank = True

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

    def intervals(self, matrix: Floats, bar: float | None, epsilon: float) -> tuple[Floats, Floats]:
        """Each row's centre, and its values with e under `bar`; or without one, p over ε."""
        centres, spreads, freedom = self._forecast(matrix)
        t = (
            t_at_p_value(epsilon, freedom)
            if bar is None
            else t_at_e_value(bar, self._power, freedom)
        )
        with np.errstate(over="ignore", invalid="ignore"):
            return centres, around(centres, np.where(np.isinf(spreads), np.inf, spreads * t))

    def is_outside(self, matrix: Floats) -> Bools:
        """Marks the rows of which the fit can say nothing."""
        return np.isinf(self._forecast(matrix).spreads)

    def extremes(self) -> None:
        return None

    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "GaussianEngine":
        engine = copy.copy(self)
        engine._linear = self._linear.copy()
        return engine

    def snapshot(self) -> None:
        return None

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
