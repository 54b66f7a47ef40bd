from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.conformal import shapley_evaluations, shapley_values
from epredict.errors import InvalidInput
from epredict.predictors import SetOptions, evaluate_held_out, reasons_of
from tests.support import data
from tests.support.data import QUICK, codes, fit_rows, make_rows

SEE_COLUMNS = [
    kind
    for kind in data.KINDS + data.REGRESSION_KINDS
    if data.plan_for(data.number_rows(99) if "task" in kind else make_rows(99), **kind).plan.method
    != "full"
]


def literal_shapley(function, row, typical):
    """The mean gain from each column, over every order and every typical row."""
    gains = []
    for order in permutations(range(len(row))):
        mixed, own = typical.copy(), np.zeros(len(row))
        for column in order:
            before = function(mixed).mean()
            mixed[:, column] = row[column]
            own[column] = function(mixed).mean() - before
        gains.append(own)
    return np.mean(gains, axis=0)


def shapley_of(function, row, typical, seed=0):
    calls = []

    def mixed(taken, others):
        calls.append(len(taken))
        return function(np.where(taken, row, typical[others]))

    values = shapley_values(mixed, len(row), len(typical), seed)
    assert sum(calls) == shapley_evaluations(len(row), len(typical))
    return values


def explained(predictor, rows):
    batch = predictor.read(rows)
    return reasons_of(predictor, batch, predictor.predict(batch, SetOptions()).points)


def effects(reasons, names):
    return [next(own["effect"] for own in reasons if own["column"] == name) for name in names]


def answer_of(predictor, row):
    """The first fold's log-odds of the row's label, or its centre, as a function of any rows."""
    batch = predictor.read([row])
    label = predictor.predict(batch, SetOptions()).points[0]

    def function(matrix):
        outputs = predictor.evaluator(predictor.schema.features.expand(matrix), batch.texts)[0]
        if not predictor.plan.labels:
            return outputs[:, 0]
        return np.log((outputs[:, label] + 1e-6) / (1 - outputs[:, label] + 1e-6))

    return function


@given(st.integers(1, 5), st.integers(0, 999))
def test_few_columns_get_their_exact_values(width, seed):
    rng = np.random.default_rng(seed)
    weights, row, typical = (rng.normal(size=own) for own in ((width, 3), width, (4, width)))

    def function(matrix):
        return np.tanh(matrix @ weights).prod(axis=1)

    expected = literal_shapley(function, row, typical)
    assert shapley_of(function, row, typical) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("width", [6, 300])
def test_sampled_orders_are_exact_for_effects_of_two_columns(width):
    rng = np.random.default_rng(width)
    pairs, row, typical = (rng.normal(size=own) for own in ((width, width), width, (8, width)))
    # A product of two columns is shared by their changes, each times the other's midpoint.
    expected = ((row - typical) * ((row + typical) / 2 @ (pairs + pairs.T))).mean(axis=0)
    found = shapley_of(lambda own: (own @ pairs * own).sum(axis=1), row, typical)
    assert found == pytest.approx(expected)


def test_sampled_orders_are_unbiased():
    rng = np.random.default_rng(0)
    row, typical = rng.normal(size=6), rng.normal(size=(4, 6))

    def function(matrix):
        return matrix[:, :4].prod(axis=1) + matrix.max(axis=1)

    draws = np.array([shapley_of(function, row, typical, seed) for seed in range(400)])
    errors = np.abs(draws.mean(axis=0) - literal_shapley(function, row, typical))
    assert (errors <= 4 * draws.std(axis=0) / 20).all() and draws.std(axis=0).max() > 0


@pytest.mark.parametrize("kind", SEE_COLUMNS, ids=data.kind_id)
def test_every_learner_gives_the_exact_values_alone_and_in_any_batch(kind):
    rows = data.number_rows if "task" in kind else make_rows
    predictor, new = fit_rows(rows(200), **kind), rows(3, 1)
    together, names = explained(predictor, new), predictor.plan.features
    assert together == [explained(predictor, [row])[0] for row in new]
    cells = predictor.read(new).matrix[0, : len(names)]
    expected = literal_shapley(
        answer_of(predictor, new[0]), cells, predictor.first_fold.typical_rows
    )
    assert effects(together[0], names) == pytest.approx(expected, abs=1e-9)
    assert [abs(own["effect"]) for own in together[0]] == pytest.approx(sorted(abs(expected))[::-1])
    assert {own["column"]: own["value"] for own in together[0]} == {n: new[0][n] for n in names}


def wide_rows(count, seed, weights=(4, 1, 1, 0, 0, 0, 0, 0)):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(count, len(weights)))
    labels = values @ weights + rng.normal(size=count)
    return [
        {f"x{at}": own for at, own in enumerate(row)} | {"label": label}
        for row, label in zip(values.tolist(), labels.tolist(), strict=True)
    ]


