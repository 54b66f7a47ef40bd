"""The promises, from rows to answers."""

from fractions import Fraction

import numpy as np
import pytest

from epredict.conformal import row_draws
from epredict.predictors import fit_fold
from tests.support import data, reference, worked
from tests.support.data import KINDS, fit_rows, kind_id, make_rows, predict, true_e_values

GROUPS = {
    "group_by": ["label"],
    "groups": [
        {"name": "warm", "where": {"colour": ["red", "green"]}},
        {"name": "low a", "where": {"x": {"max": 0.5}, "label": "a"}},
        {"name": "heavy", "weight_column": "weight"},
    ],
}


def kappa_of(rows):
    return np.array(
        [
            [1, row["colour"] != "blue", row["x"] <= 0.5 and row["label"] == "a", row["weight"]]
            + [row["label"] == label for label in "abc"]
            for row in rows
        ]
    )


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ({}, worked.ODDS),
        ({"score": "inverse_probability"}, worked.INVERSE_PROBABILITY),
        (worked.MEN_WOMEN_EUROPEANS, worked.BY_SEX_AND_EUROPE),
        ({"group_by": ["label"]}, worked.BY_LABEL),
    ],
)
def test_worked_examples(spec, expected):
    predictor = fit_rows(worked.CALIBRATION, **worked.SPEC, **spec)
    np.testing.assert_allclose(predict(predictor, worked.ROWS).e_values, expected, rtol=1e-9)


def test_worked_p_values():
    predictor = fit_rows(worked.CALIBRATION, **worked.SPEC)
    assert predict(predictor, worked.ROWS, p_values=True).p_values.tolist() == worked.P_VALUES


def held_out_in_turn(rows, movable, **spec):
    """Each movable row's e-value, from a fit in which the last row has taken its place."""
    e_values = []
    for place in movable:
        swapped = list(rows)
        swapped[place], swapped[-1] = swapped[-1], swapped[place]
        e_values.append(true_e_values(data.fit_in_order(swapped[:-1], **spec), swapped[-1:]).item())
    return np.array(e_values)


@pytest.mark.parametrize("groups", [{}, GROUPS], ids=["plain", "groups"])
@pytest.mark.parametrize("kind", [k for k in KINDS if k["method"] == "split"], ids=kind_id)
def test_split_is_exact_over_its_bag(kind, groups):
    """Any leak from calibration rows into the learner would break this equality."""
    rows, spec = make_rows(49), kind | groups | {"calibration_fraction": 0.25}
    bag = [*range(12), 48]
    rows[bag[0]] |= {"colour": "red" if groups else "seen once", "z": 1e3}
    kappa = kappa_of([rows[place] for place in bag])[:, : None if groups else 1]
    assert held_out_in_turn(rows, bag, **spec) @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)


@pytest.mark.parametrize("groups", [{}, GROUPS], ids=["plain", "groups"])
def test_svm_is_exact_over_its_bag(groups):
    rows = make_rows(22)
    rows += rows[:3]
    kappa = kappa_of(rows)[:, : None if groups else 1]
    e_values = held_out_in_turn(rows, range(25), learner="svm", **groups)
    assert e_values @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)


@pytest.mark.parametrize("groups", [{}, GROUPS], ids=["plain", "groups"])
def test_nearest_neighbors_is_exact_over_its_bag(groups):
    """Scaling from the bag would break this: only the first three rows, set aside, may give it."""
    rows = make_rows(27)
    kappa = kappa_of(rows[3:])[:, : None if groups else 1]
    e_values = held_out_in_turn(rows, range(3, 27), learner="nearest_neighbors", **groups)
    assert e_values @ kappa == pytest.approx(kappa.sum(axis=0), rel=1e-8)


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
def test_no_leak_on_pure_noise(kind):
    fresh = make_rows(100 if kind["learner"] == "svm" else 1500, seed=99, signal=0)
    size = 80 if kind["learner"] == "svm" else 600
    predictors = (fit_rows(make_rows(size, seed, signal=0), **kind) for seed in range(3))
    mean = np.mean([true_e_values(predictor, fresh).mean() for predictor in predictors])
    assert mean == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("groups", [{}, GROUPS], ids=["plain", "groups"])
