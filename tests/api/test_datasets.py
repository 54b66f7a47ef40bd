import gzip

import pytest

from tests.support.replies import refusal

CSV = b"id;price;kind\n007;1,5;x\n008;NA;y\n"
ROWS = [{"id": "007", "price": 1.5, "kind": "x"}, {"id": "008", "price": None, "kind": "y"}]


@pytest.mark.parametrize(
    "body",
    [
        {"content": CSV},
        {"content": gzip.compress(CSV), "headers": {"content-type": "application/json"}},
        {"files": {"file": ("../../prices.csv", CSV)}},
        {"json": ROWS},
        {"json": {"rows": ROWS}},
    ],
)
def test_every_way_of_sending_gives_the_same_rows(server, body):
    reply = server.client.post("/v1/datasets", **body)
    assert reply.status_code == 201
    columns = {
        column["name"]: (column["type"], column["missing"]) for column in reply.json()["columns"]
    }
    assert columns["price"] == ("number", 1)
    assert server.get(reply.headers["location"] + "/rows")["rows"] == ROWS


def test_list_view_download_and_delete(server):
    dataset = server.upload(CSV, name="prices")
    path = f"/v1/datasets/{dataset['id']}"
    assert server.get(path) == dataset == server.get("/v1/datasets", limit=1)["items"][0]
    assert server.get(path + "/rows", offset=1, limit=5)["rows"] == ROWS[1:]
    assert server.client.get(path + "/file").content == CSV
    assert server.client.delete(path).status_code == 204
    refusal(server.client.get(path), 404, "dataset_not_found")
    assert not list(server.data_dir.rglob(dataset["id"]))


def test_the_query_overrides_detection(server):
    dataset = server.upload(b"1,2\n3,4\n", header=True, type="2:category")
    assert [(c["name"], c["type"]) for c in dataset["columns"]] == [
        ("1", "number"),
        ("2", "category"),
    ]
    assert "`seperator`" in refusal(
        server.client.post("/v1/datasets?seperator=;", content=CSV), 422
    )


@pytest.mark.parametrize(
    "body",
    [
        {"content": b""},
        {"content": CSV, "headers": {"content-type": "multipart/form-data; boundary=" + "b" * 400}},
        {"files": {"other": ("a.csv", CSV)}},
        {"files": {"file": ("a.csv", CSV)}, "data": {"header": "false"}},
        {"content": b"--b\r\ncut", "headers": {"content-type": "multipart/form-data; boundary=b"}},
    ],
)
def test_a_broken_upload_is_refused(server, body):
    refusal(server.client.post("/v1/datasets", **body), 422)


def test_limits_are_enforced_and_leave_nothing_on_disk(start_server):
    limits = {
        "max_upload_bytes": 2000,
        "max_request_bytes": 2000,
        "max_columns": 3,
        "max_labels": 2,
    }
    server = start_server(ready="/healthz", fit_worker=False, max_json_depth=5, **limits)
    large = b"a,b\n" + b"1,2\n" * 1000
    for body in (large, iter([large]), gzip.compress(large)):
        refusal(server.client.post("/v1/datasets", content=body), 413)
    refusal(server.client.post("/v1/datasets", files={"file": large}), 413)
    refusal(server.client.post("/v1/datasets", content=b"a,b,c,d\n1,2,3,4\n"), 422)
    for path in ("/v1/predictors/any/predict", "/v1/sessions"):
        refusal(server.client.post(path, content=b" " * 2001), 413, "too_large")
        assert "deep" in refusal(server.client.post(path, content=b"[" * 9 + b"]" * 9), 422)
    assert not [path for path in server.data_dir.glob("*/*/*") if path.is_file()]
    body = {"dataset_id": server.upload(b"x,y\n1,a\n2,b\n3,c\n")["id"], "label_column": "y"}
    refusal(server.client.post("/v1/predictors", json=body), 422, "too_many_labels")


def test_a_sample_uploads(server):
    sample = server.get("/v1/samples")["items"][0]
    dataset = server.upload(server.client.get(f"/v1/samples/{sample['name']}").content)
    assert (dataset["row_count"], dataset["columns"][-1]["name"]) == (178, sample["label_column"])
