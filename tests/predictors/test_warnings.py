"""Each warning comes when its cause is there, and only then."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.samples import sample_csv
from tests.support import data
from tests.support.data import codes, fit_rows, make_rows, predict, probability_rows, stream

CERTAIN = [{"a": 1, "b": 0, "c": 0, "sex": sex} for sex in "fm"]


@given(
    st.integers(0, 999),
    st.integers(6, 130),
    st.sampled_from([0.05, 0.1, 0.2]),
    st.sampled_from(["bb", "conformal"]),
    st.sampled_from([{}, {"method": "cross", "folds": 3, "fold_weights": "size"}]),
)
def test_it_warns_exactly_when_an_impossible_label_stays(seed, count, epsilon, rule, spec):
    rows = probability_rows(count, seed, sharpness=1)
    for row in rows[: seed % 5]:
        row |= {"a": 1, "b": 0, "c": 0, "label": "b"}
    predictor = fit_rows(rows, learner="probabilities", labels=list("abc"), **spec)
    stays = predict(predictor, CERTAIN, epsilon, rule).sets.all()
    assert bool(predictor.power_warnings.overall(data.SetOptions(epsilon, rule).set_rule)) == stays


@given(st.integers(0, 999), st.integers(30, 200), st.sampled_from([["sex"], ["sex", "label"]]))
def test_a_group_is_named_exactly_when_an_impossible_label_stays_in_it(seed, count, group_by):
    rows = probability_rows(count, seed, sharpness=1)
    predictor = fit_rows(rows, learner="probabilities", labels=list("abc"), group_by=group_by)
    probes = [{"a": 0, "b": 0, "c": 0, top: 1, "sex": sex} for sex in "fm" for top in "ab"]
    kept = predict(predictor, probes).sets.reshape(2, 2, 3)
    weak = {f"sex={sex}" for sex, own in zip("fm", kept, strict=True) if own.all()}
    if "label" in group_by:
        weak |= {f"label={label}" for at, label in enumerate("abc") if kept[..., at].all()}
    notices = predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    if kept.all():
        assert codes(notices) == {"e_values_too_small"}
    else:
        named = {name for name in predictor.grouping.names for n in notices if name in n["detail"]}
        assert named == weak


def test_iris_on_its_defaults_says_why_nothing_is_ruled_out_and_what_would():
    rows = list(csv.DictReader(io.StringIO(sample_csv("iris"))))
    predictor = fit_rows(rows, label_column="species")
    assert predict(predictor, rows).sets.all()
    [notice] = predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    assert notice["code"] == "e_values_too_small" and "'conformal'" in notice["detail"]
    assert not predict(predictor, rows, rule="conformal").sets.all()
    assert predictor.power_warnings.overall(data.SetOptions(0.05, "conformal").set_rule) == []


def test_one_short_fold_does_not_warn_where_the_mean_excludes():
    predictor = fit_rows(
        make_rows(99, signal=30), learner="random_forest", features=["x"], smoothing=1e-4
    )
    assert min(predictor.engine.sizes) == 19 and not predict(predictor, make_rows(3)).sets.all()
    assert predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule) == []


def test_the_ceiling_of_a_full_predictor_grows_with_its_session():
    spec, later = {"learner": "nearest_neighbors", "features": ["x"]}, make_rows(80, 1, signal=30)
    predictor = fit_rows(make_rows(16, signal=30), **spec)
    assert predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    grown = stream(predictor, later)[0].predictor
    assert (
        not predict(grown, later).sets.all()
        and grown.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule) == []
    )


def test_a_grouped_svm_is_judged_by_its_groups():
    noisy = [row | {"site": "noisy"} for row in make_rows(60, labels="ab", signal=0)]
    clear = [row | {"site": "clear", "x": row["x"] + 40} for row in make_rows(120, 1, "ab", 30)]
    spec = {"learner": "svm", "features": ["x"]}
    assert codes(
        fit_rows(noisy + clear, **spec).power_warnings.overall(data.SetOptions(0.1, "bb").set_rule)
    ) == {"e_values_too_small"}
    grouped = fit_rows(noisy + clear, **spec, group_by=["site"])
    [notice] = grouped.power_warnings.overall(data.SetOptions(0.1, "bb").set_rule)
    assert not predict(grouped, clear[:3], 0.1).sets.all()
    assert "site=noisy" in notice["detail"] and "clear" not in notice["detail"]


def overlap(predictor, rows):
    warnings = data.evaluate(predictor, rows)["warnings"]
    return [warning["detail"] for warning in warnings if warning["code"] == "training_data"]


def test_training_rows_among_others_are_counted():
    rows, fresh = make_rows(300), make_rows(500, seed=1)
    predictor = fit_rows(rows, **data.QUICK)
    assert overlap(predictor, fresh) == []
    assert overlap(predictor, fresh + rows[:7])[0].startswith("7 of these 507 rows")


def test_held_out_rows_are_not_training_rows():
    predictor = fit_rows(make_rows(100), **data.QUICK, holdout_fraction=0.2)
    assert overlap(predictor, make_rows(100))[0].startswith("80 of these 100 rows")


@pytest.mark.parametrize("values", [2, 300, 3000])
def test_rows_that_match_by_luck_raise_no_alarm(values):
    rng = np.random.default_rng(values)

    def draw(count):
        return [row | {"x": int(rng.integers(values))} for row in make_rows(count)]

    for _ in range(10):
        rows = draw(400)
        predictor = fit_rows(rows, **data.QUICK, features=["x"])
        assert not any(overlap(predictor, draw(count)) for count in (5, 100, 2000))
    assert bool(overlap(predictor, rows + draw(100))) == (values > 2)


def test_a_few_chance_matches_are_no_alarm_though_no_training_row_has_a_twin():
    rows = [row | {"x": at} for at, row in enumerate(make_rows(100))]
    predictor = fit_rows(rows, **data.QUICK, features=["x"])
    assert overlap(predictor, make_rows(1500, seed=1) + rows[:5]) == []
    values = np.random.default_rng(0).integers(5000, size=2000).tolist()
    assert overlap(predictor, [rows[0] | {"x": value} for value in values]) == []
    assert overlap(predictor, rows[:3])[0].startswith("3 of these 3 rows")


def test_gaussian_names_the_rows_with_gaps_at_the_fit_and_later():
    spec = data.REGRESSION | {"learner": "gaussian"}
    prepared = data.prepare_rows(data.number_rows(60), **spec)
    assert [w["columns"] for w in prepared.warnings if w["code"] == "gaps_in_features"] == [["z"]]
    rows = [
        data.number_rows(1, 1)[0] | {"x": at / 9, "z": None if at % 2 else 0} for at in range(4)
    ]
    predictor = data.fit_prepared(prepared)
    [notice] = predictor.read(rows).warnings
    assert "'z', in rows 2, 4" in notice["detail"] and not predictor.read(rows[::2]).warnings
    assert not fit_rows(data.number_rows(60), **data.QUICK_REGRESSION).read(rows).warnings


def test_a_row_with_every_feature_missing_is_named():
    schema = fit_rows(make_rows(30), **data.QUICK, features=["x", "colour"]).schema
    rows = [{"x": None, "colour": "red"}, {"x": "NA", "colour": " "}, {"x": 1, "colour": None}]
    [notice] = schema.read(rows).warnings
    assert notice["code"] == "all_features_missing" and "1 row (2)" in notice["detail"]
    assert schema.read(rows[::2]).warnings == []
