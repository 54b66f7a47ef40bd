"""The product as it is installed elsewhere: from a wheel, from git, and as the Dockerfile does."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.server import clean_environment

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


def run(*command, **options):
    subprocess.run(command, check=True, **options)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files that git sees, with any uncommitted edits."""
    folder = tmp_path_factory.mktemp("source")
    listed = subprocess.check_output(
        ["git", "ls-files", "-zco", "--exclude-standard"], cwd=ROOT, text=True
    )
    for name in filter(lambda name: (ROOT / name).is_file(), listed.split("\0")):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Copy"]):
        run("git", *command, cwd=folder)
    return folder


def do_the_main_job(server):
    assert "<script" in server.client.get("/").text
    for asset in re.findall(r'"/?(console/[^"]+)"', server.client.get("/").text):
        assert server.client.get(asset).is_success
    assert server.get("/openapi.json") == yaml.safe_load(
        (ROOT / "openapi.yaml").read_text(encoding="utf-8")
    )
    predictor = server.fit(server.client.get("/v1/samples/iris").content, label_column="species")
    rows = server.get(f"/v1/datasets/{predictor['dataset_id']}/rows", limit=1)["rows"]
    assert server.predict(predictor, rows)["predictions"][0]["label"] == rows[0]["species"]
    assert (
        server.post(server.session(predictor) + "/observations", rows=rows)["session"]["count"] == 1
    )


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_serves(origin, source, tmp_path, start_server):
    requirement = f"git+{source.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, source, stdout=subprocess.DEVNULL)
        [requirement] = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(
        tmp_path / "venv/bin/pip",
        "install",
        "-q",
        "--no-compile",
        "-c",
        source / "constraints.txt",
        requirement,
    )
    do_the_main_job(start_server(program=[tmp_path / "venv/bin/epredict"]))


def test_the_dockerfile_passes_hadolint():
    run(TOOLS / "hadolint", ROOT / "Dockerfile")


def test_the_dockerfiles_install_start_and_health_check_work(source, tmp_path, start_server):
    """Its own commands, with its folders moved to a temporary one. No image is built."""
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    text = text.replace("/opt/epredict", f"{tmp_path}/opt").replace("/data", f"{tmp_path}/data")

    def first(instruction):
        return re.search(rf"^{instruction} (.*)", text, re.M)[1]

    context = tmp_path / "src"
    shutil.copytree(source / "app", context / "app")
    for name in first("COPY").split()[:-1]:
        shutil.copy(source / name, context)
    install = first("RUN").replace("python -m venv", f"{shlex.quote(sys.executable)} -m venv")
    run("sh", "-ec", install, cwd=context, stdout=subprocess.DEVNULL)
    shutil.rmtree(context)

    variables = dict(pair.split("=") for pair in shlex.split(first("ENV").replace(":$PATH", "")))
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["epredict"]
    assert all(port.startswith("127.0.0.1:") for port in service["ports"])
    variables |= {
        name: re.sub(r"\$\{.*\}", "", value) for name, value in service["environment"].items()
    }
    # Outside a container, binding every address would expose this machine.
    del variables["EPREDICT_PORT"], variables["EPREDICT_HOST"]
    *program, command = json.loads(first("CMD"))
    assert command == "serve"
    server = start_server(tmp_path / "data", program=program, env=variables)
    do_the_main_job(server)

    check = json.loads(first("HEALTHCHECK").partition("CMD")[2])
    environment = clean_environment() | variables | {"EPREDICT_PORT": str(server.settings["port"])}
    run(*check, env=environment)
    server.stop()
    assert subprocess.run(check, env=environment, check=False, capture_output=True).returncode


@pytest.mark.skipif(not shutil.which("npm"), reason="npm is not installed")
def test_the_typescript_types_compile(tmp_path):
    (tmp_path / "package.json").write_text("{}")
    run(
        "npm",
        "install",
        "--silent",
        "--no-audit",
        "openapi-typescript@7.10.1",
        "typescript@5.9.3",
        cwd=tmp_path,
    )
    run("npx", "openapi-typescript", ROOT / "openapi.yaml", "--output", "api.ts", cwd=tmp_path)
    (tmp_path / "use.ts").write_text(
        'import type { components } from "./api";\n'
        'type Reply = components["schemas"]["Predictions"];\n'
        "export const evidence = ({ predictions: [first] }: Reply): number =>\n"
        '  "interval" in first ? first.e_values[0] : first.e_values["a"];\n'
    )
    run("npx", "tsc", "--strict", "--noEmit", "use.ts", cwd=tmp_path)
