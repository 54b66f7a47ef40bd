"""Units, times and compact dates, from an upload to reasons, a refit and a predictor file."""

import pytest

from tests.support import data
from tests.support.written_rows import written_rows

SPEC = data.REGRESSION | {"method": "split", "learner": "linear_regression"}


def test_a_refit_and_an_imported_file_read_rows_as_training_did(server):
    features = ["weight", "views", "fee", "start", "wait", "seen"]
    old = server.fit(written_rows(200), **SPEC, features=features, time_column="booked")
    path, rows = server.session(old), written_rows(150, seed=1)
    server.post(path + "/observations", rows=rows)
    new = server.post(path + "/refit?wait=200")
    assert new["status"] == "ready", new
    file = server.client.get(f"/v1/predictors/{new['id']}/file").content
    imported = server.client.post("/v1/predictors/import", content=file).json()
    row = rows[0] | {"weight": "1.37kg", "views": "1.2K", "fee": "$5"}
    row |= {"start": "1:08 PM", "wait": "170 min", "seen": "2024-03-01 08:30"}
    for predictor in (old, new, imported):
        [answer] = server.predict(predictor, [row], explain=True)["predictions"]
        assert {reason["column"]: reason["value"] for reason in answer["reasons"]} == {
            "weight": "1.37 kg",
            "views": 1200,
            "fee": 5,
            "start": "13:08:00",
            "wait": "2h 50m",
            "seen": "2024-03-01T08:30:00",
        }
        own = f"/v1/predictors/{predictor['id']}"
        for other in ({"weight": "3 lb"}, {"fee": "€5"}, {"label": "3 mi"}):
            reply = server.client.post(own + "/evaluate", json={"rows": [row | other]})
            assert reply.status_code == 422 and "as in training" in reply.text
        report = server.post(own + "/evaluate", rows=written_rows(100, seed=2))
        assert report["mean_absolute_error"] == pytest.approx(0.8, abs=0.3)
