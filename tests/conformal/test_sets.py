from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.conformal.calibration import Calibration
from epredict.conformal.draws import row_draws
from epredict.conformal.folds import FoldWeights
from epredict.conformal.ranks import Ranks
from epredict.conformal.selection import select_by_e_values, select_by_ranks
from epredict.conformal.sets import bb_set, bounded_set, conformal_set, rows_for_bb, rows_for_ranks
from tests.support import reference

seeds = st.integers(0, 2**32 - 1)
levels = st.sampled_from([0.05, 0.1, 0.2, 0.25, 0.29, 0.5])


@settings(max_examples=150)
@given(seeds, levels, st.sampled_from(["equal", "size"]), st.booleans())
def test_conformal_sets_match_exact_arithmetic(seed, epsilon, weighting, randomized):
    rng = np.random.default_rng(seed)
    sizes = rng.choice([9, 19, 20, 39, 99], rng.integers(1, 6)).tolist()
    folds = [rng.integers(1, 30, size).astype(float) for size in sizes]
    tests = rng.integers(15, 33, (len(sizes), 6, 2)).astype(float)
    draws = rng.random(6) if randomized else None
    calibration, weights = Calibration.of(folds), FoldWeights(sizes, weighting).exact
    kept = conformal_set(calibration.ranks(tests), weights, epsilon, draws)
    for row, label in np.ndindex(kept.shape):
        draw = draws[row] if randomized else 1
        assert kept[row, label] == reference.conformal_keeps(
            folds, tests[:, row, label], weights, epsilon, draw
        )


def test_a_p_value_of_exactly_epsilon_is_excluded():
    kept = conformal_set(Ranks(np.array([[[29, 30]]]), np.array([[[99]]])), [Fraction(1)], 0.29)
    assert kept.tolist() == [[False, True]]


@given(seeds, levels)
def test_the_conformal_set_lies_inside_the_bb_set(seed, epsilon):
    rng = np.random.default_rng(seed)
    calibration = Calibration.of([np.exp(rng.normal(0, 2, rng.integers(1, 80)))])
    tests = np.exp(rng.normal(2, 3, (1, 50, 3)))
    kept = conformal_set(calibration.ranks(tests), [Fraction(1)], epsilon)
    assert not (kept & ~bb_set(calibration.e_values(tests)[0], epsilon)).any()


@pytest.mark.parametrize("rule", ["bb", "conformal"])
@pytest.mark.parametrize("epsilon", [0.05, 0.03, 0.29, 0.4])
def test_rows_to_exclude_is_the_least_that_works(rule, epsilon):
    def excludes(size):
        if rule == "bb":
            return reference.e_value([1.0] * size, 1e9) >= 1 / epsilon
        return not reference.conformal_keeps([[1.0] * size], [1e9], [1], epsilon)

    needed = {"bb": rows_for_bb, "conformal": rows_for_ranks}[rule](epsilon)
    assert excludes(needed) and not excludes(needed - 1)


def test_a_bounded_set_drops_every_label_tied_at_its_threshold():
    e_values = np.array([[1.0, 2, 3], [1, 2, 2], [1, 25, 30]])
    kept, thresholds = bounded_set(e_values, 0.05, 2)
    assert (kept.sum(axis=1).tolist(), thresholds.tolist()) == ([2, 1, 1], [3, 2, 20])
    assert bounded_set(e_values, 0.05, 3)[1].tolist() == [20, 20, 20]


def test_draws_are_uniform_and_depend_only_on_values_and_salt():
    rows = np.arange(4000.0)[:, None]
    draws = row_draws(b"salt", rows)
    assert np.abs(np.sort(draws) - np.linspace(0, 1, 4000)).max() < 0.03
    assert not np.any(draws == row_draws(b"other", rows))
    assert len(set(row_draws(b"salt", np.array([[0.0, np.nan], [-0.0, -np.nan]])))) == 1


@settings(max_examples=150)
@given(seeds, levels)
def test_selection_matches_exact_arithmetic(seed, rate):
    ranks = np.random.default_rng(seed).integers(1, 150 * rate, 10)
    assert select_by_ranks(ranks, 99, rate).tolist() == reference.selected(ranks, 99, rate)


@given(st.lists(st.sampled_from([0.0, 2, 4, 10, 20, 40, 100]), min_size=1, max_size=12), levels)
def test_selection_by_e_values_matches_the_definition(e_values, rate):
    assert select_by_e_values(np.array(e_values), rate).tolist() == reference.e_selected(
        e_values, rate
    )
