"""Work is weighed by what makes it slow, and stops within a block when nobody waits for it."""

import threading
from contextvars import copy_context
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from epredict.cancellation import Abandoned, abandoned
from epredict.conformal import groups
from epredict.learners.full.svm import SvmBag
from epredict.predictors import plan
from tests.support import data

FUZZY = {"groups": [{"name": "heavy", "weight_column": "weight"}]}
CANDIDATES = tuple(np.linspace(0, 20, 1000))


@pytest.fixture(scope="module")
def fuzzy():
    return data.fit_rows(data.number_rows(1500), **data.QUICK_REGRESSION, **FUZZY)


@pytest.fixture(scope="module")
def svm():
    return data.fit_rows(data.make_rows(300), learner="svm")


def test_a_cost_grows_with_candidates_passes_and_a_sessions_rows(fuzzy, svm):
    plain = data.fit_rows(data.make_rows(300), **data.QUICK).costs
    assert plain.of_row(1000, 12, 10**6) < 1
    one = fuzzy.costs.of_row()
    assert one > 1000 and svm.costs.of_row(grown=3000) > 50 * svm.costs.of_row() > 50 * 1000
    for more in ({"candidates": 1000}, {"passes": 12}, {"grown": 10_000}):
        assert fuzzy.costs.of_row(**more) > 10 * one


def test_a_learners_declared_cost_makes_it_slow_and_its_blocks_small():
    quick = data.fit_rows(data.make_rows(100), **data.QUICK)
    assert not quick.is_slow and quick.block_rows() > 1000
    declared = replace(quick.plan.traits, row_microseconds=lambda shape: 5000)
    with mock.patch.dict(plan.learners_of("classification"), {quick.plan.learner: declared}):
        slow = replace(quick)
        assert slow.is_slow and slow.block_rows() < 50 and slow.costs.of_row() >= 5000


def calls_after_leaving(owner, name, work, leaves_at=lambda *_: True):
    """How often the function is called once the client has left, during one of its calls."""
    left, real, later = threading.Event(), getattr(owner, name), []

    def spy(*arguments):
        later.append(left.is_set())
        if leaves_at(*arguments):
            left.set()
        return real(*arguments)

    context = copy_context()
    context.run(abandoned.set, left)
    with mock.patch.object(owner, name, spy), pytest.raises(Abandoned):
        context.run(work)
    return sum(later)


def test_solving_for_candidates_stops_within_one_block(fuzzy):
    rows, sizes = data.number_rows(20, seed=1), []

    def is_for_candidates(*arguments):
        sizes.append(len(arguments[-1]))
        return sizes[-1] > 1000

    def work():
        data.predict(fuzzy, rows, candidates=CANDIDATES)

    assert calls_after_leaving(groups, "solve_each", work, is_for_candidates) == 0
    assert sizes[-1] < len(rows) * len(CANDIDATES) / 5


def test_solving_in_parts_changes_no_bit(fuzzy):
    rows = data.number_rows(6, seed=1)
    together = data.predict(fuzzy, rows, candidates=CANDIDATES).records()
    assert together == [data.predict(fuzzy, [r], candidates=CANDIDATES).records()[0] for r in rows]


@pytest.mark.parametrize("use", [data.predict, data.stream])
def test_a_full_predictor_stops_at_its_next_row(svm, use):
    assert calls_after_leaving(SvmBag, "rescore", lambda: use(svm, data.make_rows(4, 1))) == 0
