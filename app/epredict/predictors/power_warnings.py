"""Where a predictor can rule nothing out, and the warnings that say so."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

from epredict.arrays import Floats
from epredict.conformal import Ceiling, FoldWeights, SetRule
from epredict.errors import Notice
from epredict.predictors import notices
from epredict.predictors.engines.engine import Engine
from epredict.predictors.engines.gaussian import GaussianEngine
from epredict.predictors.options import SetOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.rows.known_rows import KnownRows


class PowerWarnings:
    def __init__(
        self,
        plan: Plan,
        engine: Engine,
        weights: FoldWeights,
        grouping: Grouping | None,
        known_rows: KnownRows,
    ) -> None:
        self._plan, self._engine, self._weights = plan, engine, weights
        self._grouping, self._known_rows = grouping, known_rows
        self._noun = "value" if plan.task == "regression" else "label"
        # Cached by epsilon and rule, since every request asks.
        self.overall = lru_cache(maxsize=32)(self._overall)

    @cached_property
    def ceiling(self) -> Ceiling:
        extremes = self._engine.extremes()
        assert extremes is not None
        return Ceiling(*extremes, self._weights)

    def of_rows(
        self, matrices: Iterable[Floats], every_label: Labels, options: SetOptions
    ) -> list[Notice]:
        if isinstance(self._engine, GaussianEngine):
            counts = (int(self._engine.is_outside(matrix).sum()) for matrix in matrices)
            return notices.outside_notices(sum(counts))
        if options.threshold is not None:
            return []
        if not self._grouping or options.rule == "bb":
            return self.overall(options.epsilon, options.rule)
        cells = self._grouping.cells_of(matrices, every_label)
        small = cells[~self.ceiling.ranks_can_exclude(options.rule, options.epsilon, cells)]
        names = list(map(self._grouping.cell_name, small))
        return notices.small_cell_notices(names, options.epsilon, self._noun)

    def _overall(self, epsilon: float, rule: SetRule) -> list[Notice]:
        plan, entities = self._plan, None
        if plan.is_gaussian:
            return []
        if plan.entity_column is not None:
            total = max(int(self._engine.sizes.sum()), len(self._known_rows.entity_keys))
            entities = notices.Entities(total, bool(plan.folds or plan.calibration_fraction))
        names = self._grouping.names if self._grouping else None
        return notices.ceiling_notices(self.ceiling, names, entities, epsilon, rule, self._noun)
