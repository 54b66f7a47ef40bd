"""`groups` as scikit-learn means it, around a user's own estimator."""

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline

from epredict import ConformalEClassifier
from tests.support.data import patient_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FRAME = pd.DataFrame(patient_rows(60))
X, Y, PATIENTS = FRAME[["x", "height"]].to_numpy(), FRAME["label"], FRAME["patient"]


class Spy(LogisticRegression):
    """Its first column numbers the patients. It refuses to score any that it has met."""

    def fit(self, X, y):
        self.met_ = set(X[:, 0])
        return super().fit(X, y)

    def predict_proba(self, X):
        assert len(set(X[:, 0]) - self.met_) == len(X)
        return super().predict_proba(X)


def test_each_fold_calibrates_on_one_row_of_each_patient_that_it_never_met():
    numbered = np.column_stack([PATIENTS.factorize()[0] / 60, X])
    assert (
        ConformalEClassifier(Spy())
        .fit(numbered, Y, groups=PATIENTS)
        .predict(np.full((1, 3), 9))
        .size
    )
    with pytest.raises(AssertionError):
        ConformalEClassifier(Spy()).fit(numbered, Y)


def test_a_prefit_model_calibrates_on_one_row_of_each():
    model = ConformalEClassifier(LogisticRegression().fit(X, Y), prefit=True).fit(X, Y, PATIENTS)
    p_values = model.predict_p(X + 0.1) * 61
    np.testing.assert_allclose(p_values, p_values.round())
    with pytest.warns(UserWarning, match="entity was in training for 2 rows"):
        model.predict_set(X[:2], groups=PATIENTS[:2])


def test_cross_validation_passes_them_on():
    model, passed = ConformalEClassifier(LogisticRegression(), folds=2), {"groups": PATIENTS}
    assert cross_val_score(model, X, Y, cv=GroupKFold(2), params=passed, **passed).min() > 0.3


def test_a_dataframe_is_checked_for_hazards_and_held_out_in_time():
    frame = FRAME.drop(columns="label").assign(seen=pd.date_range("2020", periods=len(X)))
    pipeline = make_pipeline(make_column_transformer(("passthrough", ["x"])), LogisticRegression())
    with pytest.warns(UserWarning) as caught:
        assert ConformalEClassifier(pipeline).fit(frame, Y).evaluation_ is None
    said = " ".join(str(warning.message) for warning in caught)
    assert "repeat in 'patient'" in said and "sorted by 'seen'" in said
    model, latest = (
        ConformalEClassifier(pipeline, time_column="seen").fit(frame, Y),
        round(0.2 * len(X)),
    )
    report = model.evaluate(frame[-latest:], Y[-latest:])
    assert model.evaluation_["mean_e_value"] == pytest.approx(report["mean_e_value"])


def test_mistakes_are_value_errors():
    model = ConformalEClassifier(LogisticRegression())
    with pytest.raises(ValueError, match="set in the constructor"):
        model.fit(X, Y, groups=[{"name": "old"}])
    with pytest.raises(ValueError, match="fitted without any"):
        model.fit(X, Y).evaluate(X, Y, groups=PATIENTS)
    with pytest.raises(ValueError, match="have the same entity"):
        model.fit(X, Y, PATIENTS).select(X, groups=PATIENTS)


@pytest.mark.parametrize("estimator", [None, LogisticRegression()])
def test_a_class_that_only_the_latest_rows_have_is_missed(estimator):
    labels = np.where(np.arange(len(Y)) < len(Y) - 20, Y, "ab")
    model = ConformalEClassifier(estimator, method="split", in_time_order=True).fit(X, labels)
    assert model.classes_.tolist() == ["a", "b", "c"] and model.score(X, Y) > 0.5
    assert (
        model.evaluation_["labels"][3] | {"name": "ab", "count": 20, "coverage": 0}
        == model.evaluation_["labels"][3]
    )


def test_a_column_that_is_read_only_for_a_warning_cannot_stop_the_fit():
    pipeline = make_pipeline(make_column_transformer(("passthrough", ["x"])), LogisticRegression())
    frame = FRAME[["x"]].assign(time=np.inf)
    assert ConformalEClassifier(pipeline).fit(frame, Y).score(frame, Y) > 0.4
