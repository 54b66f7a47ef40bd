"""What a Parquet, SPSS, Stata or SAS file declares about a column decides how it is read."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest

from epredict.errors import InvalidInput
from epredict.tables import ColumnType, Reader, Table
from tests.tables.inspection import grid, names, values, warnings
from tests.tables.writing import as_statistical

DAYS, SPSS_DAYS, DAY = 23_406, 161_181, 86_400
LEVELS = {"x": {1: "low", 2: "high", 7: "unknown", 8: "unknown"}}


@pytest.fixture
def statistical(upload, tmp_path):
    """An upload of one column, through a saved file as in the service."""

    def read(form, cells, types=None, **options):
        table = upload(as_statistical(form, {"x": cells}, tmp_path, **options), types=types)
        table.save(path := tmp_path / f"{len(list(tmp_path.iterdir()))}.parquet")
        return Table.load(path)

    return read


def parquet(columns, **options):
    output = io.BytesIO()
    pl.DataFrame(columns).write_parquet(output, **options)
    return output.getvalue()


def periods(ordinals, frequency):
    kind = pl.Extension("pandas.period", pl.Int64, json.dumps({"freq": frequency}))
    return pl.Series(ordinals, dtype=pl.Int64).ext.to(kind)


def spelled(column, table):
    reader = Reader([column])
    read = reader.read(table)
    return [reader.spell(0, cell, read.unseen) for cell in read.matrix[:, 0]]


@pytest.mark.parametrize(
    ("form", "declared", "count", "value"),
    [
        *[("dta", f, DAYS, "2024-01-31") for f in ("%tdnn/dd/CCYY", "%-td", "%dM_d,_CY", "%td")],
        ("dta", "%td", -1, "1959-12-31"),
        ("dta", "%tcCCYY-NN-DD_HH:MM", (DAYS * DAY + 3600.25) * 1000, "2024-01-31T01:00:00.250000"),
        ("dta", "%tC", (DAYS * DAY + 27) * 1000, "2024-01-31"),
        ("dta", "%tchh:MM_am", (DAYS * DAY + 3660) * 1000, "01:01:00"),
        ("dta", "%tw", 64 * 52 + 4, "2024-01-29"),
        ("dta", "%tmMon_CCYY", 64 * 12 + 1, "2024-02-01"),
        ("dta", "%tq", 64 * 4 + 1, "2024-04-01"),
        ("dta", "%th", -1, "1959-07-01"),
        ("dta", "%ty", 2024, 2024),
        ("dta", "%9.0g", DAYS, DAYS),
        *[("sav", f, SPSS_DAYS * DAY, "2024-01-31") for f in ("EDATE10", "MOYR8", "QYR8")],
        ("sav", "YMDHMS20", SPSS_DAYS * DAY + 61, "2024-01-31T00:01:01"),
        ("sav", "TIME8", DAY + 3660, "25:01:00"),
        ("sav", "MONTH3", 2, 2),
        *[("xport", f, DAYS, "2024-01-31") for f in ("WORDDATE18.", "MONYY7.", "YYQ6.", "DATE9.")],
        ("xport", "DTDATE9.", DAYS * DAY, "2024-01-31"),
        ("xport", "E8601DZ20.", DAYS * DAY + 1, "2024-01-31T00:00:01"),
        ("xport", "DOLLAR8.", DAYS, DAYS),
    ],
)
def test_the_display_format_says_what_a_number_counts(statistical, form, declared, count, value):
    table = statistical(form, [float(count), None], variable_format={"x": declared})
    assert values(table) == [value, None]


def test_a_declared_date_under_the_type_option(statistical):
    for kind, value in {"date": "2024-01-31", "number": DAYS}.items():
        table = statistical("dta", [DAYS], {"x": kind}, variable_format={"x": "%tdnn/dd/CCYY"})
        assert values(table) == [value]


def test_counts_that_give_no_date_are_reported(statistical):
    table = statistical("dta", [DAYS] * 30 + [10**8], variable_format={"x": "%td"})
    assert values(table)[-2:] == ["2024-01-31", None]
    assert "row 31" in warnings(table)["stray_values"]
    table = statistical("dta", [5, 6], variable_format={"x": "%tbnyse"})
    assert "'x'" in warnings(table)["business_dates"]


def test_a_predictor_that_learned_a_date_as_a_count_still_gets_it(statistical):
    table = statistical("dta", [768], variable_format={"x": "%tm"})
    read = Reader([ColumnType("x", "number")]).read(table)
    assert (read.matrix.tolist(), list(warnings(read))) == ([[768]], ["codes_read"])


@pytest.mark.parametrize("form", ["sav", "dta"])
@pytest.mark.parametrize("as_category", [False, True])
@pytest.mark.parametrize("is_older", [False, True])
def test_an_unlabelled_code_changes_no_other_row(statistical, form, as_category, is_older):
    whole = statistical(form, [1, 2, 7, 8, None], variable_value_labels=LEVELS)
    partly = statistical(form, [1, 2, 7, 8, 9], variable_value_labels=LEVELS)
    on_labels, on_codes = (t.column_type("x", as_category=as_category) for t in (whole, partly))
    if is_older:
        on_labels, on_codes = replace(on_labels, spelling=None), replace(on_codes, spelling=None)
    assert spelled(on_labels, partly) == ["low", "high", "unknown", "unknown", "9"]
    assert spelled(on_codes, whole) == ["1", "2", "7", "8", None]
    assert spelled(on_labels, partly.without(np.array([0, 2]))) == ["high", "unknown", "9"]
    assert "1 value never" in warnings(Reader([on_labels]).read(partly))["unseen_category"]


def test_labels_that_look_like_codes_are_not_confused_with_them(statistical):
    swapped = {"x": {1: "2", 2: "1"}}
    whole = statistical("sav", [1, 2], variable_value_labels=swapped)
    partly = statistical("sav", [1, 2, 9], variable_value_labels=swapped)
    assert spelled(whole.column_type("x"), partly) == ["2", "1", "9"]
    assert spelled(partly.column_type("x"), whole) == ["1", "2"]


@pytest.mark.parametrize("form", ["sav", "dta"])
@pytest.mark.parametrize(
    ("encoding", "word"),
    [("latin-1", "été"), ("L1", "été"), ("mac_roman", "été"), ("euc_kr", "서울"), ("u8", "été")],
)
def test_any_name_of_an_encoding(upload, tmp_path, form, encoding, word):
    encoded = word.encode(encoding)
    stand_in = "q" * len(encoded)
    columns, labels = {"x": [stand_in], "y": [1]}, {"y": {1: stand_in}}
    content = as_statistical(form, columns, tmp_path, variable_value_labels=labels)
    content = content.replace(stand_in.encode(), encoded)
    assert grid(upload(content, encoding=encoding)) == [[word, word]]


def test_a_wrong_encoding_is_named(upload, tmp_path):
    content = as_statistical("sav", {"größe": ["été"]}, tmp_path)
    assert upload(content, encoding="utf_8").rows() == [{"größe": "été"}]
    with pytest.raises(InvalidInput, match="no encoding 'klingon'"):
        upload(content, encoding="klingon")
    with pytest.raises(InvalidInput, match="'ascii' codec"):
        upload(content, encoding="ascii")


@pytest.mark.filterwarnings("ignore:.*BDay")
@pytest.mark.parametrize(
    "frequency",
    [
        "Y-DEC",
        "Y-JUN",
        "Q-DEC",
        "Q-MAR",
        "M",
        "2M",
        "W-SUN",
        "W-WED",
        "B",
        "D",
        "h",
        "min",
        "s",
        "ms",
        "us",
    ],
)
def test_a_period_is_its_start(upload, frequency):
    ordinals = [-9, -4, 0, 1, 2, 54]
    starts = [pd.Period(ordinal=n, freq=frequency).start_time for n in ordinals]
    *read, missing = values(upload(parquet({"x": periods([*ordinals, None], frequency)})))
    assert (list(map(pd.Timestamp, read)), missing) == (starts, None)


def test_no_added_type_refuses_a_parquet_file(upload):
    span = pl.Series([{"left": 0, "right": 1}])
    columns = {
        "odd": periods([1], "fortnight"),
        "span": span.ext.to(pl.Extension("pandas.interval", span.dtype)),
        "x": pl.Series([1.5]).ext.to(pl.Extension("metres", pl.Float64)),
    }
    table = upload(parquet(columns))
    assert (names(table), values(table)) == (["x"], [1.5])
    assert "'odd'" in warnings(table)["unknown_periods"]
    assert "'span'" in warnings(table)["nested_values"]


@pytest.mark.parametrize("cells", [["10", "20"], ["2024-01-31", "2024-02-29"], ["NA", "None"]])
def test_a_parquet_categorical_is_a_category(upload, cells):
    for dtype in (pl.Categorical, pl.Enum(cells)):
        table = upload(parquet({"x": pl.Series(cells * 2, dtype=dtype)}))
        assert (table.columns[0]["type"], values(table)) == ("category", cells * 2)


def test_a_categorical_of_numbers_from_pandas_is_a_category(upload):
    noted = json.dumps({"columns": [{"field_name": "x", "pandas_type": "categorical"}]})
    table = upload(parquet({"x": [10, 20, 10], "y": [1, 5, 5]}, metadata={"pandas": noted}))
    assert [column["type"] for column in table.columns] == ["category", "number"]
