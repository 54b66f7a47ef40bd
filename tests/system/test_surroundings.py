"""The service among proxies, probes, poolers and slow stores."""

import http.server
import shutil
import threading
import time
from contextlib import ExitStack

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from epredict.errors import Unavailable
from epredict.store.bucket import Bucket
from epredict.store.files import storage_errors
from tests.support import worked
from tests.support.replies import refusal
from tests.support.server import eventually
from tests.support.services import pooler, s3_variables

FORWARDED = {
    "X-Forwarded-Host": "ml.example",
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Prefix": "/e",
}


def test_a_replica_with_no_worker_still_says_that_it_serves(start_server):
    server = start_server(ready="/readyz/serving", fit_worker=False)
    refusal(server.client.get("/readyz"), 503, "no_worker")
    heads = [server.client.head(path) for path in ("/healthz", "/readyz/serving", "/readyz")]
    assert [(reply.status_code, reply.content) for reply in heads] == [
        (200, b""),
        (200, b""),
        (503, b""),
    ]


@pytest.mark.parametrize("trusted", ["127.0.0.0/8", "192.0.2.1"])
def test_forwarded_headers_count_only_from_a_trusted_address(start_server, trusted):
    settings = {"trusted_proxies": trusted, "allowed_hosts": "ml.example", "fit_worker": False}
    client = start_server(ready="/healthz", **settings).client
    made = client.post("/v1/datasets", content="a,b\n1,2\n", headers=FORWARDED)
    from_page = client.get("/v1/datasets", headers=FORWARDED | {"Origin": "https://ml.example"})
    redirect = client.get("/v1/datasets/", headers=FORWARDED).headers["Location"]
    found = (
        made.headers["Location"][:6],
        from_page.status_code,
        redirect == "https://ml.example/e/v1/datasets",
    )
    assert found == (("/e/v1/", 200, True) if trusted.startswith("127") else ("/v1/da", 403, False))


def test_under_a_prefix_the_console_and_the_keys_work(start_server):
    server = start_server(ready="/healthz", path_prefix="/ml/e/", fit_worker=False, api_keys="key")
    assert server.upload("a,b\n1,2\n", name="A small one")
    assert server.client.get("/ml/e/v1/datasets", headers={"Authorization": ""}).status_code == 401
    assert "error" in server.client.get("/ml/e/v2/models/none").json()
    with sync_playwright() as playwright:
        options = {
            "executable_path": shutil.which("chromium"),
            "args": ["--disable-background-networking"],
        }
        page, asked = (
            playwright.chromium.launch(**options).new_page(
                extra_http_headers={"Authorization": "Bearer key"}
            ),
            [],
        )
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{server.url}/ml/e#/datasets")
        expect(page.get_by_text("A small one")).to_be_visible(timeout=120_000)
        page.get_by_text("API reference").click()
        expect(page.get_by_text("/v1/datasets").first).to_be_visible(timeout=120_000)
    assert all(url.startswith(f"{server.url}/ml/e") for url in asked if url.startswith("http"))


def test_behind_pgbouncer_no_lock_is_left_and_old_jobs_are_forgotten(
    start_server, postgres, tmp_path
):
    direct = postgres.new_database()
    with pooler(direct, password="p@ss") as url, psycopg.connect(direct, autocommit=True) as own:

        def count(rows):
            return own.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]

        first, second = (
            start_server(
                ready=None, database_url=url, orphan_age_seconds=4, files_url=tmp_path / "files"
            )
            for _ in "ab"
        )
        for server in (first, second):
            server.wait_until_ready()
        # Our lock on migrations, and the one of DBOS's.
        assert not count(f"pg_locks WHERE objid IN ({0x65707265}, 1234567890)")
        predictor = first.fit(worked.CALIBRATION, **worked.SPEC)
        assert count("dbos.workflow_status") == 2
        eventually(lambda: not count("dbos.workflow_status") + count("dbos.operation_outputs"))
        for _ in range(12):
            assert second.post(second.session(predictor) + "/steps", rows=worked.ROWS)["steps"]
        # The job queue retries after this error, so a fit fails on it only now and then.
        assert "prepared statement" not in first.log + second.log


def test_other_clients_of_pgbouncer_inherit_nothing(start_server, postgres):
    with pooler(postgres.new_database(), password="secret") as url:
        server = start_server(database_url=url)
        server.fit(worked.CALIBRATION, **worked.SPEC)
        server.stop()
        with ExitStack() as stack:
            # Each open transaction holds another of the pool's 20 connections to the server.
            others = [stack.enter_context(psycopg.connect(url)) for _ in range(20)]
            inherited = {
                row
                for other in others
                for row in other.execute(
                    "SELECT name FROM pg_settings WHERE source = 'session' AND name LIKE '%timeout'"
                    " UNION SELECT pg_listening_channels()"
                )
            }
    assert not inherited


class SlowStore(http.server.BaseHTTPRequestHandler):
    """Takes longer over one file than the 30 seconds that obstore allows by default."""

    def do_GET(self):
        is_slow = self.path.endswith("slow")
        self.send_response(200 if is_slow else 403)
        body = b"x" * 33 if is_slow else b"<Error><Code>InvalidAccessKeyId</Code></Error>"
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", '"1"')
        self.send_header("Last-Modified", "Mon, 01 Jan 2024 00:00:00 GMT")
        self.end_headers()
        for place in range(len(body)):
            self.wfile.write(body[place : place + 1])
            time.sleep(is_slow)


def test_s3_may_be_slow_and_its_errors_name_their_cause(tmp_path, monkeypatch):
    with http.server.HTTPServer(("127.0.0.1", 0), SlowStore) as store:
        threading.Thread(target=store.serve_forever, daemon=True).start()
        for name, value in s3_variables(f"http://127.0.0.1:{store.server_port}").items():
            monkeypatch.setenv(name, value)
        bucket = Bucket("s3://files")
        assert bucket.fetch("slow", tmp_path / "file").read_bytes() == b"x" * 33
        with pytest.raises(Unavailable, match="InvalidAccessKeyId"), storage_errors():
            bucket.fetch("other", tmp_path / "file")
        store.shutdown()


def test_the_service_works_in_a_folder_whose_name_means_something_in_a_url(start_server, tmp_path):
    (tmp_path / "all").mkdir()
    server = start_server(tmp_path / "all/a%20b?c=d#e@[f]*é")
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC)
    assert server.post(server.session(predictor) + "/steps", rows=worked.ROWS)["steps"]
    assert set((tmp_path / "all").iterdir()) == {server.data_dir, server.log_path}
