"""Tables that would break the promise are noticed, and clean ones are left alone."""

import numpy as np
import pytest

from epredict.predictors import PredictorSpec, prepare
from epredict.samples import SAMPLES, sample_csv
from epredict.tables import read_table
from tests.support import data

HAZARDS = {
    "repeated_entities": "`entity_column`",
    "time_order": "`time_column`",
    "leaking_feature": "`features`",
    "duplicate_rows": "`duplicates_as_one`",
    "neighbouring_rows_alike": "`entity_column`",
}
ROWS = data.make_rows(120)
PLACES, KINDS = np.arange(120), np.array(["abc".index(row["label"]) for row in ROWS])
SHUFFLED = np.random.default_rng(0).permutation(120)
DAYS = np.datetime_as_string(np.datetime64("2020-01-01") + PLACES // 2)


def with_column(name, values):
    return [
        row | {name: value} for row, value in zip(ROWS, np.asarray(values).tolist(), strict=True)
    ]


def hazards(prepared):
    return {w["code"]: w["detail"] for w in prepared.warnings if w["code"] in HAZARDS}


@pytest.mark.parametrize(
    ("name", "values", "code", "remedy"),
    [
        ("subject#", SHUFFLED // 20, "repeated_entities", {"entity_column": "subject#"}),
        ("CustomerID", SHUFFLED.clip(1), "repeated_entities", {"entity_column": "CustomerID"}),
        (
            "scan_id",
            [f"s{n // 4}" for n in SHUFFLED],
            "repeated_entities",
            {"entity_column": "scan_id"},
        ),
        ("seen", DAYS, "time_order", {"time_column": "seen"}),
        ("Patient Ref", SHUFFLED // 20, "repeated_entities", {"entity_column": "Patient Ref"}),
        ("seen", DAYS[[0, 1, 2, 4, 3, *range(5, 120)]], "time_order", {"time_column": "seen"}),
        ("seen", DAYS[::-1], "time_order", {"time_column": "seen"}),
        ("event_timestamp", 1.7e9 + 977.5 * PLACES, "time_order", {"in_time_order": True}),
        ("outcome", np.array(list("zxy"))[KINDS], "leaking_feature", {"features": ["x"]}),
        ("code", KINDS + 3 * (SHUFFLED % 4), "leaking_feature", {"features": ["x"]}),
        ("grade", KINDS + SHUFFLED / 200, "leaking_feature", {"features": ["x"]}),
        (
            "nearly",
            np.where(PLACES, KINDS, 2 - KINDS[0] // 2),
            "leaking_feature",
            {"features": ["x"]},
        ),
        (
            "paid",
            np.where(KINDS, KINDS + SHUFFLED / 200, None),
            "leaking_feature",
            {"features": ["x"]},
        ),
    ],
)
def test_each_names_its_column_and_the_setting_that_mends_it(name, values, code, remedy):
    found = hazards(data.prepare_rows(with_column(name, values)))
    assert list(found) == [code] and repr(name) in found[code] and HAZARDS[code] in found[code]
    assert hazards(data.prepare_rows(with_column(name, values), **remedy)) == {}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("patient_id", SHUFFLED),
        ("patient_age", SHUFFLED // 4),
        ("payment_type_id", SHUFFLED // 10),
        ("paid", SHUFFLED // 4),
        ("student", SHUFFLED % 2),
        ("seen", DAYS[(PLACES == 60) * 9]),
        ("seen", DAYS[SHUFFLED]),
        ("dose", PLACES * 0.37),
        ("strong", np.where(PLACES % 10, KINDS, 0)),
    ],
)
def test_innocent_columns_raise_no_alarm(name, values):
    assert hazards(data.prepare_rows(with_column(name, values))) == {}


def test_repeated_rows_and_rare_labels_are_no_leak():
    rare = [row | {"label": "b" if n < 12 else "a"} for n, row in enumerate(data.make_rows(1500))]
    assert list(hazards(data.prepare_rows(ROWS * 2))) == ["duplicate_rows"]
    assert hazards(data.prepare_rows(rare)) == {}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_clean(name, tmp_path):
    (tmp_path / name).write_text(sample_csv(name))
    spec = PredictorSpec(label_column=SAMPLES[name].label_column)
    assert hazards(prepare(read_table(tmp_path / name), spec)) == {}


@pytest.mark.parametrize(
    ("name", "values", "is_left_out"),
    [
        ("row.names", PLACES + 1 + (PLACES > 60), True),
        ("row.names", SHUFFLED + 500, True),
        ("n", 4 + 2 * PLACES + PLACES // 7, True),
        ("rank", SHUFFLED + 1, False),
        ("age", PLACES + 18, False),
        ("who", [f"Name{n % 80}" for n in PLACES], True),
        ("Last Name", [f"Name{n % 25}" for n in PLACES], True),
        ("season", 1900 + PLACES, False),
        ("price", 40 * PLACES, False),
        ("count", 3 * SHUFFLED, False),
        ("town", [f"Town{n % 50}" for n in PLACES], False),
    ],
)
def test_row_numbers_and_names_are_not_default_features(name, values, is_left_out):
    plan, warnings = data.plan_for(with_column(name, values))
    assert (
        (name not in plan.features) == is_left_out == ("columns_left_out" in data.codes(warnings))
    )


def shop_days(label, count=300):
    rng = np.random.default_rng(0)
    columns = {name: rng.integers(10, 200, count) for name in ("walk_in", "booked", "phoned")}
    columns |= {"temp": rng.normal(15, 5, count).round(1), "noise": rng.normal(size=count)}
    columns["trend"] = 3 * np.arange(count) + rng.normal(0, 4, count)
    columns["label"] = label(**columns) * 1.0
    del columns["noise"]
    days = np.datetime_as_string(np.datetime64("2024-01-01") + np.arange(count))
    return [
        {name: values[at].item() for name, values in columns.items()} | {"day": days[at]}
        for at in range(count)
    ]


def leaking(rows, **spec):
    warnings = data.prepare_rows(rows, **data.REGRESSION, **spec).warnings
    return [name for w in warnings if w["code"] == "leaking_feature" for name in w["columns"]]


@pytest.mark.parametrize(
    ("label", "columns"),
    [
        (lambda walk_in, booked, **_: walk_in + booked, ["walk_in", "booked"]),
        (
            lambda walk_in, booked, phoned, **_: walk_in + booked - phoned,
            ["walk_in", "booked", "phoned"],
        ),
        (lambda walk_in, phoned, **_: (1.2 * walk_in * phoned).round(), ["walk_in", "phoned"]),
        (
            lambda walk_in, booked, noise, **_: walk_in + booked + 90 * (noise > 2),
            ["walk_in", "booked"],
        ),
        (lambda walk_in, booked, noise, **_: walk_in + booked + 5 * noise, []),
        (lambda trend, **_: 2 * trend, ["trend"]),
    ],
    ids=["sum", "three", "product", "mistyped", "noisy", "in a trend"],
)
def test_a_number_that_is_worked_out_from_columns_is_a_leak(label, columns):
    assert leaking(shop_days(label)) == columns


@pytest.mark.parametrize(
    "spec", [{}, {"time_column": "day"}, {"in_time_order": True, "features": ["trend"]}]
)
@pytest.mark.parametrize("spread", [0, 4])
def test_neither_the_date_of_a_trend_nor_another_trend_is_a_leak(spec, spread):
    rows = shop_days(lambda noise, **_: 500 + 2 * np.arange(300) + spread * noise)
    assert leaking(rows, **spec) == []


def test_probabilities_that_are_read_as_logits_are_noticed():
    rows, spec = data.probability_rows(50), {"learner": "probabilities", "outputs": "logits"}
    logits = [row | {name: np.log(row[name] + 1e-9) for name in "abc"} for row in rows]
    for given, expected in ((rows, True), (logits, False)):
        found = data.codes(data.prepare_rows(given, **spec).warnings)
        assert ("logits_look_like_probabilities" in found) == expected
