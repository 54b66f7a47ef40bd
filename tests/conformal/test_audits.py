import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.conformal import (
    NO_EVIDENCE,
    InputDrift,
    Looks,
    after_label,
    share_of_test,
    wrong_bounds,
)
from tests.support import reference_session


@pytest.mark.parametrize(
    ("audits", "expected"),
    [
        ((0, 0, 500, 10_000, 0.05), (0, 94)),
        ((10, 0, 490, 10_000, 0.05), (68, 454)),
        ((10, 5, 485, 10_000, 0.05), (68, 601)),
        ((7, 0, 93, 100, 1), (7, 7)),
    ],
)
def test_the_worked_bounds(audits, expected):
    assert wrong_bounds(*audits, 0.1) == expected


def test_the_worked_pause():
    evidence, means = list(NO_EVIDENCE), []
    for is_bad in (False, True, True, False, True):
        means.append(np.mean(evidence := after_label(evidence, 0.05, is_bad)))
    expected = [0.8718027745709028, 6.191396730343685, 32.01001136781501, 25.118883677152755]
    assert means == pytest.approx([*expected, 135.791326182769])


@settings(max_examples=100)
@given(
    st.tuples(st.integers(0, 60), st.integers(0, 9), st.integers(0, 200)),
    st.integers(0, 3000),
    st.sampled_from([0.01, 0.05, 0.5, 1]),
    st.sampled_from([1e-9, 0.1, 0.9]),
)
def test_the_bounds_match_the_literal_search(audits, automatic, audit_rate, delta):
    given = *audits, sum(audits) + automatic, audit_rate, delta
    assert wrong_bounds(*given) == reference_session.bounds(*given)


def test_the_bound_seldom_fails_at_any_time():
    rng, failed = np.random.default_rng(0), 0
    for _ in range(300):
        found = np.cumsum(rng.random(200) < 0.2).tolist()
        ends = (wrong_bounds(own, 0, 0, 10**6, 0.2, 0.3) for own in found)
        failed += any(not least <= wrong <= most for wrong, (least, most) in enumerate(ends, 1))
    assert 10 < failed <= 0.3 * 300


def test_looks_double_and_then_come_evenly():
    looks, sizes = Looks.at_rate(0.29), reference_session.look_sizes(0.29)[:10]
    assert [looks.rows_for(look) for look in range(10)] == sizes and looks.window == sizes[5]
    for look, size in enumerate(sizes):
        assert (looks.first_to_need(size), looks.first_to_need(size + 1)) == (look, look + 1)
    assert 0.0999 < sum(share_of_test(0.1, test) for test in range(10_000)) < 0.1


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
def test_input_drift_rings_only_on_less_sure_rows_whatever_their_scale(size):
    rng = np.random.default_rng(0)

    def rings_at(*factors):
        drift = InputDrift.begin(1 / (1 + size * rng.lognormal(size=300)))
        scales = size * rng.lognormal(size=(len(factors), 300)) * np.array(factors)[:, None]
        drift.record(1 / (1 + scales.ravel()), 1 - rng.random(scales.size), 0.1)
        return drift.alarm_at

    assert sum(rings_at(1, 1) is not None for _ in range(60)) <= 6
    assert 300 < rings_at(1, 5) < 400
