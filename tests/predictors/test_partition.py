"""Which rows train, calibrate or are held out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from epredict.predictors import SetOptions, evaluate
from epredict.predictors.fitting.partition import Shuffle, fold_of
from tests.support import data
from tests.support.data import KINDS, codes, fit_rows, kind_id, make_rows, predict, prepare_rows


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
@pytest.mark.parametrize(
    "spec",
    [{"holdout_fraction": 0.2}, {"features": ["colour"], "group_by": ["site"]}],
    ids=["holdout", "few distinct rows"],
)
def test_the_files_order_changes_nothing(kind, spec):
    rows = [row | {"site": row["weight"] > 0.5} for row in make_rows(60) + make_rows(10)]
    by_label = sorted(rows, key=lambda row: row["label"])
    one, other = (predict(fit_rows(order, **kind, **spec), rows[:4]) for order in (rows, by_label))
    assert np.array_equal(one.e_values, other.e_values)


def test_each_row_of_a_sorted_file_is_as_likely_to_calibrate():
    """Under one seed, over many files. A shuffle of positions would give shares of 0 and 1."""
    calibrates = np.zeros(20)
    for seed in range(200):
        rows = sorted(make_rows(20, seed), key=lambda row: (row["label"], row["x"]))
        calibrates[prepare_rows(rows, method="split").rows[:5]] += 1 / 200
    assert np.abs(calibrates - 0.25).max() < 4 * np.sqrt(0.25 * 0.75 / 200)


def test_a_file_sorted_by_label_keeps_the_mean_at_one():
    """With this size and seed, a shuffle of positions gave a mean e-value over 2."""
    rng, means = np.random.default_rng(0), []
    for _ in range(100):
        rare = np.sort(rng.random(259) < 0.07).tolist()
        rows = [{"x": rng.random(), "label": label} for label in rare]
        predictor = fit_rows(rows, method="split", learner="logistic_regression")
        e_values = predict(predictor, [{"x": x} for x in rng.random(20)]).e_values
        means.append(e_values.mean(axis=0) @ [0.93, 0.07])
    assert np.mean(means) == pytest.approx(1, abs=3 * np.std(means) / 10) and np.std(means) < 1.5


def test_another_seed_gives_another_split():
    one, other = (prepare_rows(make_rows(40), seed=seed).rows for seed in (0, 1))
    assert sorted(one) == sorted(other) and one.tolist() != other.tolist()


@pytest.mark.parametrize("kind", KINDS, ids=kind_id)
def test_held_out_rows_teach_the_predictor_nothing(kind):
    rows, fresh, spec = make_rows(60), make_rows(4, seed=1), kind | {"group_by": ["colour"]}
    prepared = prepare_rows(rows, **spec, holdout_fraction=0.25)
    others = [row for place, row in enumerate(rows) if place not in prepared.holdout]
    assert len(others) == 45
    expected = predict(fit_rows(others, **spec), fresh).e_values
    assert np.array_equal(predict(data.fit_prepared(prepared), fresh).e_values, expected)


def rows_with_rare_labels():
    rare = [
        row | {"label": f"rare {n}", "colour": f"{n}ish"} for n, row in enumerate(make_rows(30))
    ]
    return make_rows(270, seed=1) + rare


def test_a_label_that_only_held_out_rows_have_is_unknown_and_missed():
    rows = rows_with_rare_labels()
    prepared = prepare_rows(rows, **data.QUICK, holdout_fraction=0.3, group_by=["colour"])
    predictor, held_out = (
        data.fit_prepared(prepared),
        [rows[place]["label"] for place in prepared.holdout],
    )
    unknown = [label for label in held_out if label.startswith("rare")]
    assert unknown and not set(unknown) & set(predictor.plan.labels)
    assert len(predictor.plan.labels) == 33 - len(unknown) == len(predictor.grouping.names)
    # At this epsilon every set is full, so only an unknown label can be missed.
    report = evaluate(predictor, prepared.holdout_batch(), SetOptions(0.001))
    assert report["coverage"] == pytest.approx(1 - len(unknown) / 90)
    assert {"unknown_label", "unseen_category"} <= codes(report["warnings"])
    assert "unseen_category" not in codes(prepared.warnings)


def test_listed_labels_are_known_wherever_their_rows_fall():
    rows = rows_with_rare_labels()
    labels = sorted({row["label"] for row in rows})
    assert prepare_rows(rows, labels=labels, holdout_fraction=0.3).plan.labels == labels


def test_holding_out_all_but_one_label_is_explained():
    rows = [row | {"label": place == 0} for place, row in enumerate(make_rows(200))]
    with pytest.raises(InvalidInput, match=r"Without the held-out rows.*only one label"):
        prepare_rows(rows, method="split", holdout_fraction=0.99)


@given(st.integers(5, 200), st.integers(2, 5))
def test_each_row_calibrates_once_and_never_trains_its_own_fold(count, fold_count):
    rows, table = Shuffle(np.arange(count)[::-1], np.arange(count)), make_rows(20)
    cross, split = (
        data.plan_for(table, **spec).plan for spec in ({"folds": fold_count}, {"method": "split"})
    )
    folds = [fold_of(rows, cross, index) for index in range(fold_count)]
    assert sorted(np.concatenate([fold.calibration for fold in folds])) == list(range(count))
    for fold in [*folds, fold_of(rows, split, 0)]:
        assert sorted([*fold.training, *fold.calibration]) == list(range(count))
        assert len(fold.calibration) and 0 < fold.validating.sum() <= 1 + len(fold.training) / 10
