"""A float32 of 0.1 is 0.1, however it comes."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.linear_model import LogisticRegression

from epredict import ConformalEClassifier, ConformalERegressor, load
from epredict.tables import ColumnType, Reader, as_decimals, read_table, table_of_columns

DOSES = [0.1, 0.2, 0.7]
SPEC = {"method": "split", "learner": "logistic_regression", "group_by": ["dose"]}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def visits(count, seed):
    random = np.random.default_rng(seed)
    x = random.normal(size=count).round(3)
    label = np.where(x + random.normal(size=count) > 0, 0.1, 0.3)
    return pd.DataFrame({"x": x, "dose": np.resize(DOSES, count), "label": label})


TRAINING, NEW = visits(300, 0), visits(40, 1)
X, NEW_X, CLASSES = TRAINING[["x", "dose"]], NEW[["x", "dose"]], TRAINING["label"] > 0.2


def stata(frame):
    output = io.BytesIO()
    frame.astype("float32").to_stata(output, write_index=False)
    return output.getvalue()


def parquet(frame):
    output = io.BytesIO()
    pl.DataFrame(frame.to_dict("list")).cast(pl.Float32).write_parquet(output)
    return output.getvalue()


def csv(frame):
    return frame.to_csv(index=False)


def e_values(reply):
    return [list(row["e_values"].values()) for row in reply["predictions"]]


def inferred(server, predictor, matrix, binary):
    tensor = {"name": "features", "datatype": "FP32", "shape": matrix.shape}
    if binary:
        tensor["parameters"] = {"binary_data_size": matrix.nbytes}
    else:
        tensor["data"] = matrix.tolist()
    head = json.dumps({"inputs": [tensor], "outputs": [{"name": "e_values"}]}).encode()
    reply = server.client.post(
        f"/v2/models/{predictor['id']}/infer",
        content=head + matrix.tobytes() * binary,
        headers={"Inference-Header-Content-Length": str(len(head))},
    )
    return np.reshape(reply.json()["outputs"][0]["data"], (-1, 2)).tolist()


@pytest.fixture(scope="module")
def on_decimals(server):
    return server.fit(csv(TRAINING), **SPEC)


def test_the_quick_conversion_gives_the_shortest_decimal():
    random = np.random.default_rng(0)
    any_bits = random.integers(2**32, size=40_000, dtype=np.uint32).view(np.float32)
    edges = [*2.0 ** np.arange(-149, 128), *10.0 ** np.arange(-45, 39), 0, np.inf, np.nan]
    typed = random.integers(10**7, size=20_000) / 10.0 ** random.integers(9, size=20_000)
    narrow = np.concatenate([any_bits[~np.isnan(any_bits)], np.float32([*edges, *typed])])
    for values in (narrow, narrow[-3:], np.float16(DOSES * 20)):
        np.testing.assert_array_equal(as_decimals(values), values.astype(str).astype(float))


@pytest.mark.parametrize("training_file", [csv, stata, parquet])
def test_the_service_answers_alike(server, on_decimals, training_file):
    rows, narrow = NEW.to_dict("records"), NEW_X.to_numpy(np.float32)
    expected = e_values(server.predict(on_decimals, rows))
    assert 1 not in np.ravel(expected)
    predictor = server.fit(training_file(TRAINING), **SPEC)
    path = f"/v1/predictors/{predictor['id']}"
    assert e_values(server.predict(predictor, rows)) == expected
    for binary in (False, True):
        assert inferred(server, predictor, narrow, binary) == expected
    report = server.post(f"/v1/predictors/{on_decimals['id']}/evaluate", rows=rows)
    for write in (csv, stata, parquet):
        dataset = server.upload(write(NEW))["id"]
        assert e_values(server.post(path + "/predict", dataset_id=dataset)) == expected
        assert server.post(path + "/evaluate", dataset_id=dataset)["groups"] == report["groups"]
    if training_file is not csv:
        widened = NEW.astype("float32").to_dict("records")
        assert e_values(server.predict(predictor, widened)) == expected


def test_a_loaded_predictor_answers_alike(server, on_decimals, tmp_path):
    path = tmp_path / "predictor"
    path.write_bytes(server.client.get(f"/v1/predictors/{on_decimals['id']}/file").content)
    model, narrow = load(path), NEW_X.to_numpy(np.float32)
    for rows in (narrow, list(narrow), [{"x": x, "dose": dose} for x, dose in narrow]):
        assert (model.predict_e(rows) == model.predict_e(NEW_X)).all()
    labels = NEW["label"]
    assert model.evaluate(narrow, labels.astype("float32")) == model.evaluate(NEW_X, labels)


@pytest.mark.parametrize(
    "narrowed",
    [
        lambda frame: frame.astype("float32"),
        lambda frame: frame.astype("Float32"),
        lambda frame: frame.to_numpy(np.float32),
        lambda frame: pl.DataFrame(frame.to_dict("list")).cast(pl.Float32),
    ],
    ids=["pandas", "nullable", "array", "polars"],
)
def test_an_estimator_answers_alike(narrowed):
    def fitted(rows, most):
        high = {"name": "high", "where": {1: {"min": 0.2, "max": most}}}
        return ConformalEClassifier(method="split", group_by=1, groups=[high]).fit(rows, CLASSES)

    plain, narrow = fitted(X, 0.7), fitted(narrowed(X), 0.7)
    expected = plain.predict_e(NEW_X)
    assert (expected != 1).all()
    for model in (plain, narrow, fitted(X, np.float32(0.7))):
        assert (model.predict_e(narrowed(NEW_X)) == expected).all()
    for rows in (NEW_X, NEW_X.astype("float32").astype("float64")):
        assert (narrow.predict_e(rows) == expected).all()


def test_a_regression_label_is_its_decimal():
    plain, narrow = (
        ConformalERegressor("gaussian").fit(X[["dose"]], y)
        for y in (X["x"], X["x"].astype("float32"))
    )
    assert (plain.predict(NEW_X[["dose"]]) == narrow.predict(NEW_X[["dose"]])).all()


class OnlyFloat32(LogisticRegression):
    def predict_proba(self, X):
        assert (X.dtypes == np.float32).all()
        return super().predict_proba(X)


def test_your_own_estimator_gets_x_as_given():
    groups = [{"name": "least", "where": {"dose": 0.1}}]
    model = ConformalEClassifier(OnlyFloat32(), method="split", groups=groups)
    model.fit(X.astype("float32"), CLASSES)
    report = model.evaluate(NEW_X.astype("float32"), NEW["label"] > 0.2)
    assert [group["count"] for group in report["groups"]] == [14]


@pytest.mark.parametrize("trained", [np.float32, np.float64])
def test_categories_and_entities(trained):
    table = table_of_columns({"dose": trained(DOSES)}, {"dose": "category"})
    column = table.column_type("dose")
    assert column.categories == ["0.1", "0.2", "0.7"]
    reader = Reader([column])
    for values in (np.float32(DOSES), np.float16(DOSES), list(np.float32(DOSES)), DOSES):
        assert (reader.read({"dose": values}).matrix == reader.read(table).matrix).all()

    patients = np.arange(300) // 2 / 10
    model = ConformalEClassifier(method="split").fit(X, CLASSES, groups=trained(patients))
    for asked in (np.float32, np.float64):
        with pytest.warns(UserWarning, match="in training for 40 rows"):
            model.predict_set(NEW_X, groups=asked(patients[:40]))


def test_an_older_predictor_widens_as_it_did(tmp_path):
    reader, widened = Reader([ColumnType("dose", "number")]), float(np.float32(0.1))
    assert reader.read({"dose": np.float32([0.1])}).matrix.item() == widened
    for write, value in {stata: widened, parquet: 0.1}.items():
        (tmp_path / "file").write_bytes(write(NEW[:1]))
        assert reader.read(read_table(tmp_path / "file")).matrix.item() == value


def test_an_older_predictor_with_a_group_for_a_decimal_finds_it():
    model = ConformalEClassifier(method="split", features=["dose"], group_by="dose").fit(X, CLASSES)
    for column in model._stored["columns"]:
        del column["float32_as_decimal"]
    older = pickle.loads(pickle.dumps(model))
    assert (older.predict_e(NEW_X.astype("float32")) == model.predict_e(NEW_X)).all()
