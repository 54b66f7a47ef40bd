import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.conformal import bars, passed_thresholds
from tests.support import reference


def threshold(*test):
    return min(passed_thresholds(*test), default=None)


def calibration(rng, size, slope):
    """Uniform confidences, at which the chance of being wrong is slope × (1 − V)."""
    confidences = rng.random(size)
    return confidences, rng.random(size) < slope * (1 - confidences)


@settings(max_examples=100)
@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from([3, 10, 11, 40, 120, 400]),
    st.sampled_from([0, 0.1, 0.3, 0.8]),
    st.sampled_from([0.05, 0.1, 0.3]),
    st.sampled_from([0.01, 0.1, 0.5]),
    st.sampled_from([1, 9]),
)
def test_it_matches_the_literal_rule(seed, size, slope, rate, delta, digits):
    confidences, wrong = calibration(np.random.default_rng(seed), size, slope)
    confidences = confidences.round(digits)
    expected = reference.standing_threshold(confidences, wrong.tolist(), rate, delta)
    assert threshold(confidences, wrong, rate, delta) == pytest.approx(expected)


def test_with_no_errors_it_takes_the_stated_number_of_rows():
    # 0.95^n first falls under δ = 0.1 at n = 45, and there all three starts are the last one.
    passing = [n for n in range(1, 80) if threshold(np.ones(n), np.zeros(n, bool), 0.05, 0.1) == 0]
    assert passing == list(range(10 + 45, 80))


def test_a_failure_ends_the_search_though_a_laxer_threshold_would_pass():
    confidences = np.random.default_rng(0).random(1000)
    wrong = (confidences > 0.6) & (confidences < 0.66)
    assert wrong.mean() < 0.07 and threshold(confidences, wrong, 0.1, 0.1) > 0.6


def test_the_true_error_rate_seldom_passes_the_target():
    rng = np.random.default_rng(0)
    found = [threshold(*calibration(rng, 1000, 0.4), 0.1, 0.2) for _ in range(400)]
    true_errors = np.array([0.2 * (1 - threshold) for threshold in found if threshold is not None])
    assert len(true_errors) > 300 and 0 < (true_errors > 0.1).sum() <= 0.2 * 400


def test_rounding_does_not_turn_a_tie_away():
    assert (np.array([0.9 - 1e-15, 0.8999]) >= bars([0.9])).tolist() == [True, False]
    assert not (bars([None]) <= 1).any()
