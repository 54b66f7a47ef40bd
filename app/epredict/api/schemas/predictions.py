from typing import Annotated

from pydantic import BaseModel, Field, Strict

from epredict.api.schemas.common import Epsilon, GivenRows, Rule
from epredict.conformal import Grade
from epredict.errors import Notice
from epredict.predictors import Comparison, PolicySpec, Reason
from epredict.rule_names import SetRuleName

Candidates = Annotated[
    list[Annotated[float, Strict()]],
    Field(max_length=1000, description="For regression: values whose e-values you want."),
]
Ids = Annotated[dict[str, str | None] | None, Field(description="With `id_columns`.")]
IdColumns = Annotated[
    list[str], Field(max_length=100, description="Columns to copy from each row into its result.")
]
EXPLAIN = "Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows."
Explain = Annotated[bool, Field(description=EXPLAIN)]
Reasons = Annotated[list[Reason] | None, Field(description="With `explain`. The strongest first.")]


class _SetRequest(GivenRows):
    epsilon: Epsilon = 0.05
    set_rule: Rule = "bb"


class _TestRequest(_SetRequest):
    held_out: bool = Field(
        False,
        description="In place of `rows`: those kept out of the fit of the predictor in the path. "
        "Its dataset must still be there.",
    )


class EvaluateRequest(_TestRequest):
    trade_offs: bool = Field(
        False, description="Add what the other rules and error rates give. It takes longer."
    )
    policy: PolicySpec | None = Field(
        None,
        description="Add `decisions`. Without `standing` the rows are one batch, of which each "
        "entity's first row is taken.",
    )


class CompareRequest(_TestRequest):
    other: str = Field(description="An id or a name. Neither predictor may have seen the rows.")
    policy: PolicySpec | None = Field(
        None, description="Judge by what each settles under this, and not by its answers."
    )


class Compared(Comparison):
    predictor_id: str
    other_id: str


class PredictRequest(_SetRequest):
    max_set_size: int | None = Field(
        None,
        ge=1,
        description="Keep at most this many labels (`bb` only). This gives up the epsilon promise "
        "for a weaker one: see `guarantee`.",
    )
    p_values: bool = Field(
        False, description="Add p-values (split and full; with groups, within them)."
    )
    id_columns: IdColumns = Field(default_factory=list)
    probabilities: bool = Field(
        False,
        description="Add the learner's probabilities, averaged over the folds (split and cross). "
        "They carry no guarantee.",
    )
    candidates: Candidates = Field(default_factory=list)
    explain: Explain = False


class SelectRequest(PolicySpec, GivenRows):
    """Rows, and a policy for them."""

    id_columns: IdColumns = Field(default_factory=list)
    explain: Explain = False


class Prediction(BaseModel):
    e_values: dict[str, float] = Field(
        description="The evidence against each label. If the rows are exchangeable, the true "
        "label's has mean at most 1, and so reaches 20 with probability at most 1/20."
    )
    prediction_set: list[str] = Field(description="The labels not ruled out. It may be empty.")
    label: str = Field(description="The label with the least evidence against it.")
    e_confidence: float = Field(description="The least e-value of the other labels. Large is good.")
    e_credibility: float = Field(description="The e-value of `label`. Large means an unusual row.")
    grade: Grade = Field(
        description="Jeffreys's grade of `e_confidence`: substantial from 3.16, strong from 10, "
        "very strong from 31.6, decisive from 100."
    )
    set_threshold: float | None = Field(
        None,
        description="With `max_set_size`, or in an adaptive session: the set holds the labels with "
        "e below this.",
    )


class RowPrediction(Prediction):
    p_values: dict[str, float] | None = None
    probabilities: dict[str, float] | None = None
    ids: Ids = None
    reasons: Reasons = None


class RegressionPrediction(BaseModel):
    value: float = Field(description="The point prediction.")
    interval: list[float | None] = Field(
        min_length=2,
        max_length=2,
        description="The least and the greatest value not ruled out. An unbounded end is null.",
    )
    e_values: list[float] = Field(
        description="The evidence against each of `candidates`, whatever the `set_rule`. Under the "
        "assumption in `guarantee`, the true value's has mean at most 1."
    )
    set_threshold: float | None = Field(
        None, description="In an adaptive session: the interval holds the values with e below this."
    )


class RegressionRowPrediction(RegressionPrediction):
    ids: Ids = None
    reasons: Reasons = None


class Predictions(BaseModel):
    predictor_id: str
    epsilon: float
    set_rule: SetRuleName
    guarantee: str = Field(description="What is promised, and on what assumption.")
    warnings: list[Notice]
    predictions: list[RowPrediction | RegressionRowPrediction]


class _Verdict(BaseModel):
    accepted: bool
    confidence: float | None = Field(
        None,
        description="With `standing`: what is held against the threshold. For a label it is its "
        "probability. For a value it is T/(T + s), with T the tolerance and s the row's scale.",
    )
    ids: Ids = None
    reasons: Reasons = None


class Verdict(_Verdict):
    label: str = Field(
        description="The label that was judged: of those that may be settled, the first fold's "
        "likeliest. It may differ from the one that `predict` gives, except for a full predictor."
    )


class RegressionVerdict(_Verdict):
    value: float = Field(
        description="The value that was judged: the first fold's, where `predict` gives the mean "
        "of all folds."
    )


class Selection(BaseModel):
    predictor_id: str
    false_discovery_rate: float = Field(description="With `rates`, the greatest of them.")
    rates: dict[str, float] | None = None
    delta: float | None = Field(None, description="With `standing`.")
    threshold: float | None = Field(
        None,
        description="With `standing`: the least `confidence` that is accepted, or null if none is.",
    )
    thresholds: dict[str, float | None] | None = Field(
        None, description="With `standing` and `rates`, in place of `threshold`: each label's."
    )
    accepted_count: int
    guarantee: str
    warnings: list[Notice] = Field(description="When nothing is accepted, one of these says why.")
    predictions: list[Verdict | RegressionVerdict]
