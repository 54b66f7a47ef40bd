"""`select` and p-values, from rows to answers, against the literal rules."""

import numpy as np
import pytest

from epredict.learners import fit_bag, load_bag
from epredict.predictors import Policy
from tests.support import data, reference
from tests.support.data import fit_rows, make_rows, predict


@pytest.mark.parametrize("spec", [{"method": "split"}, {}, {"group_by": ["label"]}], ids=str)
def test_the_first_folds_top_label_is_judged_and_reported(spec):
    rows, fresh = make_rows(400, signal=1.5), make_rows(150, seed=1, signal=1.5)
    prepared = data.prepare_rows(rows, learner="logistic_regression", **spec)
    predictor = data.fit_prepared(prepared)
    calibrating = prepared.rows[:100] if spec.get("method") else prepared.rows[::5]

    def first_fold(some):
        return data.probabilities(predictor, some)[0]

    known = first_fold([rows[place] for place in calibrating])
    wrong = known.max(axis=1)[known.argmax(axis=1) != prepared.labels[calibrating]]
    ranks = [reference.rank(wrong, top) for top in first_fold(fresh).max(axis=1)]
    labels, accepted = data.select(predictor, fresh, 0.2)
    assert accepted.tolist() == reference.selected(ranks, len(calibrating), 0.2)
    assert 0 < accepted.sum() < 150
    assert labels.tolist() == first_fold(fresh).argmax(axis=1).tolist()
    assert spec.get("method") or (labels != predict(predictor, fresh).points).any()


def test_a_full_predictor_selects_on_e_confidence_at_the_rate_asked():
    predictor = fit_rows(make_rows(400, signal=4), learner="nearest_neighbors", features=["x"])
    fresh = make_rows(100, seed=1, signal=4)
    made, counts = predict(predictor, fresh), set()
    for rate in (0.025, 0.05, 0.1, 0.2):
        labels, accepted = data.select(predictor, fresh, rate)
        assert accepted.tolist() == reference.e_selected(made.confidence.tolist(), rate)
        assert labels.tolist() == made.points.tolist()
        counts.add(accepted.sum())
    assert len(counts) >= 3, "the rate must matter on these rows"


@pytest.mark.parametrize("learner", ["svm", "nearest_neighbors"])
def test_a_full_predictors_rank_counts_the_test_row(learner):
    prepared = data.prepare_rows(make_rows(40), learner=learner)
    predictor, fresh = data.fit_prepared(prepared), make_rows(5, seed=1)
    aside, bag = np.split(prepared.rows, [40 - predictor.engine.sizes[0]])
    matrix, categorical = prepared.matrix, predictor.schema.features.categorical
    model = fit_bag(learner, {}, matrix[bag], categorical, prepared.labels[bag], matrix[aside])
    made = predict(predictor, fresh, 0.2, "conformal", p_values=True)
    for place, row in enumerate(predictor.schema.read(fresh).matrix):
        for label, (*others, own) in enumerate(load_bag(model).rescore(row, np.arange(3))):
            assert made.p_values[place, label] == reference.rank(others, own) / (len(bag) + 1)
            assert made.sets[place, label] == reference.conformal_keeps([others], [own], [1], 0.2)


def test_the_standing_rule_uses_the_first_fold_in_its_shuffled_order():
    rows, fresh = data.make_rows(900), data.make_rows(40, seed=1)
    prepared = data.prepare_rows(rows, **data.QUICK)
    predictor, own = data.fit_prepared(prepared), prepared.fold(0).calibration
    known, new = (
        data.probabilities(predictor, rows)[0, own],
        data.probabilities(predictor, fresh)[0],
    )
    wrong = (known.argmax(axis=1) != prepared.labels[own]).tolist()
    threshold = reference.standing_threshold(known.max(axis=1), wrong, 0.15, 0.2)
    options = Policy(0.15, standing=True, delta=0.2)
    whole = predictor.select(predictor.read(fresh), options)
    assert whole.threshold == threshold and 0 < whole.accepted.sum() < 40
    assert np.array_equal(whole.accepted, new.max(axis=1) >= threshold)
    assert np.array_equal(whole.labels, new.argmax(axis=1))
    alone = [predictor.select(predictor.read([row]), options) for row in fresh]
    assert [each.records()[0] for each in alone] == whole.records()
    assert not any(each.warnings for each in alone)


def test_with_no_threshold_it_says_what_one_takes():
    predictor = data.fit_rows(data.make_rows(60), **data.QUICK)
    chosen = predictor.select(predictor.read(data.make_rows(3, 1)), Policy(standing=True))
    assert chosen.threshold is None and not chosen.accepted.any()
    assert "at least 67 confident calibration rows" in chosen.warnings[0]["detail"]
