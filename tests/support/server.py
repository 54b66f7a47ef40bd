"""Real epredict processes on loopback, for tests and benchmarks."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=120):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return value


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def clean_environment():
    """Nothing of the developer's own service or cloud account may reach a test."""
    return {k: v for k, v in os.environ.items() if not k.startswith(("EPREDICT_", "AWS_"))}


class Process:
    """One `epredict` command in a process group of its own. Settings are given in lower case."""

    def __init__(self, command, data_dir, env=None, program=None, **settings):
        self.data_dir = Path(data_dir)
        self.log_path = self.data_dir.with_name(f"{self.data_dir.name}.log")
        self.settings = {"data_dir": data_dir, **settings}
        self._command = [*(program or [sys.executable, "-m", "epredict"]), command]
        self._env = env or {}

    def start(self):
        variables = {f"EPREDICT_{key.upper()}": str(value) for key, value in self.settings.items()}
        with self.log_path.open("ab") as log:
            self.popen = subprocess.Popen(
                self._command,
                env=clean_environment() | variables | self._env,
                cwd=self.data_dir.parent,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self

    @property
    def log(self):
        return self.log_path.read_text()

    def family(self):
        parent = psutil.Process(self.popen.pid)
        return [parent, *parent.children(recursive=True)]

    def fit_processes(self):
        """They alone lower their priority."""
        own, found = psutil.Process().nice(), []
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                found += [process] * (process.nice() > own and is_running(process))
        return found

    def kill(self):
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(60)


class Server(Process):
    def __init__(self, data_dir, **settings):
        port = settings.pop("port", None) or free_port()
        super().__init__("serve", data_dir, port=port, **settings)
        self.url = f"http://127.0.0.1:{port}"
        key = settings.get("api_keys", "").split(",")[0]
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=300, trust_env=False)

    def wait_until_ready(self, path="/readyz"):
        def answers():
            assert self.popen.poll() is None, self.log
            with suppress(httpx.TransportError):
                return self.client.get(path).status_code == 200

        eventually(answers)
        return self

    def get(self, path, **query):
        return _json(self.client.get(path, params=query))

    def post(self, path, **body):
        return _json(self.client.post(path, json=body))

    def unanswered(self, path, body, length=None):
        """A connection that has posted the body. Closing it is a client's leaving."""
        lines = [
            f"POST {path} HTTP/1.1",
            "Host: localhost",
            f"Content-Length: {length or len(body)}",
        ]
        if key := self.client.headers.get("Authorization"):
            lines.append(f"Authorization: {key}")
        connection = socket.create_connection(("127.0.0.1", self.settings["port"]))
        connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
        return connection

    def upload(self, content, **query):
        body = {"content": content} if isinstance(content, bytes | str) else {"json": content}
        return _json(self.client.post("/v1/datasets", params=query, **body))

    def fit(self, content, wait=280, **spec):
        """Upload rows or a file, and fit on them."""
        body = {"dataset_id": self.upload(content)["id"], "label_column": "label", **spec}
        predictor = self.post(f"/v1/predictors?wait={wait}", **body)
        assert not wait or predictor["status"] == "ready", predictor
        return predictor

    def wait_for_fit(self, predictor):
        def ended():
            current = self.get(f"/v1/predictors/{predictor['id']}")
            return current["status"] not in ("queued", "fitting") and current

        return eventually(ended, 280)

    def predict(self, predictor, rows, **options):
        return self.post(f"/v1/predictors/{predictor['id']}/predict", rows=rows, **options)

    def session(self, predictor, **options):
        """The path of a new session."""
        return (
            "/v1/sessions/"
            + self.post("/v1/sessions", predictor_id=predictor["id"], **options)["id"]
        )


def _json(response):
    assert response.is_success, f"{response.status_code} {response.text}"
    return response.json()
