"""Public data sets as their users saved them, in the folder that EPREDICT_TEST_DATA names."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from epredict.predictors import PredictorSpec, prepare
from epredict.tables import Reader, read_table
from tests.support.data import codes

FOLDER = Path(os.environ.get("EPREDICT_TEST_DATA", ""))
pytestmark = pytest.mark.skipif(Path() == FOLDER, reason="EPREDICT_TEST_DATA is not set")


@pytest.mark.parametrize(
    ("name", "rows", "columns", "numbers", "label"),
    [
        ("penguins.csv", 344, 8, 5, "species"),
        ("adult-train.csv", 32_561, 15, 6, "column_15"),
        ("adult-test.csv", 16_281, 15, 6, "column_15"),
        ("german.csv", 1000, 21, 8, "column_21"),
        ("ecoli.csv", 336, 8, 7, "column_8"),
        ("sat.trn", 4435, 37, 37, "column_37"),
        ("zip.test", 2007, 257, 257, "column_1"),
        ("letter-recognition.data", 20_000, 17, 16, "Letter"),
        ("winequality-white.csv", 4898, 12, 12, "quality"),
        ("bank-additional.csv", 4119, 21, 10, "y"),
        ("bank-full.parquet", 41_188, 21, 10, "y"),
        ("Dry_Bean_Dataset.xlsx", 13_611, 17, 16, "Class"),
        ("Telco-Customer-Churn.csv", 7043, 21, 4, "Churn"),
        ("bankloan.csv", 1500, 6, 5, "default"),
        ("elec.csv", 45_312, 7, 7, "class"),
    ],
)
def test_shape_and_types(name, rows, columns, numbers, label):
    table = read_table(FOLDER / name)
    assert (table.row_count, len(table.columns)) == (rows, columns)
    assert sum(column["type"] == "number" for column in table.columns) == numbers
    assert {column["name"] for column in table.columns if column["left_out"]} <= {"customerID"}
    assert 2 <= len(table.column_type(label, as_category=True).categories) <= 26
    reader = Reader([table.column_type(column["name"]) for column in table.columns])
    from_rows = reader.read_rows(table.rows(limit=200)).matrix
    np.testing.assert_array_equal(from_rows, reader.read_table(table).matrix[:200])


def test_csv_spectrum():
    cases = sorted((FOLDER / "csv-spectrum").glob("*.csv"))
    assert cases
    for case in cases:
        rows = read_table(case).rows()
        texts = [{key: str(value or "") for key, value in row.items()} for row in rows]
        assert texts == json.loads(case.with_suffix(".json").read_bytes()), case.name


@pytest.mark.parametrize(
    ("name", "label", "expected"),
    [
        ("penguins.csv", "species", set()),
        ("german.csv", "column_21", set()),
        ("ecoli.csv", "column_8", set()),
        ("sat.trn", "column_37", set()),
        ("bank-additional.csv", "y", set()),
        ("Telco-Customer-Churn.csv", "Churn", set()),
        ("parkinsons_telemonitoring.csv", "sex", {"repeated_entities", "leaking_feature"}),
    ],
)
def test_hazards_are_found_only_where_they_are(name, label, expected):
    warnings = prepare(read_table(FOLDER / name), PredictorSpec(label_column=label)).warnings
    assert codes(warnings) & {"repeated_entities", "time_order", "leaking_feature"} == expected
