import numpy as np
import pytest
from scipy import stats

from epredict.conformal import Ratio, paired_interval
from epredict.errors import InvalidInput
from epredict.predictors import Contender, SetOptions, compare
from tests.support import data
from tests.support.data import fit_rows, make_rows
from tests.support.known_truth import policy_of

GOOD = fit_rows(make_rows(1500), **data.QUICK)
POOR = fit_rows(make_rows(1500), **data.QUICK, features=["colour", "z"])
POLICY = {"false_discovery_rate": 0.15, "standing": True}


def compared(one, other, rows, **policy):
    contenders = (Contender(own, own.read(rows, labelled=True)) for own in (one, other))
    return compare(*contenders, SetOptions(), policy_of(**policy) if policy else None)


def test_for_means_the_interval_is_that_of_a_paired_t_test():
    one, other = np.random.default_rng(0).normal(size=(2, 30))
    interval = paired_interval(
        *(Ratio(own, np.ones(30)) for own in (one, other)), np.arange(30), False
    )
    assert interval == pytest.approx(tuple(stats.ttest_rel(one, other).confidence_interval()))


def test_for_shares_of_different_rows_in_entities_it_holds_the_truth():
    rng, held, entities = np.random.default_rng(0), 0, np.arange(600) // 6
    for _ in range(400):
        hardness = rng.random(100)[entities]
        accepted = [(hardness < bar).astype(float) for bar in (0.8, 0.4)]
        ratios = (Ratio(own * (rng.random(100)[entities] < hardness), own) for own in accepted)
        low, high = paired_interval(*ratios, entities, True)
        held += low <= 0.4 - 0.2 <= high
    assert 0.92 < held / 400 < 0.98


def test_a_few_rows_that_all_go_one_way_show_nothing():
    one, ones = Ratio(np.arange(200) >= 4, np.ones(200)), Ratio(np.ones(200), np.ones(200))
    low, high = paired_interval(ones, one, np.arange(200), True)
    assert low < 0 < high


@pytest.mark.parametrize("policy", [{}, POLICY], ids=["answers", "decisions"])
def test_the_verdicts(policy):
    new = make_rows(600, 1)
    better, worse = compared(GOOD, POOR, new, **policy), compared(POOR, GOOD, new, **policy)
    assert (better["verdict"], worse["verdict"]) == ("better", "worse")
    assert ("settles more" if policy else "is more accurate") in better["detail"]
    accuracy = better["differences"]["accuracy"]
    assert accuracy["candidate"] == pytest.approx(data.evaluate(GOOD, new)["accuracy"])
    assert worse["differences"]["accuracy"]["high"] == pytest.approx(-accuracy["low"])
    for other, rows in ((GOOD, new), (POOR, new[:2]), (POOR, new[:1])):
        assert compared(GOOD, other, rows, **policy)["verdict"] == "cannot_tell"


def test_settling_more_by_breaking_the_limit_is_worse():
    def with_strangers(rows):
        return [row | {"z": 9, "label": "d"} if n % 3 else row for n, row in enumerate(rows)]

    aware = fit_rows(with_strangers(make_rows(3000)), **data.QUICK)
    found = compared(GOOD, aware, with_strangers(make_rows(600, 1)), **POLICY, never_labels=["d"])
    assert found["differences"]["accepted"]["low"] > 0 and found["verdict"] == "worse"
    assert "the candidate breaks the rate of 0.15" in found["detail"]
    with pytest.raises(InvalidInput, match=r"The candidate: .*'e', which the predictor lacks"):
        compared(GOOD, aware, make_rows(9, 1), never_labels=["e"])


def test_the_luck_of_a_calibration_set_is_no_broken_promise():
    new = data.probability_rows(4000, 99)
    fits = [fit_rows(data.probability_rows(200, n), learner="probabilities") for n in range(40)]
    found = [compared(own, own, new, false_discovery_rate=0.1) for own in fits]
    assert sum(own["differences"]["wrong"]["candidate"] > 0.115 for own in found) > 6
    assert sum("break" in own["detail"] for own in found) <= 3


def test_repeating_an_entitys_rows_makes_no_difference_surer():
    spec, new = data.QUICK | {"entity_column": "patient"}, data.patient_rows(50, 1)
    one, other = (fit_rows(data.patient_rows(99), **spec, features=[own]) for own in ("x", "width"))
    once, often = (compared(one, other, rows) for rows in (new, new * 9))
    assert once["differences"]["accuracy"] == pytest.approx(often["differences"]["accuracy"])
    assert often["entity_count"] == 50


def test_numbers_are_compared_by_error_and_width_and_never_with_classes():
    one, other = (
        fit_rows(data.number_rows(300), **data.QUICK_REGRESSION, features=own)
        for own in (None, ["x"])
    )
    found = compared(one, other, data.number_rows(200, 1))
    assert found["verdict"] == "better" and found["differences"]["mean_width"]["high"] < 0
    unbounded = fit_rows(data.number_rows(20), **data.QUICK_REGRESSION)
    assert (
        compared(unbounded, one, data.number_rows(50, 1))["differences"]["mean_width"]["low"]
        is None
    )
    with pytest.raises(InvalidInput, match="one task"):
        compared(one, GOOD, [row | {"label": 1} for row in make_rows(3)])


def test_rows_that_one_was_fitted_on_get_a_warning():
    [notice] = compared(GOOD, POOR, make_rows(1500)[:50])["warnings"]
    assert notice["code"] == "training_data" and notice["detail"].startswith("The candidate: ")


def test_winning_on_its_own_training_rows_shows_nothing():
    seen, fresh = make_rows(1500)[:600], fit_rows(make_rows(900, 2), **data.QUICK)
    for one, other, whose in ((GOOD, POOR, "candidate"), (POOR, GOOD, "other")):
        found = compared(one, other, seen)
        assert found["verdict"] == "cannot_tell" and f"The {whose} does better" in found["detail"]
    assert compared(fresh, POOR, seen)["verdict"] == "better"


def test_a_batch_policy_is_measured_on_one_row_of_each_entity():
    spec, new = data.QUICK | {"entity_column": "patient"}, data.patient_rows(50, 1)
    one, other = (fit_rows(data.patient_rows(99), **spec, features=[own]) for own in ("x", "width"))
    firsts = list({row["patient"]: row for row in new[::-1]}.values())[::-1]
    found, expected = (
        compared(one, other, rows, false_discovery_rate=0.4)["differences"]["accepted"]
        for rows in (new, firsts)
    )
    assert found == pytest.approx(expected) and found["candidate"] + found["other"] > 0


def test_predictors_of_different_columns_are_compared_only_if_those_agree():
    def rows(seed, scale):
        return [row | {"cents": scale * row["label"]} for row in data.number_rows(99, seed)]

    one, other = (
        fit_rows(rows(0, 1), **data.QUICK_REGRESSION | {"label_column": own}, features=["x"])
        for own in ("label", "cents")
    )
    assert compared(one, other, rows(1, 1))["verdict"] == "cannot_tell"
    with pytest.raises(InvalidInput, match="predicts 'label' and the other 'cents'"):
        compared(one, other, rows(1, 100))
