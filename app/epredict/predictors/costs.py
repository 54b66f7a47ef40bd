"""About how long a predictor's work on one row takes, in microseconds of one core."""

from functools import cached_property

from epredict.learners import Evaluator, ModelShape
from epredict.predictors.engines.engine import Engine
from epredict.predictors.plan import Plan

# A network reads all its bytes for each row, and a forest few of them. This lies between.
_BYTES_A_MICROSECOND = 2**18
# The search for both ends of an interval, within groups, works out about so many e-values.
_TESTS_FOR_AN_INTERVAL = 30
_SLOW = 500


class Costs:
    def __init__(
        self, plan: Plan, shape: ModelShape, evaluator: Evaluator | None, engine: Engine
    ) -> None:
        self._plan, self._shape, self._engine = plan, shape, engine
        by_size = evaluator.nbytes / _BYTES_A_MICROSECOND if evaluator else 0
        self.declared = plan.traits.row_microseconds(shape)
        # Of running the model on a row, or of rescoring the bag with it.
        self.model = self.declared + by_size
        self.is_slow_model = self.model > _SLOW

    def of_row(self, candidates: int = 0, passes: int = 1, grown: int = 0) -> float:
        """With its e-values worked out `passes` times, after a session added `grown` rows."""
        plan, size, model, test = self._plan, self._shape.row_count, self.model, self._test
        if grown and plan.has_bag:
            model = plan.traits.row_microseconds(self._shape._replace(row_count=size + grown))
        if grown and plan.has_fuzzy_groups:
            # Nearly every row is then a cell of its own, in every fold.
            test *= 1 + grown * plan.fold_count / size
        tests = self._shape.label_count or _TESTS_FOR_AN_INTERVAL + candidates
        return model + passes * tests * test

    @cached_property
    def _test(self) -> float:
        return self._engine.test_microseconds
