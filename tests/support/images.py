"""Building and running the Dockerfile: with Docker where its daemon answers, or else buildah."""

import json
import os
import re
import secrets
import shutil
import ssl
import subprocess

WITH_EXTRAS = "--build-arg", "EXTRAS=embeddings"
BASE_PACKAGES = "python3,python3-venv,python-is-python3,ca-certificates,netbase,tzdata,passwd"


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert not done.returncode, f"{command}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return done.stdout.strip()


def image_builder(scratch):
    """None if neither can work here."""
    if (
        shutil.which("docker")
        and not subprocess.run(["docker", "info"], capture_output=True).returncode
    ):
        return Docker()
    if shutil.which("buildah") and shutil.which("mmdebstrap") and os.geteuid() == 0:
        return Buildah(scratch)
    return None


def _flags(flag, pairs, between):
    return [part for key, value in pairs.items() for part in (flag, f"{key}{between}{value}")]


class Docker:
    def __init__(self):
        self._name = f"epredict-test-{secrets.token_hex(4)}"

    def build(self, context):
        """Returns the image's configuration."""
        output("docker", "build", *WITH_EXTRAS, "--tag", self._name, context)
        return json.loads(output("docker", "image", "inspect", self._name))[0]["Config"]

    def starting(self, port, variables, mounts):
        """The start of a command that runs the container."""
        options = [*_flags("--env", variables, "="), *_flags("--volume", mounts, ":")]
        options += ["--init", "--name", self._name, "--publish", f"127.0.0.1:{port}:8000"]
        return ["docker", "run", *options, self._name]

    def beside(self):
        """The start of a command that runs in the same container."""
        return ["docker", "exec", self._name]

    def close(self):
        for command in (["rm", "--force", "--volumes"], ["rmi"]):
            subprocess.run(["docker", *command, self._name], capture_output=True, check=False)


class Buildah:
    """It needs no daemon and no registry: Debian's own Python stands in for the base image."""

    def __init__(self, scratch):
        self._scratch = scratch
        scratch.mkdir()
        self._program = ["buildah", "--root", scratch / "images", "--runroot", scratch / "state"]
        self._program += ["--storage-driver", "vfs"]

    def build(self, context):
        self._make_base(re.search(r"^FROM (\S+)", (context / "Dockerfile").read_text(), re.M)[1])
        # Whatever lets this machine's pip trust its index.
        bundle = os.environ.get("PIP_CERT") or ssl.get_default_verify_paths().cafile
        settings = self._scratch / "pip.conf"
        settings.write_text("[global]\ncert = /run/trusted.crt\n")
        mounts = {bundle: "/run/trusted.crt:ro", settings: "/etc/pip.conf:ro"} if bundle else {}
        options = ["--isolation", "chroot", "--format", "docker", "--pull-never", "--tag", "built"]
        self._run("build", *WITH_EXTRAS, *options, *_flags("--volume", mounts, ":"), context)
        self._run("from", "--pull-never", "--name", "running", "built")
        return json.loads(self._run("inspect", "--type", "image", "built"))["Docker"]["config"]

    def starting(self, port, variables, mounts):
        # It shares this machine's network, where binding every address would expose it.
        variables = variables | {"EPREDICT_HOST": "127.0.0.1", "EPREDICT_PORT": port}
        self._options = [*_flags("--env", variables, "="), *_flags("--volume", mounts, ":")]
        return self.beside()

    def beside(self):
        return [*self._program, "run", "--isolation", "chroot", *self._options, "running", "--"]

    def close(self):
        subprocess.run([*self._program, "rm", "--all"], capture_output=True, check=False)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _run(self, *arguments):
        return output(*self._program, *arguments)

    def _make_base(self, name):
        tree = self._scratch / "base.tar"
        options = ["--mode=root", "--variant=apt", f"--include={BASE_PACKAGES}"]
        output("mmdebstrap", *options, "bookworm", tree)
        self._run("from", "--name", "base", "scratch")
        self._run("add", "base", tree, "/")
        self._run("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", "base")
        self._run("commit", "--rm", "--format", "docker", "base", f"docker.io/library/{name}")
