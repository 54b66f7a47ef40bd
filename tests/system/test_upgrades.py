import json

import pytest

from tests.released.record import archives, unpack
from tests.support.data import make_rows


@pytest.mark.parametrize("archive", archives("unfinished.json"), ids=lambda path: path.name)
def test_fits_that_a_release_left_unfinished_end_ready(archive, start_server, tmp_path):
    """The archive was written on a SQLite that is newer than some Pythons' own."""
    folder = unpack(archive, tmp_path / "old")
    server = start_server(folder)
    for id in json.loads((folder / "unfinished.json").read_text()):
        predictor = server.wait_for_fit({"id": id})
        assert (predictor["status"], predictor["evaluation"]["row_count"]) == ("ready", 20)
        report = server.post(f"/v1/predictors/{id}/evaluate", rows=make_rows(200, seed=1))
        assert report["accuracy"] > 0.7
