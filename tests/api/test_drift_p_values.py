"""Without drift, the p-values that a session on numbers bets on are independent and uniform."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import data

BETS = np.array([0.2, 0.5, 0.7, 0.85, 0.95])
OWN = data.REGRESSION | {"learner": "predictions", "knee": 2}


def p_values_behind(history):
    """Each step of the martingale falls as its p-value rises, so it gives that p-value away."""

    def excess(log_p, stakes, total):
        return np.mean(stakes * BETS * np.exp((BETS - 1) * log_p)) - total

    capitals, found = np.zeros(len(BETS)), []
    for n, point in enumerate(history, 1):
        stakes = capitals + 1 / (n * (n + 1))
        total = 10 ** point["log10_martingale"] - 1 / (n + 1)
        found.append(np.exp(optimize.brentq(excess, -700, 1e-6, (stakes, total))))
        capitals = stakes * BETS * found[-1] ** (BETS - 1)
    return np.array(found)


def tied_rows(count, seed=0):
    rows = data.own_model_rows(count, seed)
    return [{name: round(row[name]) for name in ("prediction", "label")} for row in rows]


def gaussian_rows(count, seed=0):
    draws = np.random.default_rng(seed).normal(size=(count, 2)).tolist()
    return [{"x": x, "label": 3 * x + noise} for x, noise in draws]


@pytest.mark.parametrize(
    ("make", "size", "spec", "rule"),
    [
        (data.number_rows, 150, data.QUICK_REGRESSION, "conformal"),
        (data.own_model_rows, 60, OWN | {"group_by": ["colour"]}, "conformal"),
        (tied_rows, 10, OWN, "bb"),
        (gaussian_rows, 10, data.REGRESSION | {"learner": "gaussian"}, "bb"),
    ],
    ids=["cross", "groups", "ties", "gaussian"],
)
def test_regressions_drift_p_values_are_uniform(server, make, size, spec, rule):
    session = server.session(server.fit(make(size), **spec), seed=0, set_rule=rule)
    server.post(session + "/observations", rows=make(1000, seed=1))
    p_values = p_values_behind(server.get(session + "/history")["items"])
    assert len(p_values) == 1000
    assert stats.kstest(p_values, "uniform").pvalue > 0.001
    assert stats.pearsonr(p_values[1:], p_values[:-1]).pvalue > 0.001
