import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from epredict.conformal import student_e_values
from epredict.errors import InvalidInput
from epredict.predictors import SetOptions
from tests.support import reference
from tests.support.data import codes, evaluate, fit_rows, plan_for, predict, stream

SPEC = {"task": "regression", "learner": "gaussian"}
VALUES = [1.1, 2.9, 5.2, 6.8, 9.3, 10.7, 13.4, 14.9, 17.0, 19.2]
WORKED = [{"x": x, "label": y} for x, y in enumerate(VALUES)]


def linear_rows(count, seed, noise=None):
    rng = np.random.default_rng(seed)
    xs, kinds = rng.normal(size=count).tolist(), (rng.permutation(count) % 3).tolist()
    errors = (noise(rng, count) if noise else rng.normal(size=count)).tolist()
    return [
        {"x": x, "twice": 2 * x, "kind": "abc"[kind], "label": 3 * x + kind + error}
        for x, kind, error in zip(xs, kinds, errors, strict=True)
    ]


def design_of(rows):
    return np.array([[1, r["x"], r["twice"], *(r["kind"] == k for k in "abc")] for r in rows])


@pytest.mark.parametrize(
    ("features", "e_value", "ends"),
    [
        (["x"], 7.5060252447540545, [23.970839008168632, 26.2473428100132]),
        ([], 5.625306288410233, [-11.851892489818665, 31.95189248981866]),
    ],
)
def test_the_worked_example(features, e_value, ends):
    predictor = fit_rows(WORKED, **SPEC, features=features, learner_params={"power": 4})
    made = predict(predictor, [{"x": 12}], candidates=(26.0,))
    assert made.e_values.item() == pytest.approx(e_value, rel=1e-11)
    assert made.ends[0] == pytest.approx(ends, rel=1e-11)
    assert "Gaussian" in (said := predictor.guarantee(SetOptions())) and "exchang" not in said


@pytest.mark.parametrize(("power", "freedom"), [(2, 3), (4, 5), (6, 12), (2.5, 9), (6, 10**7)])
def test_the_e_value_has_mean_one(power, freedom):
    def weighted(t):
        return student_e_values(np.array([t]), power, freedom).item() * stats.t.pdf(t, freedom)

    assert 2 * integrate.quad(weighted, 0, np.inf)[0] == pytest.approx(1, rel=1e-6)


@settings(max_examples=15)
@given(st.integers(0, 2**32 - 1), st.integers(7, 30))
def test_it_agrees_with_the_textbook_as_a_session_grows(seed, count):
    rows = linear_rows(count, seed) + linear_rows(6, seed + 1)
    predictor, freedom = fit_rows(rows[:count], **SPEC), count - 4
    power = 2 if freedom < 5 else 4 if freedom < 12 else 6
    _, outcomes = stream(predictor, rows[count:], options=SetOptions(0.1, "conformal"))
    design, values = design_of(rows), np.array([row["label"] for row in rows])
    for known, outcome in enumerate(outcomes, count):
        so_far = design[:known], values[:known], design[known]
        e_value, t = reference.gaussian(*so_far, values[known], power)
        assert outcome.e_value == pytest.approx(e_value, rel=1e-6)
        assert outcome.p_value == pytest.approx(2 * stats.t.sf(abs(t), known - 4), rel=1e-6)
        ends = [reference.gaussian(*so_far, end, power)[1] for end in outcome.issued["interval"]]
        assert ends == pytest.approx(stats.t.ppf([0.05, 0.95], known - 4), rel=1e-6)


def test_ten_rows_cover_as_promised():
    def covers(seed):
        rows = linear_rows(12, seed)
        predictor = fit_rows(rows[:10], **SPEC, features=["x"])
        return evaluate(predictor, rows[10:], 0.2, "conformal_randomized")["coverage"]

    assert np.mean(list(map(covers, range(150)))) == pytest.approx(0.8, abs=0.07)


@pytest.mark.parametrize(("offset", "unit"), [(1.7e9, 60), (0, 1e-200), (0, 1e200)])
def test_a_columns_origin_and_unit_change_nothing(offset, unit):
    def moved(rows):
        return [{"x": offset + unit * row["x"], "label": row["label"] * unit} for row in rows]

    expected = predict(fit_rows(WORKED, **SPEC), [{"x": 12}]).ends
    made = predict(fit_rows(moved(WORKED), **SPEC), moved([{"x": 12, "label": 0}]))
    assert made.ends / unit == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("change", [{"kind": "new"}, {"x": None}, {"twice": 100.0}])
def test_a_row_outside_the_span_gets_no_evidence_until_one_like_it_has_joined(change):
    predictor = fit_rows(linear_rows(20, 0), **SPEC)
    strange = linear_rows(1, 1)[0] | change
    made = predict(predictor, [strange], candidates=(0.0, 1e9))
    assert made.e_values.tolist() == [[1, 1]] and made.records()[0]["interval"] == [None, None]
    assert codes(predictor.set_notices(predictor.read([strange]), SetOptions())) == {
        "outside_the_model"
    }
    session, (first, second) = stream(predictor, [strange, strange | {"label": 0.0}])
    assert (first.e_value, first.p_value) == (1, None)
    assert None not in second.issued["interval"] and 0 < second.p_value <= 1
    assert (session.totals.count, session.totals.martingale.count) == (2, 1)
    assert np.isinf(predict(predictor, [strange]).ends).all()


def test_the_alarm_tests_the_model_so_heavy_tails_ring_it():
    for noise, rings in ((None, False), (lambda rng, n: rng.standard_cauchy(n) ** 3, True)):
        session, _ = stream(fit_rows(linear_rows(20, 0), **SPEC), linear_rows(300, 1, noise))
        assert (session.totals.alarm_at is not None) == rings


@pytest.mark.parametrize(
    ("rows", "spec", "code"),
    [
        (WORKED[:4], {}, "too_few_rows"),
        (WORKED, {"learner_params": {"power": 8}}, "power_too_high"),
        ([{"x": x, "label": 1e9 + x / 3} for x in range(10)], {}, "exact_fit"),
        (linear_rows(20, 0), {"group_by": ["kind"]}, "not_valid_with_gaussian"),
        (linear_rows(20, 0), {"entity_column": "kind"}, "not_valid_with_gaussian"),
        (WORKED, {"method": "cross"}, "learner_method_mismatch"),
        ([{"k": f"k{n % 600}", "label": n % 7} for n in range(1800)], {}, "too_many_terms"),
    ],
)
def test_what_it_cannot_serve_is_refused(rows, spec, code):
    with pytest.raises(InvalidInput) as raised:
        fit_rows(rows, **SPEC, **spec)
    assert raised.value.code == code


def test_doses_that_count_up_stay_in_the_model():
    rows = [{"id": n, "dose": n, "x": n % 3, "label": 2.0 * n + n % 5} for n in range(1, 41)]
    plan = plan_for(rows, task="regression", learner="gaussian").plan
    assert plan.features == ["dose", "x"]
