from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.conformal import (
    Calibration,
    FoldWeights,
    GroupCells,
    RankIndex,
    bb_interval,
    conformal_interval,
    distance_scores,
    distances,
)
from tests.support import reference

RESIDUALS = np.array([0.2, -0.5, 1.1, -0.3, 0.05, 0.8, -1.4, 0.6, 9.0])
SECOND_FOLD = np.array([0.1, 0.4, 0.7, 0.3, 0.9, 0.2])
# Each fold's centre and knee for one row.
OUTPUTS = np.array([[[10.0, 1.5]], [[10.5, 2.0]]])
SEEDS = st.integers(0, 2**32 - 1)
LEVELS = st.sampled_from([0.05, 0.1, 0.2, 0.29, 0.5])


def calibration_of(folds, memberships=None):
    cells = [GroupCells() for _ in memberships or ()]
    rows = [
        own.add(kappa, distance_scores(fold))
        for own, kappa, fold in zip(cells, memberships or (), folds, strict=False)
    ]
    weights = FoldWeights(list(map(len, folds)), "size")
    return Calibration.of(folds, cells, rows, distance_scores), weights


def random_case(rng, grouped=False):
    """Folds that disagree widely, so that their sets are often in several pieces."""
    sizes = rng.integers(3, 40, rng.integers(1, 5))
    folds = [np.abs(rng.standard_t(2, size)) * rng.choice([0.2, 1]) for size in sizes]
    outputs = np.stack([rng.normal(0, 3, len(sizes)), rng.lognormal(0, 1, len(sizes))], axis=1)

    def kappa(count):
        return np.column_stack([np.ones(count), rng.random((count, 2)) < 0.6])

    return folds, outputs[:, None], [kappa(size) for size in sizes] if grouped else None, kappa(1)


def test_the_worked_example():
    first, one = calibration_of([np.abs(RESIDUALS) / 1.5])
    scores = distance_scores(np.abs(RESIDUALS) / 1.5)
    assert scores[[0, 2, 8]] == pytest.approx(
        [6.618655692729766e-06, 0.15552898902606319, 6.000001]
    )
    e_values = first.e_values(distances(OUTPUTS[:1], np.array([[10.0, 11, 20]]))).ravel()
    expected = [1.4608950700771433e-06, 0.1266315214524597, 4.933965083650674]
    assert e_values == pytest.approx(expected, rel=1e-12)
    [ends] = bb_interval(OUTPUTS[:1], first, one, 5)
    assert ends == pytest.approx([-0.26767488271604906, 20.267674882716047], abs=1e-8)
    assert conformal_interval(OUTPUTS[:1], first, one, 0.2)[0] == pytest.approx([8.6, 11.4])
    both, _ = calibration_of([np.abs(RESIDUALS) / 1.5, SECOND_FOLD])
    [ends] = bb_interval(OUTPUTS, both, FoldWeights([9, 6], "equal"), 5)
    assert ends == pytest.approx([3.030917233650322, 17.24488049508856], abs=1e-8)


@given(SEEDS, st.booleans())
def test_leave_one_out_e_values_average_exactly_one(seed, grouped):
    [knees, *_], _, memberships, _ = random_case(np.random.default_rng(seed), True)
    kappa, e_values = memberships[0] if grouped else np.ones((len(knees), 1)), []
    for row, own in enumerate(knees):
        others = [np.delete(kappa, row, axis=0)] if grouped else None
        calibration, _ = calibration_of([np.delete(knees, row)], others)
        membership = kappa[row][None, None] if grouped else None
        e_values.append(calibration.e_values(np.full((1, 1, 1), own), membership).item())
    assert np.array(e_values) @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)


def grid_around(ends, outputs):
    finite = [end for end in ends if np.isfinite(end)]
    close = [end + side * 1e-6 * (1 + abs(end)) for end in finite for side in (-1, 1)]
    edges = np.nextafter(finite, np.array([[-np.inf], [np.inf]])).ravel()
    return np.concatenate([np.linspace(-40, 40, 201), [-1e9, 1e9], close, edges, outputs[:, 0, 0]])


