"""A file that is too much for its reading process costs one refusal, and nothing else."""

import gzip
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.support.replies import refusal
from tests.support.server import eventually
from tests.tables.writing import as_zip

SMALL = "x,label\n1,a\n2,b\n"
# Packed, each is small. The first takes long to read, and the second much memory.
SLOW = as_zip({"t.csv": "x,y,z\n" + "1,2,3\n4,5\n" * 2_000_000})
LARGE = gzip.compress(b"1,2\n" * 2**18, 1) * 480


@pytest.fixture
def limited(start_server):
    """A server with only the limit under test, as a slow machine could reach another one first."""
    return partial(start_server, ready="/healthz", fit_worker=False)


def test_memory_is_capped(limited):
    strict = limited(max_read_memory_bytes=500 * 2**20)
    reply = strict.client.post("/v1/datasets", content=LARGE)
    refusal(reply, 413, "too_large")
    assert "EPREDICT_MAX_READ_MEMORY_BYTES" in reply.json()["detail"]
    assert strict.upload(SMALL)["row_count"] == 2


@pytest.mark.parametrize(
    ("fault", "limits", "status", "phrase"),
    [
        (signal.SIGSTOP, {"max_read_seconds": 15}, 413, "EPREDICT_MAX_READ_SECONDS"),
        (signal.SIGABRT, {}, 422, "SIGABRT"),
    ],
    ids=["hangs", "crashes"],
)
def test_a_reader_that_hangs_or_crashes(limited, fault, limits, status, phrase):
    strict = limited(**limits)
    strict.upload(SMALL)
    before = {child: child.memory_info().rss for child in strict.family()[1:]}
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(strict.client.post, "/v1/datasets", content=SLOW)
        [busy] = eventually(lambda: [c for c, n in before.items() if c.memory_info().rss > n + 2e7])
        busy.send_signal(fault)
        assert strict.upload(SMALL)["row_count"] == 2
        assert slow.result().status_code == status and phrase in slow.result().json()["detail"]
