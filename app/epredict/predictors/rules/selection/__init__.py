"""The rules that say which rows may be settled without a person."""

from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.rules.selection.batch import Batched
from epredict.predictors.rules.selection.batch_by_e_values import BatchedByEValues
from epredict.predictors.rules.selection.rule import SelectRule
from epredict.predictors.rules.selection.standing import Standing
from epredict.predictors.tasks import TASKS
from epredict.predictors.tasks.proposals import Proposer


def checked_rule(policy: Policy, plan: Plan) -> tuple[type[SelectRule], Proposer]:
    """The rule that serves this policy. Refuses one that the planned predictor cannot keep."""
    for_batches = BatchedByEValues if plan.method == "full" else Batched
    rule, proposer = (
        Standing if policy.standing else for_batches,
        TASKS[plan.task].proposer(policy, plan),
    )
    rule.check(policy, plan)
    return rule, proposer