@given(SEEDS, LEVELS, st.booleans())
def test_a_bb_interval_is_the_smallest_that_holds_its_set_and_the_centres(seed, epsilon, grouped):
    folds, outputs, memberships, kappa = random_case(np.random.default_rng(seed), grouped)
    calibration, weights = calibration_of(folds, memberships)
    [ends] = bb_interval(
        outputs, calibration, weights, 1 / epsilon, kappa[None] if grouped else None
    )
    grid = grid_around(ends, outputs)
    if grouped:
        tests = np.tile(kappa, (1, len(grid), 1))
        [e_values] = weights.mean(calibration.e_values(distances(outputs, grid[None]), tests))
    else:
        sums = [[reference.distance_score(u, 0, 1) for u in fold] for fold in folds]
        e_values = sum(
            share
            * np.array([reference.e_value(own, reference.distance_score(y, *out)) for y in grid])
            for share, own, [out] in zip(weights.shares, sums, outputs, strict=True)
        )
    kept = np.concatenate([grid[e_values < 1 / epsilon], outputs[:, 0, 0]])
    assert ends[0] <= kept.min() and kept.max() <= ends[1]
    assert np.clip(ends, -1e9, 1e9) == pytest.approx([kept.min(), kept.max()], rel=2e-6, abs=2e-6)


@pytest.mark.parametrize("outlier", [0.5, 9.0, 90.0, 900.0, 1e7])
@pytest.mark.parametrize("bar", [5, 9.9, 10, 10.1])
def test_the_one_group_of_everyone_gives_the_ungrouped_interval(outlier, bar):
    """The outlier puts the ends at each scale of the search, and 10 is the ceiling."""
    folds = [np.append(np.abs(RESIDUALS[:-1]), outlier)]
    grouped = calibration_of(folds, [np.ones((9, 1))])
    assert bb_interval(OUTPUTS[:1], *grouped, bar, np.ones((1, 1, 1))) == pytest.approx(
        bb_interval(OUTPUTS[:1], *calibration_of(folds), bar), rel=1e-7
    )


@pytest.mark.parametrize("bar", [3, 50])
def test_far_values_are_not_solved_for_without_need(bar, monkeypatch):
    """With many groups such a solve takes a good part of a second."""
    calibration, weights = calibration_of([SECOND_FOLD], [np.ones((6, 1))])
    solve, tried = calibration.e_values, []

    def noting(scores, membership):
        tried.append(scores.max())
        return solve(scores, membership)

    monkeypatch.setattr(calibration, "e_values", noting)
    ends = bb_interval(OUTPUTS[:1], calibration, weights, bar, np.ones((1, 1, 1)))
    assert np.isfinite(ends).all() == (bar == 3)
    assert max(tried) <= 10


@given(SEEDS, LEVELS, st.booleans(), st.booleans())
def test_a_conformal_interval_is_the_smallest_that_holds_its_set(seed, epsilon, grouped, drawn):
    rng = np.random.default_rng(seed)
    folds, outputs, memberships, kappa = random_case(rng, grouped)
    calibration, weights = calibration_of(folds, memberships)
    draws = 1 - rng.random(1) if drawn else None
    [ends] = conformal_interval(
        outputs, calibration, weights, epsilon, draws, kappa[None] if grouped else None
    )
    if grouped:
        pairs = zip(folds, memberships, strict=True)
        folds = [fold[(own == kappa).all(axis=1)] for fold, own in pairs]
    bar = Fraction(draws[0]) if drawn else 1
    kept = [
        y
        for y in grid_around(ends, outputs)
        if reference.conformal_keeps(
            folds,
            [abs(y - centre) / knee for [[centre, knee]] in outputs],
            weights.exact,
            epsilon,
            bar,
        )
    ]
    expected = [min(kept, default=1e9), max(kept, default=-1e9)]
    assert all(ends[0] <= y <= ends[1] for y in kept)
    assert np.clip(ends, -1e9, 1e9) == pytest.approx(expected, rel=2e-6, abs=2e-6)


def test_ranks_are_counted_on_distances_that_the_score_cannot_tell_apart():
    knees = np.arange(1, 20) * 1e-5
    assert np.ptp(distance_scores(knees)) < 1e-20
    calibration, weights = calibration_of([knees])
    [ends] = conformal_interval(np.array([[[0.0, 1.0]]]), calibration, weights, 0.25)
    assert ends == pytest.approx([-15e-5, 15e-5])


def test_an_e_value_that_only_tends_to_the_bar_gives_no_bound():
    for size, is_bounded in ((19, False), (20, True)):
        calibration, weights = calibration_of([np.full(size, 0.5)])
        ends = bb_interval(OUTPUTS[:1], calibration, weights, 20)
        assert np.isfinite(ends).tolist() == [[is_bounded] * 2]


@given(st.lists(st.integers(0, 9), max_size=12), st.lists(st.integers(0, 9), max_size=12))
def test_a_growing_index_finds_its_kth_largest(settled, added):
    index = RankIndex(np.sort(np.array(settled, float)))
    index.add(np.array(added, float))
    expected = [np.inf, *sorted(settled + added, reverse=True)]
    assert [index.largest(k) for k in range(len(expected))] == expected
