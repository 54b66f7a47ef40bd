import numpy as np
import pytest
from scipy.stats import betabinom

from epredict.conformal import chance_of_misses
from epredict.errors import InvalidInput
from epredict.predictors import SetOptions, evaluate
from tests.support import data
from tests.support.data import codes


def dated(rows):
    return [row | {"day": str(np.datetime64("2020-01-01") + n)} for n, row in enumerate(rows)]


ROWS = dated(data.make_rows(50))


def test_the_latest_fifth_is_held_out_unless_another_share_is_given():
    assert sorted(data.prepare_rows(ROWS, in_time_order=True).holdout) == list(range(40, 50))
    backwards = data.prepare_rows(ROWS[::-1], time_column="DAY", holdout_fraction=0.1)
    assert sorted(backwards.holdout) == list(range(5))
    assert codes(data.plan_for(ROWS, time_column="day", holdout_fraction=0).warnings) == {
        "nothing_held_out"
    }


def test_rows_with_no_time_count_as_the_earliest():
    prepared = data.prepare_rows(
        [*ROWS[:48], *(row | {"day": None} for row in ROWS[48:])], time_column="day"
    )
    assert sorted(prepared.holdout) == list(range(38, 48)) and "missing_times" in codes(
        prepared.warnings
    )


@pytest.mark.parametrize(("last_year", "warns"), [(12, False), (30, True), (3, True)])
def test_the_cut_falls_between_two_times(last_year, warns):
    rows = [row | {"year": 2020 + (n >= 50 - last_year)} for n, row in enumerate(ROWS)]
    prepared = data.prepare_rows(rows, time_column="year")
    assert sorted(prepared.holdout) == list(range(50 - last_year, 50))
    assert ("tied_times" in codes(prepared.warnings)) == warns


def test_entities_that_all_begin_at_once_are_drawn_at_random_and_cut_in_time():
    rows = [row | {"patient": n // 5, "visit": n % 5} for n, row in enumerate(ROWS)]
    prepared = data.prepare_rows(rows, time_column="visit", entity_column="patient")
    held_out = {place // 5 for place in prepared.holdout}
    assert len(held_out) == 2 and set(prepared.holdout % 5) == {4}
    assert set(prepared.rows) == {n for n in range(50) if n // 5 not in held_out and n % 5 < 4}
    details = {warning["code"]: warning["detail"] for warning in prepared.warnings}
    assert details["rows_not_used"].startswith("16 of the 50 rows")
    assert "only 2 rows" in details["too_few_held_out"] and "tied_times" not in details


def test_with_entities_those_who_came_last_are_held_out_and_no_later_row_is_fitted_on():
    # The first patient comes back at the very end.
    rows = [row | {"patient": f"p{n // 5 if n < 49 else 0}"} for n, row in enumerate(ROWS)]
    prepared = data.prepare_rows(rows, time_column="day", entity_column="patient")
    assert sorted(prepared.holdout) == list(range(40, 49))
    assert sorted(prepared.rows) == list(range(40))


def test_with_no_late_row_of_a_new_entity_there_is_no_report():
    rows = [row | {"patient": n // 4 if n < 40 else 0} for n, row in enumerate(ROWS)]
    prepared = data.prepare_rows(rows, time_column="day", entity_column="patient")
    assert not len(prepared.holdout) and sorted(prepared.rows) == list(range(32))
    assert any("there is no report" in warning["detail"] for warning in prepared.warnings)


def test_a_report_on_entities_shows_a_change_that_came_to_all_of_them():
    rng = np.random.default_rng(0)
    rows = [
        {"patient": patient, "visit": visit, "x": x, "label": x + rng.normal() + 30 * (visit > 7)}
        for patient in range(200)
        for visit, x in enumerate(rng.normal(size=10).tolist())
    ]
    spec = data.REGRESSION | {"learner_params": {"max_iter": 30}, "folds": 2}
    prepared = data.prepare_rows(rows, time_column="visit", entity_column="patient", **spec)
    report = evaluate(data.fit_prepared(prepared), prepared.holdout_batch(), SetOptions())
    assert report["coverage"] < 0.1 and "too_many_misses" in codes(report["warnings"])


@pytest.mark.parametrize("drifts", [False, True])
def test_the_report_says_when_later_rows_are_missed_too_often(drifts):
    rows = data.probability_rows(1000)
    for row in rows[800::3] if drifts else ():
        row["label"] = min("abc", key=row.get)
    prepared = data.prepare_rows(rows, learner="probabilities", in_time_order=True)
    report = evaluate(data.fit_prepared(prepared), prepared.holdout_batch(), SetOptions())
    assert codes(report["warnings"]) == ({"too_many_misses"} if drifts else set())
    assert all("'adaptive'" in notice["detail"] for notice in report["warnings"])
    assert "does not survive drift" in report["guarantee"]


@pytest.mark.parametrize("groups", [[], [{"name": "w", "weight_column": "weight"}]])
def test_drift_that_wide_sets_hide_is_reported_where_smaller_ones_exist(groups):
    rows = data.probability_rows(1000)
    for row in rows[800::4]:
        row |= {"a": 0.04, "b": 0.48, "c": 0.48, "label": "a"}
    prepared = data.prepare_rows(rows, learner="probabilities", in_time_order=True, groups=groups)
    report = evaluate(data.fit_prepared(prepared), prepared.holdout_batch(), SetOptions())
    assert report["coverage"] > 0.95
    assert codes(report["warnings"]) == (set() if groups else {"hidden_drift"})


@pytest.mark.parametrize(("misses", "count", "size"), [(0, 5, 9), (9, 100, 40), (700, 10_000, 99)])
def test_the_chance_of_misses_is_beta_binomial(misses, count, size):
    expected = betabinom.sf(misses - 1, count, 0.05 * (size + 1), 0.95 * (size + 1))
    assert chance_of_misses(misses, count, 0.05, size) == pytest.approx(expected)


def test_a_small_calibration_set_is_seldom_blamed_for_drift():
    fresh = data.probability_rows(1000, 999)
    fits = (
        data.fit_rows(data.probability_rows(39, seed), learner="probabilities")
        for seed in range(40)
    )
    reports = [data.evaluate(predictor, fresh, 0.1, "conformal") for predictor in fits]
    assert sum(report["coverage"] < 0.87 for report in reports) >= 5
    assert sum("too_many_misses" in codes(report["warnings"]) for report in reports) <= 2


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"time_column": "colour"}, "not read as dates or numbers"),
        ({"time_column": "label"}, "is the label"),
        ({"time_column": "day", "in_time_order": True}, "only one of them"),
        ({"time_column": "same"}, "never varies"),
    ],
)
def test_refusals(spec, message):
    with pytest.raises(InvalidInput, match=message):
        data.plan_for([row | {"same": 1} for row in ROWS], **spec)
