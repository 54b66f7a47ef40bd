import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.conformal import bounds
from epredict.conformal.drift import (
    DriftMartingale,
    binned_p_values,
    p_value_of_last,
    score_histogram,
)
from epredict.conformal.efficiency import error_curve, log_criteria
from epredict.conformal.session_totals import SessionTotals


@pytest.mark.parametrize(
    ("count", "cap", "hoeffding", "chernoff"),
    [
        (1, 20, 31.34854258770293, 20),
        (1000, 20, 1.9597051824376162, 1.4448291818969246),
        (100_000, 100, 1.4798525912188083, 1.0969815349579366),
    ],
)
def test_bounds_worked_examples(count, cap, hoeffding, chernoff):
    assert bounds.hoeffding(count, cap, 0.01) == pytest.approx(hoeffding, rel=1e-12)
    assert bounds.chernoff(count, cap, 0.01) == pytest.approx(chernoff, rel=1e-10)


def test_the_envelope_starts_at_sixteen():
    assert bounds.iterated_logarithm_envelope(15, 20) is None
    assert bounds.iterated_logarithm_envelope(16, 20) == pytest.approx(2.55627, abs=1e-5)


def test_drift_worked_example():
    martingale, values = DriftMartingale(), []
    for p_value in [0.5, 0.01, 0.02, 0.9, 0.001]:
        martingale.update(p_value)
        values.append(math.exp(martingale.log_value))
    expected = [
        0.8843763824753416,
        2.1032463550328404,
        6.055196947263385,
        2.8616487118425815,
        48.88875576889026,
    ]
    assert values == pytest.approx(expected, rel=1e-12)


def test_the_alarm_stays_on_and_the_martingale_stays_finite():
    totals = SessionTotals(cap=20, delta=0.01)
    for p_value in [1e-9] * 500 + [1.0] * 10_000:
        totals.record_drift(p_value)
    assert totals.alarm_at == 1
    assert -1e4 < totals.martingale.log_value < 0


def test_tied_scores_get_smoothed_p_values():
    scores = np.array([1.0, 5.0, 5.0, 9.0, 5.0])
    binned = binned_p_values(score_histogram(scores[:1]), scores[1:], np.full(4, 0.5))
    assert binned.tolist() == [p_value_of_last(scores[:end], 0.5) for end in range(2, 6)]
    assert binned[-1] == (1 + 0.5 * 3) / 5


@given(st.lists(st.tuples(st.floats(0, 30), st.floats(0, 6)), min_size=1, max_size=150))
def test_cuts_apply_to_each_fold_before_the_mean(steps):
    totals, outliers, weights = SessionTotals(cap=5, delta=0.01), [], [0.25, 0.75]
    for folds in steps:
        totals.record(
            np.dot(folds, weights), list(zip(folds, weights, strict=True)), False, outliers
        )
    assert totals.capped_total == pytest.approx((np.minimum(steps, 5) @ weights).sum())
    level = len(steps) ** (1 / 3)
    assert totals.truncated_total == pytest.approx((np.minimum(steps, level) @ weights).sum())


@given(st.lists(st.tuples(st.floats(0, 100), st.floats(0.1, 1)), min_size=1, max_size=40))
def test_the_error_curve_integrates_to_the_mean(pairs):
    e_values, weights = np.array(pairs).T
    alphas, shares = np.array(error_curve(e_values, weights, points=20)).T
    assert np.diff(alphas) @ shares[1:] == pytest.approx(np.average(e_values, weights=weights))


def test_a_thinned_error_curve_keeps_true_points():
    e_values = np.random.default_rng(0).lognormal(size=5000)
    curve = error_curve(e_values, np.ones(5000), points=10)
    assert len(curve) <= 21 and curve[-1][0] == e_values.max()
    assert [share for _, share in curve] == pytest.approx(
        [(e_values >= a).mean() for a, _ in curve]
    )


def test_log_criteria_leave_out_only_the_true_label():
    observed, prior = log_criteria(np.exp([[1.0, 2, 4], [1, 2, 4]]), np.array([1, 3]))
    assert [*observed, *prior] == pytest.approx([5, 7, 7, 7])
