"""The Open Inference Protocol, through Triton's own client."""

import numpy as np
import pytest
import tritonclient.http as triton
from tritonclient.utils import InferenceServerException, np_to_triton_dtype

from tests.support import worked
from tests.support.data import make_rows


@pytest.fixture
def client(server):
    with triton.InferenceServerClient(server.url.removeprefix("http://")) as connected:
        yield connected


def tensor(name, values, **options):
    made = triton.InferInput(name, list(values.shape), np_to_triton_dtype(values.dtype))
    return made.set_data_from_numpy(values, **options)


def test_health_and_metadata(client, predictor):
    assert client.is_server_live() and client.is_server_ready()
    assert client.is_model_ready(predictor["id"]) and not client.is_model_ready("absent")
    assert client.get_server_metadata()["name"] == "epredict"
    metadata = client.get_model_metadata(predictor["id"])
    assert [column["name"] for column in metadata["inputs"]] == predictor["features"]
    assert metadata["outputs"][0] == {"name": "e_values", "datatype": "FP64", "shape": [-1, 3]}


@pytest.mark.parametrize("binary", [True, False])
def test_one_features_tensor(client, worked_predictor, binary):
    features = tensor(
        "features",
        np.array([[row[label] for label in "abc"] for row in worked.ROWS]),
        binary_data=binary,
    )
    outputs = [triton.InferRequestedOutput(name, binary) for name in ("prediction_set", "e_values")]
    result = client.infer(
        worked_predictor["id"],
        [features],
        outputs=outputs,
        parameters={"epsilon": 0.2},
        request_id="7",
    )
    np.testing.assert_allclose(result.as_numpy("e_values"), worked.ODDS, rtol=1e-12)
    assert result.as_numpy("prediction_set").tolist() == [[True, True, False], [True, True, True]]
    assert result.as_numpy("label") is None and result.get_response()["id"] == "7"


def test_a_tensor_for_each_column(client, server, predictor):
    rows = make_rows(30, seed=1)
    inputs = [
        tensor(
            name, np.array([row[name] for row in rows], dtype=object if name == "colour" else float)
        )
        for name in predictor["features"][::-1]
    ]
    result, expected = (
        client.infer(predictor["id"], inputs),
        server.predict(predictor, rows)["predictions"],
    )
    assert result.as_numpy("e_values").tolist() == [list(p["e_values"].values()) for p in expected]
    assert result.as_numpy("label").tolist() == [p["label"].encode() for p in expected]


def test_a_lone_matrix_may_have_any_name(client, worked_predictor):
    matrix = np.array([[0.2, 0.3, 0.5], [1, 0, 0]])
    named, other = (
        client.infer(worked_predictor["id"], [tensor(name, matrix)]).as_numpy("e_values")
        for name in ("features", "input-0")
    )
    assert named.tolist() == other.tolist()


def test_a_version_is_one_predictor_of_that_name(client, server):
    old, new = (server.fit(worked.CALIBRATION, **worked.SPEC, name="twice") for _ in "ab")
    inputs = [tensor("features", np.array([[0.2, 0.3, 0.5]]))]
    used = [
        client.infer("twice", inputs, own).get_response()["model_version"]
        for own in (old["id"], "")
    ]
    assert used == [old["id"], new["id"]]
    assert client.get_model_metadata("twice", old["id"])["versions"] == [old["id"]]
    assert client.is_model_ready("twice", old["id"])
    assert not client.is_model_ready("another", old["id"])


def test_errors_take_the_protocols_form(client, worked_predictor):
    with pytest.raises(InferenceServerException, match=r"400.*shape must be \[rows, 3\]"):
        client.infer(worked_predictor["id"], [tensor("features", np.ones((1, 2)))])
    with pytest.raises(InferenceServerException, match=r"404.*No predictor"):
        client.infer("absent", [tensor("features", np.ones((1, 3)))])


@pytest.mark.parametrize("binary", [True, False])
@pytest.mark.parametrize("algorithm", ["gzip", "deflate"])
def test_a_compressed_request(client, worked_predictor, algorithm, binary):
    matrix = np.array([[row[label] for label in "abc"] for row in worked.ROWS])
    inputs = [tensor("features", matrix, binary_data=binary)]
    result = client.infer(worked_predictor["id"], inputs, request_compression_algorithm=algorithm)
    np.testing.assert_allclose(result.as_numpy("e_values"), worked.ODDS, rtol=1e-12)


def test_a_tensor_is_held_to_its_shape_and_to_the_limit_on_rows(client, worked_predictor):
    with pytest.raises(InferenceServerException, match=r"400.*over 100,000 rows"):
        client.infer(worked_predictor["id"], [tensor("a", np.ones(100_001, bool))])
    for values in (np.ones(5), np.array(["1"] * 5, object)):
        with pytest.raises(InferenceServerException, match=r"400.*more values than the shape"):
            client.infer(worked_predictor["id"], [tensor("a", values).set_shape([2])])
