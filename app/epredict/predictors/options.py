"""What a caller may ask of a prediction."""

from dataclasses import dataclass

from epredict.conformal import SetRule
from epredict.errors import InvalidInput
from epredict.predictors.plan import Plan


@dataclass(frozen=True, slots=True)
class SetOptions:
    epsilon: float = 0.05
    rule: SetRule = "bb"
    max_size: int | None = None
    p_values: bool = False
    probabilities: bool = False

    @property
    def ranked(self) -> bool:
        return self.rule != "bb" or self.p_values

    def check(self, plan: Plan) -> None:
        """Refuse options under which the guarantee would not hold."""
        if self.ranked and plan.is_grouped:
            raise InvalidInput(
                "not_valid_with_groups",
                "Conformal sets and p-values do not hold within groups. Use `set_rule` 'bb' "
                "without `p_values`, or a predictor without groups.",
            )
        if self.p_values and plan.method == "cross":
            raise InvalidInput(
                "no_p_values_for_cross",
                "A cross predictor has no valid `p_values`. Use a split or a full one; the "
                "'conformal' set rules work on all three.",
            )
        if self.max_size is not None and self.rule != "bb":
            raise InvalidInput("max_set_size_needs_bb", "`max_set_size` needs `set_rule` 'bb'.")
        if self.probabilities and plan.method == "full":
            raise InvalidInput(
                "no_probabilities_for_full",
                "A full predictor has no `probabilities`. Use a split or a cross one.",
            )
