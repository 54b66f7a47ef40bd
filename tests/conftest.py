import gc
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.support.server import Server

pytest_plugins = ["tests.support.skips"]

# At the default rate, scanning all that the tests import takes much of a run.
gc.set_threshold(50_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules are loaded. That depends on what the
# process ran before, so a seeded test would try other examples in each run. It has no setting.
mock.patch.object(providers, "_get_local_constants", providers.Constants).start()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server") / "data", fit_processes=1).start()
    try:
        yield running.wait_until_ready()
    finally:
        running.kill()


@pytest.fixture
def started():
    """Processes to end when the test does."""
    processes = []
    yield processes
    for process in processes:
        process.kill()


@pytest.fixture
def start_server(tmp_path, started):
    def start(data_dir=None, ready="/readyz", **options):
        folder = data_dir or tmp_path / f"data-{len(started)}"
        started.append(Server(folder, **{"fit_processes": 1, **options}).start())
        return started[-1].wait_until_ready(ready) if ready else started[-1]

    return start
