"""What a caller may ask of a new session."""

from typing import Any, Literal

from pydantic import Field

from epredict.conformal import E_VALUE_CUT
from epredict.errors import InvalidInput
from epredict.predictors.options import SetOptions
from epredict.predictors.policy import Level, PolicySpec
from epredict.predictors.predictor import Predictor
from epredict.rule_names import SetRuleName
from epredict.tables import match_names
from epredict.validation import StrictModel

SessionRule = Literal[SetRuleName, "adaptive"]


class SessionPolicy(PolicySpec):
    """What the session may settle without a person, and how much of that people check."""

    standing: Literal[True] = Field(True, description="A session always decides by thresholds.")
    delta: Level = Field(
        0.1,
        description="The chance that the thresholds break a limit; and again, the chance that the "
        "bound on wrong decisions ever fails.",
    )
    audit_rate: float = Field(
        0.05,
        ge=1e-6,
        le=1,
        description="The share of steps that is drawn at random. Those of them that would have "
        "been automatic go to a person as audits.",
    )
    probation: bool = Field(
        False,
        description="Settle nothing until the session's own labels have shown a threshold. Use it "
        "when new rows may differ from the training rows.",
    )

    def shown(self) -> dict[str, Any]:
        """Its fields, which make the same policy again."""
        return self.model_dump(exclude={"false_discovery_rate"} if self.rates else None)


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
        description="Fixes the draws for audits and alarms, to repeat a session exactly. By "
        "default each session has its own, so that sessions do not share false alarms.",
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

    policy: SessionPolicy | None = Field(
        None, description="Decide each step: `automatic`, `audit` or `review`."
    )

    def check(self, fitted: Predictor) -> None:
        if self.policy and self.set_rule == "adaptive":
            raise InvalidInput(
                "no_policy_for_adaptive",
                "The rule 'adaptive' needs the label of every step, and with a `policy` only some "
                "get one. Choose another `set_rule`.",
            )
        if self.policy and fitted.plan.method == "full":
            raise InvalidInput(
                "no_policy_for_full",
                "A full predictor has no calibration rows to set a `policy`'s thresholds on. Use a "
                "split or a cross one.",
            )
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