@pytest.mark.parametrize("learner", ["svm", "nearest_neighbors"])
def test_full_predictors_ignore_row_order(learner, groups):
    rows, fresh = make_rows(60) + make_rows(10), make_rows(5, seed=1)
    forward, backward = (fit_rows(order, learner=learner, **groups) for order in (rows, rows[::-1]))
    assert np.array_equal(predict(forward, fresh).e_values, predict(backward, fresh).e_values)


def test_cross_averages_e_values_over_folds():
    rows, fresh = make_rows(50), make_rows(4, seed=1)
    spec = data.QUICK | {"fold_weights": "size"}
    predictor, prepared = fit_rows(rows, **spec), data.prepare_rows(rows, **spec)
    probabilities = data.probabilities(predictor, fresh)
    expected = 0
    for index, size in enumerate([17, 17, 16]):
        scores = reference.score(probabilities[index], 3 / (4 * size), 3)
        total = fit_fold(prepared, index).scores.sum()
        expected += size / 50 * (size + 1) * scores / (total + scores)
    np.testing.assert_allclose(predict(predictor, fresh).e_values, expected, rtol=1e-12)


def test_randomized_sets_use_each_rows_own_draw():
    prepared, fresh = data.prepare_rows(make_rows(90), **data.QUICK), make_rows(60, seed=1)
    predictor, folds = data.fit_prepared(prepared), [fit_fold(prepared, k).scores for k in range(3)]
    scores = reference.score(data.probabilities(predictor, fresh), 3 / 120, 3)
    draws = row_draws(predictor.salt, predictor.read(fresh).matrix)
    expected = [
        [reference.conformal_keeps(folds, own, [Fraction(1, 3)] * 3, 0.2, draw) for own in row]
        for row, draw in zip(scores.transpose(1, 2, 0), draws, strict=True)
    ]
    assert predict(predictor, fresh, 0.2, "conformal_randomized").sets.tolist() == expected


@pytest.fixture(scope="module")
def trials():
    """Independent cross predictors, each with fresh rows."""
    fits = (fit_rows(make_rows(1200, seed, signal=2.5), **data.QUICK) for seed in range(15))
    return [
        (predictor, make_rows(600, 100 + seed, signal=2.5)) for seed, predictor in enumerate(fits)
    ]


def test_each_rule_covers_and_each_is_smaller_than_the_last(trials):
    sizes = []
    for rule in ("bb", "conformal", "conformal_randomized"):
        reports = [data.evaluate(*trial, 0.1, rule) for trial in trials]
        coverages = [report["coverage"] for report in reports]
        assert np.mean(coverages) >= 0.9 - 2 * np.std(coverages) / np.sqrt(len(trials))
        sizes.append(np.mean([report["mean_set_size"] for report in reports]))
    assert sizes[0] > sizes[1] > sizes[2]


def test_bounded_sets_keep_their_weaker_promise(trials):
    losses = []
    for predictor, rows in trials:
        made = predict(predictor, rows, max_size=1)
        own = np.arange(len(rows)), [predictor.plan.labels.index(row["label"]) for row in rows]
        assert made.sets.sum(axis=1).max() == 1
        losses.append(np.mean(made.thresholds * ~made.sets[own]))
    assert 0.1 < np.mean(losses) <= 1


def test_selection_holds_its_rate_and_accepts_something(trials):
    wrong, accepted_shares = [], []
    for predictor, rows in trials:
        points, accepted = data.select(predictor, rows, 0.05)
        mistakes = np.array(predictor.plan.labels)[points] != [row["label"] for row in rows]
        assert mistakes.mean() > 0.05
        wrong.append((mistakes & accepted).sum() / max(1, accepted.sum()))
        accepted_shares.append(accepted.mean())
    assert np.mean(wrong) <= 0.05 and np.mean(accepted_shares) > 0.3
