"""What was stored in an earlier format opens whole, and gives the answers that it gave then."""

import json
import tarfile

import pytest

from tests.store.released_data import RELEASED

# Sentences may be reworded, and later versions may add fields.
FREE_TO_CHANGE = {"guarantee", "warnings"}


def assert_holds(now, then):
    if isinstance(then, dict):
        for key in then.keys() - FREE_TO_CHANGE:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-7) if isinstance(then, float) else then)


@pytest.mark.parametrize("archive", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_released_data_still_answers(archive, start_server, tmp_path):
    with tarfile.open(archive) as files:
        files.extractall(tmp_path / "old", filter="data")
    server = start_server(tmp_path / "old", ready="/healthz", fit_worker=False)
    for method, path, body, reply in json.loads((tmp_path / "old/exchanges.json").read_text()):
        assert_holds(server.client.request(method, path, json=body).json(), reply)
