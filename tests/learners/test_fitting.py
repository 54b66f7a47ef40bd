"""What every learner of folds promises about fitting."""

import numpy as np
import pytest
from pydantic import ValidationError
from sklearn.datasets import load_iris

from epredict.learners import LEARNERS, fit_model, load_evaluator
from tests.learners.examples import (
    QUICK,
    Table,
    awkward_table,
    flattened,
    quick_model,
    training_rows,
)

every_learner = pytest.mark.parametrize("name", QUICK)


def accuracy(name, table, rows):
    model = fit_model(name, {}, training_rows(table, rows, table.labels.max() + 1))
    others = np.setdiff1d(np.arange(len(table.labels)), rows)
    return np.mean(
        load_evaluator([model])(table.matrix[others])[0].argmax(1) == table.labels[others]
    )


@every_learner
def test_models_are_plain_data_that_other_rows_do_not_affect(name):
    table, altered = awkward_table(0, 500), awkward_table(1, 500, classes=(1, 4))
    rows = np.arange(0, 500, 2)
    altered.matrix[rows], altered.labels[rows] = table.matrix[rows], table.labels[rows]
    table.matrix.setflags(write=False)
    assert flattened(quick_model(name, table, rows)) == flattened(quick_model(name, altered, rows))


@every_learner
@pytest.mark.parametrize("labels", [[3], [3, 3], [1, 3], [0, 1, 3], [3] * 300, [1] + [3] * 300])
def test_few_rows_and_few_classes(name, labels, recwarn):
    table = awkward_table(0, len(labels))._replace(labels=np.array(labels))
    probabilities = load_evaluator([quick_model(name, table)])(awkward_table(1, 20).matrix)[0]
    np.testing.assert_allclose(probabilities[:, sorted(set(labels))].sum(axis=1), 1.0)
    assert not np.delete(probabilities, labels, axis=1).any()
    assert not recwarn


@every_learner
@pytest.mark.parametrize("is_category", [False, True])
def test_a_table_with_no_values(name, is_category):
    table = Table(np.full((40, 1), np.nan), np.array([is_category]), np.arange(40) % 2)
    probabilities = load_evaluator([quick_model(name, table)])(np.array([[np.nan], [1.0]]))
    np.testing.assert_allclose(probabilities[0, :, :2].sum(axis=1), 1.0)


@pytest.mark.parametrize("name", ["gradient_boosting", "neural_network"])
def test_early_stopping_with_classes_of_one_row(name):
    table = awkward_table(0, 10_500, classes=(0, 1))
    table.labels[[5, 77, 9000]] = 2, 3, 4
    assert load_evaluator([quick_model(name, table, max_iter=2)])(table.matrix[:9]).min() > 0


@every_learner
def test_defaults_learn_from_thirty_rows(name):
    matrix, labels = load_iris(return_X_y=True)
    assert accuracy(name, Table(matrix, np.zeros(4, bool), labels), np.arange(0, 150, 5)) > 0.85


@every_learner
def test_defaults_learn_categories_with_few_rows_each(name):
    kinds = np.arange(120) % 6
    table = Table(kinds[:, None] * 1e12, np.ones(1, bool), kinds % 2)
    assert accuracy(name, table, np.arange(30)) == 1.0


def test_every_setting_has_a_default_and_a_description():
    fields = [
        field
        for own in LEARNERS.values()
        for each in own.values()
        for field in each.params.model_fields.values()
    ]
    assert all(field.description and not field.is_required() for field in fields)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("probabilities", {"C": 1}),
        ("svm", {"gamma": float("nan")}),
        ("gradient_boosting", {"max_iter": 10**6}),
        ("neural_network", {"hidden_layer_sizes": [0]}),
    ],
)
def test_bad_settings_are_refused(name, params):
    with pytest.raises(ValidationError):
        LEARNERS["classification"][name].params(**params)


@every_learner
def test_thousands_of_keys_do_not_hide_the_frequent_ones(name):
    rng = np.random.default_rng(0)
    frequent = rng.random(6000) < 0.5
    kinds = np.where(frequent, rng.integers(4, size=6000), rng.integers(4, 5000, size=6000))
    keys = rng.integers(2**52, size=5000).astype(float)
    table = Table(keys[kinds, None], np.ones(1, bool), kinds % 2)
    width = {"hidden_layer_sizes": [24]} if name == "neural_network" else {}
    probabilities = load_evaluator([quick_model(name, table, **width)])(keys[:4, None])[0]
    assert list(probabilities.argmax(axis=1)) == [0, 1, 0, 1]
