"""What a caller may ask of a prediction or a selection."""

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
    # An adaptive session's, in place of the 1/ε of the rule "bb".
    threshold: float | None = None
    # For regression: the values whose e-values are wanted.
    candidates: tuple[float, ...] = ()

    @property
    def ranked(self) -> bool:
        return self.rule != "bb" or self.p_values

    def check(self, plan: Plan) -> None:
        """Refuse options under which the guarantee would not hold."""
        if plan.task == "regression":
            self._check_for_numbers()
        elif self.candidates:
            raise InvalidInput(
                "only_for_regression",
                "`candidates` are for a predictor whose `task` is 'regression'. This one gives an "
                "e-value for each of its labels.",
            )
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
        if self.max_size is not None and self.rule != "bb":
            raise InvalidInput("max_set_size_needs_bb", "`max_set_size` needs `set_rule` 'bb'.")
        if self.probabilities and plan.method == "full":
            raise InvalidInput(
                "no_probabilities_for_full",
                "A full predictor has no `probabilities`. Use a split or a cross one.",
            )

    def _check_for_numbers(self) -> None:
        asked = {
            "max_set_size": self.max_size,
            "p_values": self.p_values,
            "probabilities": self.probabilities,
        }
        for name in filter(asked.get, asked):
            raise _only_for_classes(name, "For the evidence against a value, use `candidates`.")


@dataclass(frozen=True, slots=True)
class SelectOptions:
    rate: float = 0.05
    standing: bool = False
    delta: float = 0.1

    def check(self, plan: Plan) -> None:
        if plan.task == "regression":
            raise _only_for_classes(
                "select",
                "A narrow interval carries no promise of its own: `epsilon` limits the misses "
                "among all rows, and not among those that you pick. To accept rows at an error "
                "rate, turn the number into classes, such as over or under a limit, and fit on "
                "those.",
            )
        if self.standing and plan.method == "full":
            raise InvalidInput(
                "no_standing_for_full",
                "A full predictor has no probabilities to set a `standing` threshold on. Use a "
                "split or a cross one, or select from a whole batch.",
            )
        if not self.standing and self.delta != SelectOptions().delta:
            raise InvalidInput(
                "delta_needs_standing", "`delta` has a meaning only with `standing`."
            )


def _only_for_classes(name: str, remedy: str) -> InvalidInput:
    detail = f"`{name}` is for classification, and this predictor's `task` is 'regression'."
    return InvalidInput("only_for_classification", f"{detail} {remedy}")


def fit_again(feature: str) -> InvalidInput:
    return InvalidInput(
        "fit_again", f"An earlier version did not keep what {feature} needs. Fit it again."
    )
