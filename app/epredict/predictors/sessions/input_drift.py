"""Watching how sure the model is of new rows, which needs no labels."""

from epredict.arrays import Floats
from epredict.conformal import InputDrift, uniforms
from epredict.predictors.predictor import Predictor
from epredict.predictors.sessions.settings import SessionPolicy
from epredict.predictors.sessions.state import SessionState
from epredict.predictors.tasks.proposals import Proposer


def begin_input_drift(fitted: Predictor, policy: SessionPolicy | None) -> InputDrift | None:
    """An entity's rows are not independent, and a full predictor's model is never frozen."""
    fold = fitted.first_fold
    if fitted.plan.has_entities or not fold.has("confidences"):
        return None
    proposer = fitted.rule_of(policy.policy()).proposer if policy else neutral_proposer(fitted)
    return InputDrift.begin(proposer.calibration_proposals(fold).confidences)


def neutral_proposer(fitted: Predictor) -> Proposer:
    return fitted.rule_of(fitted.task.proposer.neutral_policy).proposer


def watch_inputs(state: SessionState, confidences: Floats, salt: bytes) -> None:
    if drift := state.input_drift:
        first = drift.martingale.count
        numbers = range(first, first + len(confidences))
        draws = uniforms(salt, [b"input %d of %d" % (n, state.seed or 0) for n in numbers])
        drift.record(confidences, draws, state.totals.delta)
