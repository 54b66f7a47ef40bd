import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.conformal.group_solver import cold_divisors
from epredict.conformal.groups import GroupCells
from epredict.conformal.sparse_solver import (
    SparseCells,
    _eliminate,
    _substitute,
    solve_cells,
    solve_tests,
)
from epredict.errors import InvalidInput
from tests.support import reference

seeds = st.integers(0, 2**32 - 1)


def random_bag(seed, spread):
    """Groups that overlap, are empty, repeat, are fuzzy, or add up to "everyone"."""
    rng = np.random.default_rng(seed)
    count, groups = rng.integers(2, 25), rng.integers(1, 5)
    crisp = rng.random((count, groups)) < rng.random(groups)
    kinds = [crisp, crisp * rng.random((count, groups)), rng.dirichlet(np.ones(groups), count)]
    parts = [kinds[index] for index in rng.integers(3, size=2)]
    return np.exp(rng.uniform(-spread, spread, count)), np.column_stack([np.ones(count), *parts])


def held_out(scores, kappa):
    e_values = []
    for row in range(len(scores)):
        cells, others = GroupCells(), np.arange(len(scores)) != row
        cells.add(kappa[others], scores[others])
        e_values.append(cells.e_values(scores[[row]], kappa[[row]]).item())
    return np.array(e_values)


@settings(max_examples=150)
@given(seeds, st.sampled_from([1, 8, 27]))
def test_every_group_is_exact(seed, spread):
    scores, kappa = random_bag(seed, spread)
    assert held_out(scores, kappa) @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)


@given(seeds)
def test_matches_the_primal_problem(seed):
    scores, kappa = random_bag(seed, 2)
    assert held_out(scores, kappa) == pytest.approx(reference.group_alphas(scores, kappa), rel=1e-7)


@given(seeds)
def test_disjoint_groups_are_normalised_apart(seed):
    rng = np.random.default_rng(seed)
    scores, group = np.exp(rng.uniform(-27, 27, 20)), rng.integers(4, size=20)
    expected = [
        score / scores[group == own].mean() for score, own in zip(scores, group, strict=True)
    ]
    kappa = np.column_stack([np.ones(20), np.eye(4)[group]])
    assert held_out(scores, kappa) == pytest.approx(expected, rel=1e-9, abs=0)


@given(seeds)
def test_row_order_changes_nothing_even_with_duplicates(seed):
    scores, kappa = (np.concatenate([part, part[:3]]) for part in random_bag(seed, 5))
    order = np.random.default_rng(seed).permutation(len(scores))
    assert held_out(scores[order], kappa[order]) == pytest.approx(
        held_out(scores, kappa)[order], rel=1e-7
    )


def many_groups(seed, spread):
    """Three crossed columns, some fuzzy groups, and an empty one."""
    rng = np.random.default_rng(seed)
    count = rng.integers(30, 90)
    crossed = [np.eye(9)[rng.integers(9, size=count)] for _ in range(3)]
    fuzzy = (rng.random((count, 3)) < 0.2) * rng.random((count, 3))
    kappa = np.column_stack([np.ones(count), *crossed, fuzzy, np.zeros(count)])
    return np.exp(rng.uniform(-spread, spread, count)), kappa


@settings(max_examples=12)
@given(seeds, st.sampled_from([2, 8, 27]))
def test_many_groups_are_exact_too(seed, spread):
    scores, kappa = many_groups(seed, spread)
    e_values = held_out(scores, kappa)
    assert e_values @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)
    divisors = cold_divisors(kappa, np.ones(len(scores)), scores)
    assert e_values == pytest.approx(scores / divisors, rel=1e-6)
    if spread == 2:
        assert e_values == pytest.approx(reference.group_alphas(scores, kappa), rel=1e-7)


@given(seeds)
def test_the_sparse_solver_needs_no_help_with_ordinary_scores(seed):
    scores, kappa = many_groups(seed, 3)
    cells = SparseCells.of(kappa[5:], np.ones(len(scores) - 5), scores[5:])
    start = solve_cells(cells, kappa.shape[1])
    together = solve_tests(cells, start, scores[:5], kappa[:5])
    assert not np.isnan(together).any()
    assert solve_tests(cells, start, scores[4:5], kappa[4:5]) == together[4]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("score", [1e-5, 1.0, 1e5])
def test_the_sparse_solver_stays_exact_where_multipliers_all_but_cancel(seed, score):
    scores, kappa = many_groups(seed, 11)
    scores[0], kappa = score, kappa[:, :28].copy()
    cells = SparseCells.of(kappa[1:], np.ones(len(scores) - 1), scores[1:])
    found = solve_tests(cells, solve_cells(cells, 28), scores[:1], kappa[:1])
    expected = score / cold_divisors(kappa, np.ones(len(scores)), scores)[0]
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


@given(seeds, st.integers(1, 30))
def test_the_sparse_solver_takes_true_newton_steps(seed, width):
    """A wrong step would only be slow, so no e-value shows it."""
    rng = np.random.default_rng(seed)
    patterns = np.vstack([rng.random((width, width)) < 0.2, np.eye(width)])
    patterns[:, rng.random(width) < 0.2] = 0.0
    hessian = patterns.T @ patterns
    gradient = hessian @ rng.normal(size=width)
    upper, step = np.triu(hessian), gradient.copy()
    _eliminate(upper)
    _substitute(upper, step)
    assert step == pytest.approx(np.linalg.pinv(hessian) @ gradient, abs=1e-9)


@given(seeds)
def test_no_e_value_passes_its_limit(seed):
    scores, kappa = random_bag(seed, 2)
    cells = GroupCells()
    cells.add(kappa[1:], scores[1:])
    assert cells.e_values(np.array([1e9]), kappa[:1]) <= cells.limits(kappa[:1]) * (1 + 1e-8)


def test_the_limit_is_the_smallest_group_in_rows_of_the_new_rows_weight():
    cells = GroupCells([[1.0, 0.0], [1.0, 0.5]], counts=[6, 4], sums=[1.0, 1.0])
    tests = np.array([[1.0, 0.0, 0.0], [1.0, 0.5, 0.0], [1.0, 1.0, 0.0], [1.0, 0.0, 1.0]])
    assert cells.limits(tests).tolist() == [11, 5, 3, 1]


def test_a_row_alone_in_a_new_group_gets_one():
    cells = GroupCells()
    cells.add(np.ones((5, 1)), np.arange(1.0, 6))
    assert cells.e_values(np.array([1e6]), np.array([[1.0, 1.0]])).tolist() == [1.0]


def test_an_unsolvable_problem_is_an_error_and_never_a_number():
    cells = GroupCells([[1.0, 0.0], [1.0, 1.0]], counts=[3, 3], sums=[1.0, 0.0])
    with pytest.raises(InvalidInput, match="could not be made exact"):
        cells.e_values(np.ones(1), np.array([[1.0, 0.0]]))
