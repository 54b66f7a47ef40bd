"""How `auto` weighs, drops and joins its members."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax
from sklearn.kernel_ridge import KernelRidge

from epredict.learners import Params, TrainingRows, fit_model, load_evaluator, member_shares
from epredict.learners.blend import kernel_ridge
from epredict.learners.blend.members import MEMBERS, Member
from epredict.learners.blend.shares import learn_shares, log_loss, squared_error
from epredict.learners.kernels.layers import load_layers
from tests.learners.examples import Table, awkward_table, training_rows


def literal_loss(outputs, truths, thetas, tau):
    shares, labels = softmax(thetas), outputs.shape[2]
    smoothing, total = min(0.5, labels / (4 * len(truths))), 0.25 * sum(thetas**2) + 5 * tau**2
    for row, truth in enumerate(truths):
        raised = sum(
            share * own[row] for share, own in zip(shares, outputs, strict=True)
        ) ** np.exp(tau)
        total -= np.log((1 - smoothing) * raised[truth] / raised.sum() + smoothing / labels)
    return total


@given(st.integers(0, 1000), st.integers(1, 40))
def test_no_nearby_shares_have_a_smaller_penalised_loss(seed, count):
    rng = np.random.default_rng(seed)
    outputs = rng.dirichlet([0.5] * 3, (3, count))
    truths = np.array([rng.choice(3, p=row) for row in outputs[0]])
    shares, power = learn_shares(outputs, log_loss(truths))
    best = np.append(np.log(shares) - np.log(shares).mean(), np.log(power))
    least = literal_loss(outputs, truths, best[:3], best[3])
    for point in best + 0.02 * np.vstack([np.eye(4), -np.eye(4)]):
        assert literal_loss(outputs, truths, point[:3], point[3]) > least


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_centres_are_blended_by_squared_error(unit):
    first, second, noise = np.random.default_rng(0).normal(0, unit, (3, 2000))
    values = 0.7 * first + 0.3 * second + 0.1 * noise
    shares, power = learn_shares(np.array([first, second])[..., None], squared_error(values))
    assert shares == pytest.approx([0.7, 0.3], abs=0.01) and power == 1


def test_the_blend_is_its_members_pooled_and_raised():
    table, rows = awkward_table(0, 300), awkward_table(1, 50).matrix
    model = fit_model("auto", {}, training_rows(table))
    assert len(model["shares"]) > 1 and model["power"] != 1
    pooled = sum(
        share * MEMBERS["classification"][name].learner.load([model["members"][name]])(rows)[0]
        for name, share in model["shares"].items()
    )
    raised = pooled ** model["power"]
    expected = raised / raised.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(load_evaluator([model])(rows)[0], expected, rtol=1e-12)


def test_members_that_cannot_learn_the_rows_are_dropped():
    matrix = np.random.default_rng(0).normal(size=(1200, 2))
    table = Table(matrix, np.zeros(2, bool), (matrix.prod(axis=1) > 0).astype(int))
    shares = member_shares([fit_model("auto", {}, training_rows(table, label_count=2))])
    assert "logistic_regression" not in shares and sum(shares.values()) == pytest.approx(1)


def test_no_entity_both_teaches_and_judges_a_member(monkeypatch):
    taught, fit = [], Member.fit
    monkeypatch.setattr(Member, "fit", lambda own, rows: taught.append(rows.rows) or fit(own, rows))
    training = replace(training_rows(awkward_table(0, 240)), places=np.arange(240) // 4 * 3)
    fit_model("auto", {}, training)
    assert np.bincount(np.bincount(taught[0] // 4, minlength=60)).tolist() == [10, 0, 0, 0, 50]


def test_kernel_ridge_gives_what_scikit_learn_does():
    rng = np.random.default_rng(0)
    # Already standardised, and too few for any to be pulled in.
    matrix = rng.normal(size=(80, 3))
    matrix, new = (matrix - matrix.mean(axis=0)) / matrix.std(axis=0), rng.normal(size=(9, 3))
    values, rows = np.sin(matrix).sum(axis=1), np.arange(80)
    training = TrainingRows(matrix, np.zeros(3, bool), values, rows, rows < 0, 1, 0, "regression")
    own = load_layers([kernel_ridge.train(Params(), training).model])(new)[0, :, 0]
    plain = KernelRidge(alpha=0.1, kernel="rbf", gamma=1 / 6).fit(matrix, values - values.mean())
    np.testing.assert_allclose(own, plain.predict(new) + values.mean(), rtol=1e-8)
