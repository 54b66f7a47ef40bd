"""Awkward inputs, for every method and learner."""

import tracemalloc

import numpy as np
import pytest

from epredict.errors import InvalidInput
from epredict.predictors import SetOptions
from tests.support import data
from tests.support.data import codes, fit_rows, plan_for, predict

ALL_KINDS = [*data.KINDS, {"learner": "probabilities"}]


@pytest.fixture(params=ALL_KINDS, ids=data.kind_id, scope="module")
def kind(request):
    return request.param


def rows_for(kind, count, seed=0, labels=("a", "b", "c")):
    if kind["learner"] != "probabilities":
        return data.make_rows(count, seed, labels, signal=4)
    names = [str(label).lower() for label in labels]
    rows = data.probability_rows(count, seed, names, sharpness=0.05)
    return [row | {"label": labels[names.index(row["label"])]} for row in rows]


def with_labels(kind, labels):
    rows = rows_for(kind, len(labels), labels=sorted(set(labels)))
    return [row | {"label": label} for row, label in zip(rows, labels, strict=True)]


@pytest.fixture(scope="module")
def predictor(kind):
    rows = rows_for(kind, 60)
    rows[0]["colour"] = "seen once"
    return fit_rows(rows, **kind)


def test_a_class_of_two_rows(kind):
    rows = with_labels(kind, ["a", "z"] * 15 + ["rare"] * 2)
    [warning] = [w for w in plan_for(rows, **kind).warnings if w["code"] == "rare_labels"]
    assert "'rare'" in warning["detail"]
    predictor = fit_rows(rows, **kind)
    [record] = predict(predictor, rows[:1]).records()
    assert list(record["e_values"]) == ["a", "rare", "z"]
    assert np.isfinite(list(record["e_values"].values())).all()


@pytest.mark.parametrize("kind", [k for k in data.KINDS if k["method"] != "full"], ids=data.kind_id)
def test_a_fold_that_trains_on_one_class(kind):
    rows = with_labels(kind, ["a"] + ["b"] * 11)
    predictor = data.fit_in_order(rows, **kind)
    assert data.probabilities(predictor, rows[:1])[0].tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ((1, 2, 7, 10), ["1", "2", "7", "10"]),
        ((False, True), ["false", "true"]),
        ((-1, 1), ["-1", "1"]),
    ],
)
def test_labels_are_names(kind, labels, names):
    rows = rows_for(kind, 80, labels=labels)
    predictor = fit_rows(rows, **kind)
    assert predictor.plan.labels == names
    e_values = predict(predictor, rows[:20]).e_values
    own = np.array([[row["label"] == label for label in labels] for row in rows[:20]])
    assert e_values[own].mean() < e_values[~own].mean()


@pytest.mark.parametrize("score", ["odds", "inverse_probability"])
@pytest.mark.parametrize("smoothing", [None, 1e-12])
def test_certain_probabilities_give_finite_e_values(score, smoothing):
    rows = [{"a": 1, "b": 0, "c": 0, "label": label} for label in "aaabc"]
    predictor = fit_rows(rows, learner="probabilities", score=score, smoothing=smoothing)
    e_values = predict(predictor, rows).e_values
    assert ((e_values > 0) & (e_values <= 6)).all()


def test_five_calibration_rows(kind):
    count = {"split": 20, "cross": 15, "full": 5}.get(kind.get("method"), 5)
    rows = with_labels(kind, ["a", "b"] * 10)[: count + (kind["learner"] == "nearest_neighbors")]
    predictor = fit_rows(rows, **kind)
    assert set(predictor.engine.sizes.tolist()) == {5}
    assert predict(predictor, rows).sets.all()
    [warning] = predictor.power_warnings.overall(data.SetOptions(0.05, "bb").set_rule)
    assert warning["code"] == "too_few_calibration_rows" and "at least 20" in warning["detail"]


def test_an_e_value_of_exactly_one_over_epsilon_is_excluded(kind, predictor):
    rows = rows_for(kind, 10, seed=1)
    e_values = predict(predictor, rows).e_values
    level = next(e for e in e_values.ravel().tolist() if e > 1 and 1 / (1 / e) == e)
    assert np.array_equal(predict(predictor, rows, 1 / level).sets, e_values < level)


