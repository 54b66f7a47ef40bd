"""One table as a file of each format that declares its types."""

import io
from datetime import date, datetime, timedelta

import pandas as pd
import polars as pl
import pyreadstat

from tests.support import data
from tests.tables.writing import as_workbook

COLOURS = {1: "red", 2: "green", 3: "blue"}


def visits(count, seed):
    """No dose is exact in float32, and every site is a code that looks like a number."""
    frame = pd.DataFrame(data.make_rows(count, seed))
    weights = frame.pop("weight")
    return frame.assign(
        dose=[(0.1, 0.2, 0.7)[int(3 * weight)] for weight in weights],
        site=[str(10 + int(100 * weight) % 3) for weight in weights],
        day=[date(2024, 1, 1) + timedelta(int(1000 * weight) % 90) for weight in weights],
        seen=[datetime(2024, 3, 1) + timedelta(hours=int(900 * weight)) for weight in weights],
    )


def with_colour_codes(frame):
    return frame.assign(colour=frame["colour"].map({name: code for code, name in COLOURS.items()}))


def arff(frame, _):
    head = [
        "@relation visits",
        "@attribute x numeric",
        "@attribute z real",
        "@attribute colour {red,green,blue}",
        "@attribute label {a,b,c}",
        "@attribute dose numeric",
        "@attribute site {10,11,12}",
        "@attribute 'order date' date 'yy-MM-dd'",
        "@attribute seen date 'yyyy-MM-dd HH:mm:ss'",
        "@data",
    ]
    frame = frame.assign(
        day=[f"{day:%y-%m-%d}" for day in frame["day"]],
        seen=[f"'{seen}'" for seen in frame["seen"]],
    )
    return "\n".join([*head, frame.to_csv(header=False, index=False, na_rep="?")]).encode()


def stata(frame, _):
    frame = with_colour_codes(frame).astype({"dose": "float32", "day": "datetime64[s]"})
    output = io.BytesIO()
    frame.assign(month=frame["day"]).to_stata(
        output,
        write_index=False,
        convert_dates={"day": "td", "seen": "tc", "month": "tm"},
        value_labels={"colour": COLOURS},
    )
    return output.getvalue()


def spss(frame, folder):
    path = folder / "visits.sav"
    pyreadstat.write_sav(with_colour_codes(frame), path, variable_value_labels={"colour": COLOURS})
    return path.read_bytes()


def parquet(frame, _):
    types = {"dose": pl.Float32, "colour": pl.Categorical, "site": pl.Categorical}
    output = io.BytesIO()
    pl.DataFrame(frame.to_dict("list")).cast(types).write_parquet(output)
    return output.getvalue()


def xlsx(frame, _):
    cells = frame.astype(object).where(frame.notna(), None)
    return as_workbook([list(frame), *cells.to_numpy().tolist()])


WRITERS = [arff, stata, spss, parquet, xlsx]
