"""A real PostgreSQL and an S3 server, on this machine only."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psycopg

from tests.support.server import clean_environment, eventually, free_port


def postgres_programs():
    """The folder of `initdb` and `pg_ctl`, which Debian keeps off the path."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not found:
        raise RuntimeError("PostgreSQL is not installed. On Debian: apt-get install postgresql")
    return Path(found).resolve().parent


class Postgres:
    def __init__(self):
        self._programs, self._port = postgres_programs(), free_port()
        # It refuses to run as root, and another user could not reach pytest's folder.
        self._user = "nobody" if os.geteuid() == 0 else None
        self._folder = Path(tempfile.mkdtemp(prefix="epredict-pg-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale")
        self.start()

    @property
    def pid(self):
        return int((self._folder / "data" / "postmaster.pid").read_text().split()[0])

    def new_database(self):
        name, address = (
            f"db_{secrets.token_hex(4)}",
            f"postgresql://postgres@127.0.0.1:{self._port}",
        )
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address}/{name}"

    def start(self):
        options = f"-h 127.0.0.1 -p {self._port} -k ''"
        self._control("start", "-o", options, "-l", str(self._folder / "data" / "log"))

    def stop(self):
        """As a crash would."""
        self._control("stop", "-m", "immediate")

    def close(self):
        with suppress(subprocess.CalledProcessError):
            self.stop()
        shutil.rmtree(self._folder)

    def _control(self, *arguments):
        self._run("pg_ctl", "--wait", *arguments)

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        subprocess.run(
            command, user=self._user, cwd=self._folder, stdout=subprocess.DEVNULL, check=True
        )


@contextmanager
def pooler(url, password):
    """The database's URL through PgBouncer, in transaction mode. The password is not escaped."""
    port, direct = free_port(), psycopg.conninfo.conninfo_to_dict(url)
    # Not pytest's folder, for the same reason as the database's.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "users").write_text(f'"postgres" "{password}"\n')
        (folder / "settings").write_text(
            f"[databases]\n* = host=127.0.0.1 port={direct['port']}\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"pool_mode = transaction\nserver_round_robin = 1\nauth_file = {folder}/users\n"
        )
        program = shutil.which("pgbouncer") or "/usr/sbin/pgbouncer"
        user = ["--user", "nobody"] * (os.geteuid() == 0)

        def answers():
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                return True

        with subprocess.Popen([program, "--quiet", *user, folder / "settings"]) as process:
            try:
                eventually(answers)
                yield f"postgresql://postgres:{password}@127.0.0.1:{port}/{direct['dbname']}"
            finally:
                process.kill()


def s3_variables(endpoint):
    """The endpoint and the keys are explicit, so that no client looks for a metadata address."""
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ALLOW_HTTP": "true",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }


@contextmanager
def s3_server():
    """The variables for a bucket named `files`."""
    port = free_port()
    endpoint = f"http://127.0.0.1:{port}"
    variables = s3_variables(endpoint)
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]

    def make_bucket():
        with suppress(httpx.TransportError):
            return httpx.put(f"{endpoint}/files", trust_env=False, timeout=60).is_success

    with subprocess.Popen(
        command, env=clean_environment() | variables, stderr=subprocess.DEVNULL
    ) as moto:
        try:
            eventually(make_bucket)
            yield variables
        finally:
            moto.kill()
