import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.conformal import AdaptiveThreshold, adaptive_set
from epredict.errors import InvalidInput
from epredict.predictors import Session, SessionSettings, SetOptions
from tests.support import data

PREDICTOR = data.fit_rows(data.probability_rows(200), learner="probabilities")


def begin(epsilon=0.1, steps_waiting=1):
    wanted = SessionSettings(epsilon=epsilon, set_rule="adaptive", steps_waiting=steps_waiting)
    session = Session.begin(PREDICTOR, wanted)
    return session, session.state.adaptive


def test_the_worked_example():
    threshold, values = AdaptiveThreshold.begin(0.1, 1), []
    assert (threshold.value, threshold.error_bound) == (10, None)
    for missed in (False, True, True, False):
        threshold.update(missed)
        values.append(threshold.value)
    expected = [9.801986733067555, 11.735108709918107, 14.049475905635946, 13.771277643359578]
    assert values == pytest.approx(expected, rel=1e-12)
    assert threshold.error_bound == pytest.approx(0.5)


def test_the_threshold_stays_between_one_and_overflow():
    threshold = AdaptiveThreshold.begin(0.5, 1)
    for missed, value in ((False, 1), (True, math.exp(700))):
        for _ in range(10_000):
            threshold.update(missed)
        assert threshold.value == value
    assert threshold.log_value == pytest.approx(1000)
    assert adaptive_set(np.array([5e9, 1]), 1.000001e6).all()
    assert adaptive_set(np.array([5e9, 1]), 1e6).tolist() == [False, True]


@given(st.integers(0, 99), st.sampled_from([1, 7, 60]), st.sampled_from([0.05, 0.3]))
def test_no_choice_of_labels_can_pass_the_bound(seed, waiting, epsilon):
    """Each label is chosen, after seeing the set, to be outside it if any is."""
    session, adaptive = begin(epsilon, waiting)
    rows, log_threshold = data.probability_rows(120, seed), -math.log(epsilon)
    for start in range(0, len(rows), waiting):
        batch = PREDICTOR.read(rows[start : start + waiting])
        issued = session.issue(batch).records()
        worst = [max(step["e_values"], key=step["e_values"].get) for step in issued]
        batch.labels = PREDICTOR.task.stored_labels(worst)
        list(session.label(batch, issued))
        threshold = math.exp(log_threshold)
        for step, label in zip(issued, worst, strict=True):
            assert step["prediction_set"] == [
                k for k, e in step["e_values"].items() if e < threshold
            ]
            missed = label not in step["prediction_set"]
            log_threshold = max(0, log_threshold + 0.2 * min(1, 20 / waiting) * (missed - epsilon))
        assert adaptive.log_value == pytest.approx(log_threshold)
        assert session.totals.errors / session.totals.count <= adaptive.error_bound


def test_it_keeps_the_rate_where_a_fixed_threshold_does_not():
    """The model grows ever surer of the wrong label, so the calibration set never catches up."""
    predictor = data.fit_rows(data.probability_rows(200), learner="probabilities", smoothing=1e-12)
    rows = [{"a": 0.95**n, "b": 1 - 0.95**n, "c": 0, "label": "a"} for n in range(100, 400)]
    fixed, adaptive = (
        data.stream(predictor, rows, options=SetOptions(0.1), steps_waiting=n)[0] for n in (None, 1)
    )
    assert fixed.totals.errors > 0.9 * 300 and adaptive.totals.errors < 0.13 * 300
    assert adaptive.record()["state"]["calibration"] is not None


def test_a_label_that_no_set_can_hold_moves_nothing():
    rows = [
        row | {"label": "new"} if n else row for n, row in enumerate(data.probability_rows(5, 1))
    ]
    session = data.stream(PREDICTOR, rows, steps_waiting=1)[0]
    assert (session.totals.errors, session.state.adaptive.count) == (4, 1)


def test_swings_are_warned_of_and_a_tiny_epsilon_is_refused():
    assert [bool(begin()[0].swing_notices(count)) for count in (100, 101)] == [False, True]
    assert not begin(steps_waiting=1000)[0].swing_notices(1000)
    with pytest.raises(InvalidInput, match="over 1e-06"):
        begin(1e-6)