def test_alone_batched_or_reordered(kind, predictor):
    rows = rows_for(kind, 8 if kind["learner"] == "svm" else 600, seed=1)
    batch = predict(predictor, rows, 0.3, "conformal_randomized")
    backward = predict(predictor, rows[::-1], 0.3, "conformal_randomized")
    assert np.array_equal(batch.e_values, backward.e_values[::-1])
    assert np.array_equal(batch.sets, backward.sets[::-1])
    for place in range(8):
        alone = predict(predictor, [rows[place]], 0.3, "conformal_randomized")
        assert alone.records() == [batch.records()[place]]


def test_keys_and_columns_in_another_order(kind, predictor):
    rows = rows_for(kind, 3, seed=1)
    turned = [dict(reversed(row.items())) for row in rows]
    expected = predict(predictor, rows).e_values
    assert np.array_equal(predict(predictor, turned).e_values, expected)
    assert np.array_equal(predict(predictor, data.table_of(turned)).e_values, expected)


@pytest.mark.parametrize("kind", data.KINDS, ids=data.kind_id)
def test_a_row_whose_only_value_is_null(kind):
    column = "colour" if kind["learner"] == "text" else "x"
    predictor = fit_rows(rows_for(kind, 30), **kind, features=[column])
    assert np.isfinite(predict(predictor, [{column: None}]).e_values).all()


def test_rare_and_new_categories(kind, predictor):
    if kind["learner"] == "probabilities":
        predictor = fit_rows(rows_for(kind, 30), **kind, group_by=["sex"])
        new = rows_for(kind, 1)[0] | {"sex": "never"}
        assert predict(predictor, [new]).e_values.tolist() == [[1, 1, 1]]
        return
    once, never, null = (rows_for(kind, 1)[0] | {"colour": c} for c in ("seen once", "never", None))
    assert codes(predictor.schema.read([once]).warnings) == set()
    # `text` reads this column by its words, and new texts are usual.
    warned = set() if kind["learner"] == "text" else {"unseen_category"}
    assert codes(predictor.schema.read([never]).warnings) == warned
    e_values = predict(predictor, [once, never, null]).e_values
    assert np.isfinite(e_values).all()
    assert kind["learner"] == "svm" or np.array_equal(e_values[1], e_values[2])


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "abc"])
def test_a_value_that_is_no_number(kind, predictor, value):
    rows, column = rows_for(kind, 2), predictor.schema.feature_names[0]
    with pytest.raises(InvalidInput, match=rf"(?i)row 2.*{column}"):
        predict(predictor, [rows[0], rows[1] | {column: value}])


def test_a_number_sent_as_text(kind, predictor):
    [row], column = rows_for(kind, 1), predictor.schema.feature_names[0]
    e_values = predict(predictor, [row, row | {column: str(row[column])}]).e_values
    assert np.array_equal(*e_values)


def test_rows_without_a_label_are_left_out(kind):
    rows = rows_for(kind, 30)
    padded = [rows[0] | {"label": None}] * 3 + rows
    [warning] = [w for w in plan_for(padded, **kind).warnings if w["code"] == "unlabelled_rows"]
    assert "3 rows" in warning["detail"]
    with_gaps, without = (predict(fit_rows(given, **kind), rows[:2]) for given in (padded, rows))
    assert np.array_equal(with_gaps.e_values, without.e_values)


def test_one_label_only(kind):
    with pytest.raises(InvalidInput, match="only one label"):
        plan_for(with_labels(kind, ["a"] * 20), **kind)


def test_a_label_that_differs_in_nearly_every_row(kind):
    rows = [row | {"label": place / 7} for place, row in enumerate(rows_for(kind, 50))]
    with pytest.raises(InvalidInput, match=r"a measurement or an id.*`task`"):
        plan_for(rows, **kind)


@pytest.mark.parametrize("spec", [{"rule": "bb"}, {"rule": "conformal"}])
def test_many_rows_against_many_need_no_square_array(spec):
    rows = data.probability_rows(200) * 100
    predictor = fit_rows(rows, learner="probabilities")
    batch = predictor.read(rows)
    tracemalloc.start()
    made = predictor.predict(batch, SetOptions(**spec))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(made.sets) == 20_000 and peak < 20_000**2 / 10
