"""Python clients generated from today's `openapi.yaml`, and from each released one."""

import importlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.released.record import archives, unpack
from tests.support.data import QUICK, QUICK_REGRESSION, make_rows, number_rows

SPEC = Path(__file__).parents[2] / "openapi.yaml"
TOOLS = Path(sys.executable).parent


class Client:
    def __init__(self, spec, name, server, folder):
        command = [
            TOOLS / "openapi-python-client",
            "generate",
            "--meta",
            "none",
            "--fail-on-warning",
        ]
        variables = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run(
            [*command, "--path", spec, "--output-path", folder / name], check=True, env=variables
        )
        importlib.invalidate_caches()
        package, self.models, self._types = (
            importlib.import_module(name + part) for part in ("", ".models", ".types")
        )
        self._name, self._http = name, package.Client(server.url, timeout=200)

    def __call__(self, operation, *arguments, **options):
        module = importlib.import_module(f"{self._name}.api.{operation}")
        return module.sync(*arguments, client=self._http, **options)

    def journey(self, rows, spec):
        """Fit on all but ten rows, and use those in every way. Returns the parsed replies."""
        models, new = self.models, {"rows": rows[:10]}
        file = self._types.File(io.BytesIO(json.dumps(rows[10:]).encode()))
        wanted = {
            "dataset_id": self("datasets.upload_dataset", body=file).id,
            "label_column": "label",
        }
        request = models.PredictorRequest.from_dict(wanted | spec | {"holdout_fraction": 0.1})
        predictor = self("predictors.create_predictor", body=request, wait=100)
        assert predictor.id in [each.id for each in self("predictors.list_predictors").items]
        made = self("predictions.predict", predictor.id, body=models.PredictRequest.from_dict(new))
        report = self(
            "predictions.evaluate", predictor.id, body=models.EvaluateRequest.from_dict(new)
        )
        assert (report.row_count, predictor.evaluation.row_count) == (10, 20)
        id = self("sessions.create_session", body=models.SessionRequest(predictor.id)).id
        issued = self("sessions.add_steps", id, body=models.RowsRequest.from_dict(new))
        assert [step.step for step in issued.steps] == list(range(1, 11))
        label = models.LabelsRequest.from_dict({"labels": [{"step": 1, "label": rows[0]["label"]}]})
        assert self("sessions.add_labels", id, body=label).session.count == 1
        observed = self("sessions.add_observations", id, body=models.RowsRequest.from_dict(new))
        assert (observed.session.count, len(observed.steps)) == (11, 10)
        [record, *_] = self("sessions.list_steps", id).items
        assert record.label == rows[0]["label"]
        return made.predictions[0], report, record.prediction


def classify(client):
    made, report, issued = client.journey(make_rows(210), QUICK)
    assert made.e_values["a"] == issued.e_values["a"] and made.label in made.prediction_set
    assert report.accuracy > 0.5


def test_todays_client_does_both_tasks(start_server, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    client = Client(SPEC, "today", start_server(), tmp_path)
    classify(client)
    made, report, issued = client.journey(number_rows(210), QUICK_REGRESSION)
    assert made.interval == issued.interval and made.interval[0] < made.value < made.interval[1]
    assert report.mean_width > 0


@pytest.mark.parametrize("archive", archives("openapi.yaml"), ids=lambda path: path.name)
def test_a_released_client_still_does_its_journey(archive, start_server, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    spec = unpack(archive, tmp_path / "released") / "openapi.yaml"
    classify(Client(spec, f"client_{tmp_path.name}", start_server(), tmp_path))
