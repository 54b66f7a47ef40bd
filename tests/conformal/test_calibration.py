import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.conformal import ScoredRows
from epredict.conformal.calibration import Calibration, e_value_of_last
from epredict.conformal.folds import FoldWeights
from epredict.conformal.ranks import RankIndex, rank_of_last
from epredict.conformal.summaries import jeffreys_grades, summarise
from tests.support import reference

bags = st.lists(st.just(0.0) | st.floats(1e-12, 1e12), min_size=2, max_size=30)


def e_value(calibration, test):
    return Calibration.of([np.array(calibration)]).e_values(np.full((1, 1, 1), test)).item()


@given(bags)
def test_e_values_match_the_definition(bag):
    expected = pytest.approx(reference.e_value(bag[:-1], bag[-1]), rel=1e-12)
    assert e_value(bag[:-1], bag[-1]) == expected
    assert e_value_of_last(np.array([bag])).item() == expected


@given(bags)
def test_holding_out_each_row_in_turn_averages_one(bag):
    held_out = [e_value(bag[:i] + bag[i + 1 :], bag[i]) for i in range(len(bag))]
    assert np.mean(held_out) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(
    ("weighting", "expected"), [("equal", 1.625), ("size", 1.5714285714285714)]
)
def test_cross_worked_example(weighting, expected):
    calibration = Calibration.of([np.array([1.0, 2, 3]), np.array([1.0, 1, 4, 6])])
    folds = calibration.e_values(np.array([6.0, 4.0]).reshape(2, 1, 1))
    assert FoldWeights([3, 4], weighting).mean(folds).item() == pytest.approx(expected, rel=1e-14)


def test_coin_tossing_worked_example():
    calibration, e_values = Calibration.of([np.empty(0)]), []
    for toss in [0.0, 1.0, 1.0, 0.0, 1.0]:
        e_values.append(calibration.e_values(np.full((1, 1, 1), toss)).item())
        calibration.add(ScoredRows(np.full((1, 1), toss)))
    assert e_values == pytest.approx([1, 2, 1.5, 0, 5 / 3])


def test_ranks_stay_right_as_the_index_grows():
    values = np.random.default_rng(0).integers(50, size=10_000).astype(float)
    index, probes = RankIndex(np.sort(values[:100])), np.arange(52.0)
    for end in range(1000, 10_001, 900):
        index.add(values[end - 900 : end])
        assert index.rank(probes).tolist() == [1 + (values[:end] >= p).sum() for p in probes]


def test_rounding_does_not_break_a_tie():
    nudged = np.array([1 + 1e-12, 1 + 1e-6])
    assert RankIndex(np.array([1.0])).rank(nudged).tolist() == [2, 1]
    assert rank_of_last(np.column_stack([[1.0, 1.0], nudged])).tolist() == [2, 1]


def test_summary_breaks_ties_by_probability_then_order():
    e_values = np.array([[3.0, 1.0, 2.0], [1.0, 1.0, 5.0], [1.0, 1.0, 1.0]])
    probabilities = np.array([[[0.9, 0.05, 0.05], [0.3, 0.6, 0.1], [0.2, 0.4, 0.4]]])
    points, confidence, credibility = summarise(e_values, probabilities)
    assert (points.tolist(), confidence.tolist(), credibility.tolist()) == (
        [1, 1, 1],
        [2, 1, 1],
        [1, 1, 1],
    )


def test_jeffreys_grades_start_at_their_thresholds():
    grades = jeffreys_grades([3.16, 3.17, 9.99, 10, 31.7, 100])
    assert grades == ["weak", "substantial", "substantial", "strong", "very strong", "decisive"]
