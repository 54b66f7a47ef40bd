"""Where a predictor can rule nothing out, and the warnings that say so."""

import math
from collections.abc import Iterable
from functools import cached_property

from epredict.arrays import Floats
from epredict.conformal import Ceiling, FoldWeights, rows_for_ranks
from epredict.errors import Notice
from epredict.message_format import listed
from epredict.predictors.engines.engine import Engine
from epredict.predictors.guarantees import Scope
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.rules.sets import SET_RULES
from epredict.predictors.rules.sets.rule import SetRule

_RULES_KEPT = 32


class PowerWarnings:
    def __init__(
        self,
        plan: Plan,
        scope: Scope,
        engine: Engine,
        weights: FoldWeights,
        grouping: Grouping | None,
        entity_count: int,
    ) -> None:
        self._plan, self._engine, self._weights, self._grouping = plan, engine, weights, grouping
        self._noun, self._units, self._entity_count = scope.words.truth, scope.units, entity_count
        self._group_names = grouping.names if grouping else []
        # `lru_cache` around a method would make a cycle, and so keep a session's old engines alive.
        self._known: dict[SetRule, list[Notice]] = {}

    def overall(self, rule: SetRule) -> list[Notice]:
        """Cached, since every request asks."""
        if (notices := self._known.get(rule)) is None:
            if len(self._known) >= _RULES_KEPT:
                self._known.clear()
            notices = self._known[rule] = self._overall(rule)
        return notices

    @cached_property
    def ceiling(self) -> Ceiling:
        return Ceiling(*self._engine.extremes(), self._weights, len(self._group_names))

    def depend_on_rows(self, rule: SetRule) -> bool:
        return bool(self._grouping) or not (self._engine.has_ceiling and rule.has_ceiling)

    def of_rows(
        self, matrices: Iterable[Floats], every_label: Labels, rule: SetRule
    ) -> list[Notice]:
        matrices = list(matrices)
        if not (self._engine.has_ceiling and rule.has_ceiling):
            return self._engine.row_notices(matrices) + self._new_groups(matrices)
        if not (self._grouping and rule.ranks):
            return self.overall(rule) + self._new_groups(matrices)
        cells = self._grouping.cells_of(matrices, every_label)
        names = list(map(self._grouping.cell_name, cells[~rule.can_exclude(self.ceiling, cells)]))
        detail = (
            f"The conformal rules rank a row among those in just the same groups, and at epsilon "
            f"{rule.epsilon:g} cannot exclude a {self._noun} for these: {listed(names, 20)}. Each "
            f"needs at least {rule.rows_needed:,} to calibrate on in every fold. Use fewer "
            "groups, add rows, or raise epsilon."
        )
        return [Notice(code="small_group", detail=detail)] if names else []

    def _new_groups(self, matrices: list[Floats]) -> list[Notice]:
        if not (self._grouping and (names := self._grouping.new_value_names(matrices))):
            return []
        detail = (
            f"No training row is in these groups: {listed(names, 20)}. A row that is alone in a "
            f"group gets e-values of 1, which exclude no {self._noun}. Check that the values are "
            "written as they were in training."
        )
        return [Notice(code="small_group", detail=detail)]

    def _overall(self, rule: SetRule) -> list[Notice]:
        """Why nothing can be excluded at the rule's ε, for anyone or within some groups."""
        if not self._engine.has_ceiling:
            return []
        if rule.can_exclude(self.ceiling):
            return self._weak_groups(rule) if self._group_names else []
        remedy, sizes = self._remedy(rule.epsilon), self.ceiling.calibration.sizes.tolist()
        if min(sizes) < rule.rows_needed:
            each = " in each fold" if len(sizes) > 1 else ""
            if self._plan.entity_column is not None:
                remedy = self._remedy_for_entities(min(sizes), rule.epsilon)
            detail = (
                f"With {min(sizes):,} calibration {self._units}{each}, there are too few to "
                f"exclude a {self._noun} at epsilon {rule.epsilon:g}: that needs at least "
                f"{rule.rows_needed:,}, and often more. {remedy}"
            )
            return [Notice(code="too_few_calibration_rows", detail=detail)]
        cause = rule.why_it_cannot(self.ceiling, self._units)
        detail = f"No {self._noun} can be excluded at epsilon {rule.epsilon:g}: {cause}. {remedy}"
        return [Notice(code="e_values_too_small", detail=detail)]

    def _weak_groups(self, rule: SetRule) -> list[Notice]:
        bar = 1 / rule.epsilon
        ceilings = zip(self._group_names, self.ceiling.e_values(bar)[1:], strict=True)
        weak = [name for name, e_value in ceilings if e_value < bar]
        detail = (
            f"In these groups no e-value can reach the {bar:g} that excludes a {self._noun} at "
            f"epsilon {rule.epsilon:g}: {listed(weak, 20)}. A group needs at least "
            f"{rule.rows_needed:,} calibration {self._units}, and often more. Add {self._units}, "
            "or raise epsilon."
        )
        return [Notice(code="small_group", detail=detail)] if weak else []

    def _remedy(self, epsilon: float) -> str:
        for name, rule in ({} if self._grouping else SET_RULES).items():
            if rule.ranks and rule(epsilon).can_exclude(self.ceiling):
                return (
                    f"The `set_rule` '{name}' can exclude one. Or add {self._units}, or raise "
                    "epsilon."
                )
        return f"Add {self._units}, raise epsilon, or try another learner."

    def _remedy_for_entities(self, size: int, epsilon: float) -> str:
        """In terms of the `conformal` rule, for which enough of them nearly always will do."""
        needed, ways = rows_for_ranks(epsilon), []
        if size >= needed:
            return "Each entity counts once. The `set_rule` 'conformal' needs one fewer."
        total = max(int(self._engine.sizes.sum()), self._entity_count)
        were_divided = self._plan.folds or self._plan.calibration_fraction
        if were_divided and total >= 2 * needed:
            ways.append(f"with `folds` at {total // needed}")
        if were_divided and (percent := math.ceil(100 * needed / total)) <= 90:
            ways.append(
                f"with the method 'split' and a `calibration_fraction` of {percent / 100:g}"
            )
        ways.append(f"at an epsilon of {math.ceil(1000 / (size + 1)) / 1000:g}")
        return (
            "Each entity counts once, however many rows it has. The `set_rule` 'conformal' would "
            f"have enough {', or '.join(ways)}. Or add entities."
        )
