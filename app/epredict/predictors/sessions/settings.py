"""What a caller may ask of a new session."""

from typing import Literal

from pydantic import Field

from epredict.conformal import E_VALUE_CUT
from epredict.errors import InvalidInput
from epredict.predictors.options import SetOptions
from epredict.predictors.policy import Level
from epredict.predictors.predictor import Predictor
from epredict.predictors.spec import StrictModel
from epredict.rule_names import SetRuleName
from epredict.tables import match_names

SessionRule = Literal[SetRuleName, "adaptive"]


class SessionSettings(StrictModel):
    epsilon: Level = Field(0.05, description="The chance of a miss that you accept.")
    set_rule: SessionRule = Field(
        "bb",
        description="A rule of `predict`, or `adaptive`, which moves the threshold of `bb` after "
        "each label so that the long-run error rate holds under any drift.",
    )
    cap: float = Field(20, gt=1, le=1e9, description="Where `capped_average` cuts each e-value.")
    delta: Level = Field(
        0.01, description="The chance of a false alarm, or of passing a bound by luck."
    )
    seed: int | None = Field(
        None,
        ge=0,
        le=2**32 - 1,
        description="Fixes the drift alarm's random draws, to repeat a session exactly. By default "
        "each session has its own, so that sessions do not share false alarms.",
    )
    steps_waiting: int = Field(
        1,
        ge=1,
        le=10**9,
        description="For `adaptive`: how many steps you expect to wait for labels at once. A good "
        "guess keeps the sets small; the promise holds with any.",
    )
    id_column: str | None = Field(
        None,
        min_length=1,
        max_length=1000,
        description="A column that has a different value in every step's row. Labels can then be "
        "sent by id, as rows or as a file.",
    )

    def check(self, fitted: Predictor) -> None:
        if self.steps_waiting != 1 and self.set_rule != "adaptive":
            raise InvalidInput(
                "steps_waiting_needs_adaptive", "`steps_waiting` needs the `set_rule` 'adaptive'."
            )
        if match_names([fitted.plan.label_column], [self.id_column]) != [None]:
            raise InvalidInput("invalid_id_column", "The `id_column` cannot be the label column.")
        fitted.check(set_options(self.epsilon, self.set_rule))
        if self.set_rule == "adaptive" and self.epsilon <= 1 / E_VALUE_CUT:
            raise InvalidInput(
                "epsilon_too_small",
                f"An adaptive session needs an `epsilon` over {1 / E_VALUE_CUT:g}.",
            )


def set_options(epsilon: float, rule: SessionRule) -> SetOptions:
    """The rule "adaptive" is "bb" with a threshold that the session moves."""
    return SetOptions(epsilon, "bb" if rule == "adaptive" else rule)
