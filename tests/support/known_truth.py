"""Sources of rows for which the true error rates of any thresholds can be worked out."""

import numpy as np
from scipy.special import ndtr

from epredict.predictors import PolicySpec, PredictorSpec, prepare
from epredict.tables import table_of_columns
from tests.support.data import fit_prepared

_GRID = (np.arange(20_000) + 0.5) / 20_000


def policy_of(**fields):
    return PolicySpec(**fields).policy()


class Source:
    """A row is given by one uniform number, and holds the model's output."""

    def predictor(self, rng, count):
        spec = PredictorSpec(label_column="label", **self.spec)
        return fit_prepared(prepare(table_of_columns(self.columns(rng, count), {}), spec))

    def true_rates(self, predictor, policy, thresholds):
        """Each lane's error rate and then each miss rate, in the order of the policy's limits."""
        rule = predictor.rule_of(policy)
        proposals = rule.propose(predictor.evidence(predictor.read(self.outputs(_GRID))))
        bars = np.array([np.inf if own is None else own for own in thresholds])
        accepted = proposals.confidences >= bars[proposals.lanes]
        wrong = accepted * self.chance_wrong(_GRID, proposals.values)
        lanes = (proposals.lanes == lane for lane in range(len(thresholds)))
        rates = [wrong[own].sum() / max(1, accepted[own].sum()) for own in lanes]
        for name in rule.proposer.protected_names:
            code = predictor.plan.labels.index(name)
            truly = 1 - self.chance_wrong(_GRID, np.full(len(_GRID), code))
            rates.append(truly[accepted & (proposals.values != code)].sum() / truly.sum())
        return np.array(rates)

    def breaks_a_limit(self, predictor, policy, thresholds):
        limits = predictor.rule_of(policy).proposer.limits
        rates = self.true_rates(predictor, policy, thresholds)
        return bool((rates > limits.lane_rates + limits.miss_rates).any())


class Labels(Source):
    """The model says that `yes` has the chance u, where it has u^k / (u^k + (1 − u)^k)."""

    def __init__(self, sharpness=1.5):
        self.sharpness, self.spec = sharpness, {"learner": "probabilities"}

    def outputs(self, u):
        return {"no": 1 - u, "yes": u}

    def columns(self, rng, count):
        u = rng.random(count)
        is_yes = rng.random(count) < self.chance_wrong(u, np.zeros(count))
        return self.outputs(u) | {"label": np.where(is_yes, "yes", "no").tolist()}

    def chance_wrong(self, u, proposals):
        yes = u**self.sharpness / (u**self.sharpness + (1 - u) ** self.sharpness)
        return np.where(proposals == 0, yes, 1 - yes)


class Numbers(Source):
    """Normal noise of the scale that the model gives, for an absolute tolerance of 1."""

    def __init__(self):
        self.spec = {"task": "regression", "learner": "predictions", "scale_column": "spread"}
        self.spec["knee"] = 3.0

    def outputs(self, u):
        return {"prediction": 10 * u, "spread": 0.2 + u}

    def columns(self, rng, count):
        own = self.outputs(rng.random(count))
        return own | {"label": rng.normal(own["prediction"], own["spread"])}

    def chance_wrong(self, u, proposals):
        return 2 * ndtr(-1 / (0.2 + u))
