import pytest

from tests.support import worked
from tests.support.data import QUICK, make_rows


@pytest.fixture(scope="session")
def predictor(server):
    return server.fit(make_rows(300), **QUICK)


@pytest.fixture(scope="session")
def worked_predictor(server):
    return server.fit(worked.CALIBRATION, **worked.SPEC)
