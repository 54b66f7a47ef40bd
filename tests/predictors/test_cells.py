"""The conformal rules within groups: a row is ranked among those with just its memberships."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epredict.conformal import row_draws
from epredict.errors import InvalidInput
from epredict.predictors import FittedFold, Predictor, SetOptions, assemble, fit
from tests.support import data, reference

GROUPS = {"group_by": ["label"], "groups": [{"name": "heavy", "where": {"weight": {"min": 0.6}}}]}


def cell(row, label):
    return label, row["weight"] >= 0.6


def scores(predictor, rows, smoothing):
    return reference.score(data.probabilities(predictor, rows), smoothing, 3)


@settings(max_examples=12)
@given(
    st.integers(0, 999),
    st.sampled_from([{"method": "split"}, {"folds": 2}, {"folds": 3, "fold_weights": "size"}]),
    st.sampled_from([0.1, 0.2, 0.29]),
)
def test_sets_match_the_literal_rule(seed, method, epsilon):
    rows, fresh = data.make_rows(200, seed, signal=1), data.make_rows(12, seed + 1)
    prepared = data.prepare_rows(
        rows, learner="logistic_regression", smoothing=0.03, **method, **GROUPS
    )
    predictor = data.fit_prepared(prepared)
    known, tests = scores(predictor, rows, 0.03), scores(predictor, fresh, 0.03)
    draws = row_draws(predictor.salt, predictor.read(fresh).matrix)
    plain, randomized = (
        data.predict(predictor, fresh, epsilon, rule).sets
        for rule in ("conformal", "conformal_randomized")
    )
    for row, label in np.ndindex(plain.shape):
        own = cell(fresh[row], "abc"[label])
        folds = [
            [
                known[fold, at, label]
                for at in prepared.fold(fold).calibration
                if cell(rows[at], rows[at]["label"]) == own
            ]
            for fold in range(len(known))
        ]
        case = folds, tests[:, row, label], predictor.weights.exact, epsilon
        assert plain[row, label] == reference.conformal_keeps(*case)
        assert randomized[row, label] == reference.conformal_keeps(*case, draws[row])


def test_a_session_ranks_within_cells_that_grow_and_appear():
    rows, later = data.probability_rows(30), data.probability_rows(80, 1)
    later = [row | {"sex": "x"} if place % 2 else row for place, row in enumerate(later)]
    predictor = data.fit_rows(
        rows, learner="probabilities", smoothing=0.03, group_by=["sex", "label"]
    )
    outcomes = data.stream(predictor, later, options=SetOptions(0.25, "conformal"))[1]
    for row, outcome in zip(later, outcomes, strict=True):
        for label in "abc":
            same = [old for old in rows if (old["sex"], old["label"]) == (row["sex"], label)]
            *known, own = (reference.score(each[label], 0.03, 3) for each in [*same, row])
            keeps = reference.conformal_keeps([known], [own], [Fraction(1)], 0.25)
            assert (label in outcome.issued["prediction_set"]) == keeps
        rows = [*rows, row]
    assert len(outcomes[-1].issued["prediction_set"]) < 3


@pytest.mark.parametrize("learner", ["nearest_neighbors", "probabilities"])
def test_p_values_within_a_cell_are_its_ranks(learner):
    """Each of a bag's rows in turn is the new one, so each cell must give every rank once."""
    bag = [
        one | two for one, two in zip(data.make_rows(40, 1), data.probability_rows(40), strict=True)
    ]
    spec = {"learner": learner, "labels": list("abc"), "group_by": ["sex"]}
    spec |= {"features": ["x", "weight"]} if learner == "nearest_neighbors" else {}
    aside = 39 - data.fit_in_order(bag[1:], **spec).engine.sizes[0]
    ranks = {"f": [], "m": []}
    for at in range(aside, 40):
        predictor = data.fit_in_order([*bag[:at], *bag[at + 1 :]], **spec)
        p_values = data.predict(predictor, [bag[at]], p_values=True).p_values
        ranks[bag[at]["sex"]].append(p_values[0, "abc".index(bag[at]["label"])])
    for found in ranks.values():
        places = np.sort(found) * len(found)
        assert places == pytest.approx(places.round()) and places[-1] == pytest.approx(len(found))
        assert (places.round() >= np.arange(1, len(found) + 1)).all()
        assert len(set(found)) > len(found) / 2


def test_a_cell_that_can_exclude_nothing_is_named_even_if_it_is_empty():
    rows = [row for row in data.probability_rows(300) if (row["sex"], row["label"]) != ("f", "c")]
    predictor = data.fit_rows(rows, learner="probabilities", group_by=["sex", "label"])
    options, row = SetOptions(0.1, "conformal"), {"a": 1, "b": 0, "c": 0}
    for sex, named, kept in [("m", None, 1), ("f", "label=c and sex=f", 2), ("x", "never seen", 3)]:
        batch = predictor.read([row | {"sex": sex}])
        assert predictor.predict(batch, options).sets.sum() == kept
        notices = predictor.set_notices(batch, options)
        assert named in notices[0]["detail"] if named else notices == []


def test_a_predictor_from_before_says_to_fit_it_again():
    """Here only its first fold is from before, as when an upgrade interrupts a fit."""
    prepared = data.prepare_rows(data.make_rows(50), **data.QUICK, **GROUPS)
    first, *others = fit(prepared).folds
    kept = first.model_dump(include={"model", "size", "cells", "smoothing", "scores"})
    first = FittedFold(**kept, error_confidences=np.array([0.5, 0.6]))
    old = Predictor.of(assemble(prepared, [first, *others]))
    rows = data.make_rows(3, 1)
    for ask in (
        lambda: data.predict(old, rows, 0.1, "conformal"),
        lambda: data.stream(old, rows, options=SetOptions(0.1, "conformal")),
        lambda: data.select(old, rows, 0.1, True),
    ):
        with pytest.raises(InvalidInput, match="Fit it again"):
            ask()
