"""Fitting on columns that used to lose their signal."""

from dataclasses import replace

import pandas as pd
import pytest

from epredict.errors import InvalidInput
from epredict.predictors import PredictorFile, fit, read_predictor_file
from epredict.sklearn import ConformalERegressor
from epredict.tables.parsing.units import Unit
from tests.support import data
from tests.support.written_rows import written_rows

SPEC = data.REGRESSION | {"method": "split", "learner": "linear_regression"}


def test_a_compact_date_shows_the_order_in_time():
    found = [w for w in data.prepare_rows(written_rows(60), **SPEC).warnings if "columns" in w]
    assert [(w["code"], w["columns"]) for w in found] == [("time_order", ["seen", "booked"])]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_frames_are_read_as_files_are():
    known, new = (pd.DataFrame(written_rows(400, seed)) for seed in (0, 1))
    y, truth = (frame.pop("label").str[:-3].astype(float) for frame in (known, new))
    model = ConformalERegressor(method="split").fit(known, y)
    assert abs(model.predict(new) - truth).mean() < 0.7 * abs(truth - y.mean()).mean()
    typed = new.assign(wait=pd.to_timedelta(new["wait"]), seen=pd.to_datetime(new["seen"]))
    typed["start"] = pd.to_datetime(new["start"], format="%H:%M").dt.time
    assert (model.predict(typed) == model.predict(new)).all()
    with pytest.raises(ValueError, match="not a number in 'kg'"):
        model.predict(new.assign(weight="3 lb"))


def test_a_feature_that_no_labelled_row_has_is_named():
    visits = [row | {"sex": None} for row in data.make_rows(40)]
    people = [dict.fromkeys(visits[0]) | {"sex": sex} for sex in "mf" * 5]
    [found] = (w for w in data.prepare_rows(people + visits).warnings if "blank" in w["code"])
    assert (found["code"], found["columns"]) == ("blank_feature", ["sex"])
    visits[-1]["sex"] = "f"
    assert "blank_feature" not in data.codes(data.prepare_rows(people + visits).warnings)


def test_text_is_learned_without_the_columns_that_it_spilled_into():
    rows = [row | {"channel": "a", "": None} for row in data.ticket_rows(100)]
    rows[0][""], rows[1][""] = "and so on", "ok"
    plan = data.plan_for(rows).plan
    assert plan.learner == "text" and plan.features == ["message"]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("weight", {"unit": Unit("word")}),
        ("weight", {"unit": Unit("word", "k" * 100)}),
        ("weight", {"unit": Unit("clock", "kg")}),
        ("weight", {"unit": Unit("plain", currency="x")}),
        ("weight", {"unit": Unit("furlongs")}),
        ("weight", {"has_times": True}),
        ("seen", {"unit": Unit("clock")}),
        ("seen", {"has_times": False}),
        ("booked", {"has_times": True}),
    ],
)
@pytest.mark.filterwarnings("ignore:Pydantic serializer")
def test_a_file_whose_columns_do_not_fit_is_refused(name, change, tmp_path):
    stored = fit(data.prepare_rows(written_rows(40), **SPEC), threads=1)
    file = PredictorFile(**dict(stored), warnings=[], evaluation=None, dataset_sha256="")
    (path := tmp_path / "file").write_bytes(file.to_bytes())
    assert read_predictor_file(path).columns == stored.columns
    at = stored.plan.columns.index(name)
    file.columns[at] = replace(file.columns[at], **change)
    path.write_bytes(file.to_bytes())
    with pytest.raises(InvalidInput, match="not as epredict writes"):
        read_predictor_file(path)
