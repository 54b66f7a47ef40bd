import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from epredict.learners import fit_bag, load_bag
from tests.learners.examples import awkward_table, flattened

CATEGORICAL = np.array([False, False, True])
ASIDE = np.array([[0.0, -2.0, 10.0], [2.0, 2.0, 20.0]])  # Means 1 and 0, deviations 1 and 2.
POSTULATED = np.array([0, 1, 2, 10**12])

rows = st.tuples(
    st.sampled_from([0.0, 1.0, 1.5, math.nan]),
    st.sampled_from([0.0, 0.0, 0.3, -7.0, 1e308]),
    st.sampled_from([10.0, 10.0, 20.0, 30.0, math.nan]),
)


def distance(one, other):
    def place(row):
        first = 0.0 if math.isnan(row[0]) else row[0] - 1
        return first, min(row[1] / 2, 10), *(row[2] == key for key in (10, 20)), not_kept(row[2])

    def not_kept(key):
        return key not in (10, 20)

    return math.dist(place(one), place(other))


def brute_force(examples, k, limit):
    scores = []
    for index, (row, label) in enumerate(examples):
        rest = examples[:index] + examples[index + 1 :]
        same = sorted(distance(row, near) for near, its in rest if its == label)[:k]
        other = sorted(distance(row, near) for near, its in rest if its != label)[:k]
        same, other = (sum(side) / len(side) if side else math.inf for side in (same, other))
        ratio = 1.0 if same == other else math.inf if other == 0 else same / other
        scores.append(min(max(ratio**6, 1 / limit), limit))
    return scores


@settings(max_examples=120)
@given(
    fitted=st.lists(st.tuples(rows, st.integers(0, 2)), min_size=1, max_size=20),
    added=st.lists(st.tuples(rows, st.integers(0, 3)), max_size=20),
    new=rows,
    k=st.integers(1, 4),
)
def test_incremental_scores_equal_brute_force(fitted, added, new, k):
    matrix, labels = map(np.array, zip(*fitted, strict=True))
    params = {"n_neighbors": k}
    bag = load_bag(fit_bag("nearest_neighbors", params, matrix, CATEGORICAL, labels, ASIDE))
    for row, label in added:
        bag.add(np.array(row), label)
    expected = [brute_force([*fitted, *added, (new, y)], k, len(fitted)) for y in POSTULATED]
    assert_allclose(bag.rescore(np.array(new), POSTULATED), expected, rtol=1e-12)


def test_scores_follow_their_rows_in_any_order():
    table, rng = awkward_table(0, 900), np.random.default_rng(0)
    picks = rng.integers(20, 900, size=1200)  # Several tiles, and many duplicates.

    def scores(rows):
        matrix, labels = table.matrix[rows], table.labels[rows]
        start = matrix[:1100], table.categorical, labels[:1100], table.matrix[:20]
        bag = load_bag(fit_bag("nearest_neighbors", {}, *start))
        for row, label in zip(matrix[1100:-1], labels[1100:-1], strict=True):
            bag.add(row, label)
        return bag.rescore(matrix[-1], labels[-1:])[0]

    order = rng.permutation(1200)
    assert_array_equal(scores(picks[order]), scores(picks)[order])


def test_bags_are_independent_of_each_other_and_of_their_plain_model():
    matrix, categorical, labels = awkward_table(0, 12)
    model = fit_bag("nearest_neighbors", {}, matrix[:10], categorical, labels[:10], matrix[10:11])
    stored, bag = flattened(model), load_bag(model)
    before = bag.rescore(matrix[11], POSTULATED)
    load_bag(model).add(matrix[11], 0)
    assert_array_equal(bag.rescore(matrix[11], POSTULATED), before)
    assert flattened(model) == stored and bag.greatest_score == len(bag.scores()) == 10
