"""No fold of the user's own model trains on the rows that calibrate it."""

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor

from epredict import ConformalEClassifier, ConformalERegressor

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def noise(count, seed, rows_each):
    """Labels that can be remembered, but never predicted. An entity's rows are all but equal."""
    rng = np.random.default_rng(seed)
    entities = rng.permutation(np.arange(count).repeat(rows_each))
    X = rng.normal(size=(count, 3))[entities] + rng.normal(0, 1e-6, (len(entities), 3))
    return X, rng.normal(size=count)[entities], entities


@pytest.mark.parametrize("is_regression", [False, True], ids=["classes", "numbers"])
@pytest.mark.parametrize(
    ("settings", "rows_each"),
    [
        ({"folds": 5}, 1),
        ({"folds": 5, "holdout_fraction": 0.2}, 1),
        ({"folds": 5}, 3),
        ({"method": "split", "calibration_fraction": 0.5}, 1),
    ],
    ids=["cross", "holdout", "entities", "split"],
)
def test_a_model_that_only_remembers_keeps_the_promise(is_regression, settings, rows_each):
    """It is never wrong on a row that it has seen, so any such row makes its fold far too bold."""
    (X, y, entities), (new, truth, _) = noise(600, 0, rows_each), noise(1000, 1, 1)
    if is_regression:
        model = ConformalERegressor(KNeighborsRegressor(1), **settings)
    else:
        model, y, truth = (
            ConformalEClassifier(KNeighborsClassifier(1), **settings),
            y > 0,
            truth > 0,
        )
    model.fit(X, y, groups=entities if rows_each > 1 else None)
    report = model.evaluate(new, truth, 0.1, "conformal_randomized")
    assert report["coverage"] > 0.85 and report["mean_e_value"] < 1.5
