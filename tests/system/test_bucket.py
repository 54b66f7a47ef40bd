"""Files in S3, when the link is slow or the bucket is not there."""

import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

from epredict.errors import Unavailable
from epredict.store.bucket import Bucket
from epredict.store.files import storage_errors
from tests.support.services import s3_server

CONTENT = bytes(range(256)) * 2048


@pytest.fixture(scope="module")
def variables():
    with s3_server() as found:
        yield found


@pytest.fixture(autouse=True)
def only_the_local_store(variables, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "file").write_bytes(CONTENT)
    return tmp_path / "file"


def relay(source, sink, seconds_a_byte):
    with suppress(OSError):
        while piece := source.recv(8192):
            sink.sendall(piece)
            time.sleep(len(piece) * seconds_a_byte)
        sink.shutdown(socket.SHUT_WR)


@contextmanager
def slow_link(endpoint, bytes_a_second):
    """Another address for the endpoint, to which data goes up slowly."""

    class Link(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlsplit(endpoint).port)) as store:
                upward = (self.request, store, 1 / bytes_a_second)
                threading.Thread(target=relay, args=upward, daemon=True).start()
                relay(store, self.request, 0)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Link) as link:
        link.daemon_threads = True
        threading.Thread(target=link.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{link.server_address[1]}"
        finally:
            link.shutdown()


def test_a_steady_upload_may_outlast_the_longest_silence(variables, monkeypatch, file, tmp_path):
    direct = Bucket("s3://files")
    with slow_link(variables["AWS_ENDPOINT_URL"], len(CONTENT) / 3) as endpoint:
        monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
        monkeypatch.setenv("AWS_READ_TIMEOUT", "1s")
        Bucket("s3://files").put("slow", file)
    assert direct.fetch("slow", tmp_path / "back").read_bytes() == CONTENT


def test_an_upload_that_gets_no_answer_ends(monkeypatch, file):
    file.write_text("small")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{silent.getsockname()[1]}")
        monkeypatch.setenv("AWS_READ_TIMEOUT", "200ms")
        with pytest.raises(Unavailable, match="S3: "), storage_errors():
            Bucket("s3://files").put("lost", file)


@pytest.mark.parametrize("action", ["put", "fetch", "entries", "delete"])
def test_a_missing_bucket_is_named_as_the_cause(action, file):
    arguments = ("key", file) if action in ("put", "fetch") else ("key",)
    with pytest.raises(Unavailable, match=r"NoSuchBucket.*Create the bucket"), storage_errors():
        list(getattr(Bucket("s3://absent"), action)(*arguments) or ())


def test_a_missing_file_is_told_from_a_missing_bucket(file):
    with pytest.raises(FileNotFoundError):
        Bucket("s3://files").fetch("absent", file)


def test_the_cluster_file_passes_on_what_a_store_needs(variables):
    cluster = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.cluster.yml").read_text())
    needed = {*variables, "AWS_SESSION_TOKEN", "AWS_READ_TIMEOUT"} - {"AWS_EC2_METADATA_DISABLED"}
    for name in ("api", "worker"):
        assert needed <= cluster["services"][name]["environment"].keys()