def test_many_columns_add_up_to_the_difference_from_typical_rows():
    predictor, new = fit_rows(wide_rows(400, 0), task="regression", folds=2), wide_rows(5, 1)
    for row, reasons in zip(new, explained(predictor, new), strict=True):
        function = answer_of(predictor, row)
        difference = (
            function(predictor.read([row]).matrix)
            - function(predictor.first_fold.typical_rows).mean()
        )
        assert sum(own["effect"] for own in reasons) == pytest.approx(difference[0])
        assert reasons == explained(predictor, [row])[0]


@pytest.mark.parametrize("count", [6, 30, 900])
def test_typical_rows_hold_no_value_of_a_single_training_row(count):
    rows = [
        row | {"town": f"t{at}" if at % 3 == 0 else "big", "gaps": row["x1"] if at % 2 else None}
        for at, row in enumerate(wide_rows(count, 0))
    ]
    spec = data.QUICK_REGRESSION | {"features": ["x0", "town", "gaps"]}
    predictor = fit_rows(rows, **spec)
    typical, seen = predictor.first_fold.typical_rows, predictor.read(rows).matrix
    values, counts = np.unique(seen, return_counts=True)
    assert not np.isin(typical, values[counts < 5]).any()
    if count == 900:
        assert np.mean(typical[:, 1] == seen[1, 1]) == pytest.approx(2 / 3, abs=0.07)
        assert np.isnan(typical[:, 2]).mean() == pytest.approx(0.5, abs=0.07)
        assert (typical[:, 0].mean(), typical[:, 0].std()) == pytest.approx((0, 1), abs=0.1)


def test_a_text_gives_the_words_that_matter():
    rows = data.ticket_rows(300)
    predictor, (topic, (word, *_)) = fit_rows(rows, learner="text"), next(iter(data.TOPICS.items()))
    [column] = [predictor.plan.features[at] for at in predictor.schema.features.text_columns]
    texts = [f"Please, help with my {word.upper()} today: {word}!", None]
    full, blank = explained(predictor, [rows[0] | {column: own} for own in texts])
    assert (full[0]["column"], full[0]["value"]) == (column, texts[0])
    assert full[0]["words"][0]["word"] == word and len(full[0]["words"]) == 5
    chances = data.probabilities(
        predictor, [rows[0] | {column: own} for own in (texts[0], "Please, help with my today: !")]
    )[0, :, predictor.plan.labels.index(topic)]
    log_odds = np.log((chances + 1e-6) / (1 - chances + 1e-6))
    assert full[0]["words"][0]["effect"] == pytest.approx(log_odds[0] - log_odds[1])
    assert {"column": column, "value": None, "effect": 0, "words": []} in blank


@pytest.mark.parametrize(
    ("rows", "spec", "words"),
    [
        (data.probability_rows(60), {"learner": "probabilities"}, "trained elsewhere"),
        (make_rows(60), {"learner": "nearest_neighbors"}, "'split' or 'cross'"),
    ],
)
def test_a_predictor_without_a_model_of_columns_says_so(rows, spec, words):
    with pytest.raises(InvalidInput, match=words):
        explained(fit_rows(rows, **spec), rows[:1])
    assert "importance" not in held_out(rows, **spec)


def held_out(rows, **spec):
    prepared = data.prepare_rows(rows, holdout_fraction=0.5, **spec)
    return evaluate_held_out(data.fit_prepared(prepared), prepared.holdout_batch(), SetOptions())


def test_importance_is_the_loss_that_shuffling_adds():
    report = held_out(wide_rows(2000, 0), **data.QUICK_REGRESSION)
    losses = {own["column"]: own["loss"] for own in report["importance"]}
    # Shuffling a column of weight w leaves normal errors of variance 1 + 2w².
    expected = np.sqrt(2 / np.pi) * (np.sqrt(1 + 2 * np.array([4, 1, 1, 0, 0, 0, 0, 0]) ** 2) - 1)
    assert [losses[f"x{at}"] for at in range(8)] == pytest.approx(expected, rel=0.15, abs=0.01)
    assert list(losses.values()) == sorted(losses.values(), reverse=True)
    assert sum(own["share"] for own in report["importance"]) == pytest.approx(1)
    [notice] = report["warnings"]
    assert (notice["code"], notice["columns"]) == ("dominant_feature", ["x0"])


@pytest.mark.parametrize("weights", [(1, 1, 1, 0, 0), (0,) * 5, (4, 0, 0)])
def test_no_column_dominates_shared_work_or_noise_or_a_small_table(weights):
    for seed in range(5):
        report = held_out(wide_rows(300, seed, weights), **data.QUICK_REGRESSION)
        assert "dominant_feature" not in codes(report["warnings"])


def test_for_classes_importance_finds_the_signal_despite_an_unknown_label():
    rows = make_rows(600)
    rows[-1]["label"] = "new"
    report = held_out(rows, **QUICK, in_time_order=True)
    assert report["importance"][0]["column"] == "x" and report["importance"][0]["loss"] > 0.5
