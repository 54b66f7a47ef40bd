"""What a caller may ask of a prediction."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from epredict.errors import InvalidInput
from epredict.predictors.guarantees import Scope
from epredict.predictors.plan import Plan
from epredict.predictors.rules.sets import SET_RULES
from epredict.predictors.rules.sets.adaptive import Adaptive
from epredict.predictors.rules.sets.bb import BB
from epredict.predictors.rules.sets.bounded import Bounded
from epredict.predictors.rules.sets.rule import SetRule
from epredict.rule_names import SetRuleName


@dataclass(frozen=True)
class SetOptions:
    epsilon: float = 0.05
    rule: SetRuleName = "bb"
    max_size: int | None = None
    p_values: bool = False
    probabilities: bool = False
    # An adaptive session's, in place of the 1/ε of the rule "bb".
    threshold: float | None = None
    # For regression: the values whose e-values are wanted.
    candidates: tuple[float, ...] = ()

    @cached_property
    def set_rule(self) -> SetRule:
        if self.threshold is not None:
            return Adaptive(self.epsilon, self.threshold)
        if self.max_size is not None and SET_RULES[self.rule] is BB:
            return Bounded(self.epsilon, self.max_size)
        return SET_RULES[self.rule](self.epsilon)

    @cached_property
    def ranked(self) -> bool:
        return self.set_rule.ranks or self.p_values

    def guarantee(self, scope: Scope) -> str:
        return _guarantee(self.set_rule, scope)

    def check(self, plan: Plan) -> None:
        """Refuse options under which the guarantee would not hold, whatever the task."""
        if self.ranked and plan.has_fuzzy_groups:
            raise InvalidInput(
                "not_valid_with_groups",
                "Conformal sets and p-values do not hold within a group that has a "
                "`weight_column`. Use `set_rule` 'bb' without `p_values`, or drop the weights.",
            )
        if self.p_values and plan.method == "cross":
            raise InvalidInput(
                "no_p_values_for_cross",
                "A cross predictor has no valid `p_values`. Use a split or a full one; the "
                "'conformal' set rules work on all three.",
            )
        if self.max_size is not None and not isinstance(self.set_rule, Bounded):
            raise InvalidInput("max_set_size_needs_bb", "`max_set_size` needs `set_rule` 'bb'.")
        if self.probabilities and plan.method == "full":
            raise InvalidInput(
                "no_probabilities_for_full",
                "A full predictor has no `probabilities`. Use a split or a cross one.",
            )


@lru_cache(maxsize=256)
def _guarantee(rule: SetRule, scope: Scope) -> str:
    return rule.guarantee(scope)
