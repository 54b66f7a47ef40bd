"""The product as it is installed elsewhere: from a wheel, from git, and as an image."""

import io
import re
import shutil
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import polars as pl
import psutil
import pyreadstat
import pytest
import yaml

from epredict.learners.encoders import listing
from tests.support.data import make_rows
from tests.support.images import image_builder
from tests.support.replies import refusal
from tests.support.server import Server, free_port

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
    do_the_main_job(server := start_server(program=[tmp_path / "venv/bin/epredict"]))
    assert server.get("/v1/learners")["encoders"] == []
    fit = {"dataset_id": server.upload(make_rows(50))["id"], "label_column": "label"}
    reply = server.client.post("/v1/predictors", json=fit | {"learner": "embedding"})
    assert "EXTRAS=embeddings" in refusal(reply, 409, "embeddings_not_installed")


def test_the_dockerfile_passes_hadolint():
    run(TOOLS / "hadolint", ROOT / "Dockerfile")


def test_the_image_does_the_main_job_as_its_own_user(source, tmp_path, started):
    if (builder := image_builder(tmp_path / "builder")) is None:
        pytest.skip("building the image needs Docker, or root with buildah and mmdebstrap")
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["epredict"]
    assert all(port.startswith("127.0.0.1:") for port in service["ports"])
    variables = {k: re.sub(r"\$\{.*\}", "", value) for k, value in service["environment"].items()}
    backup, foreign, port = tmp_path / "backup", tmp_path / "foreign", free_port()
    for folder, mode in ((backup, 0o777), (foreign, 0o755)):
        folder.mkdir()
        folder.chmod(mode)

    encoder, files = tmp_path / "encoder", listing.Listed(listing.USUAL).fetched()
    encoder.mkdir(0o755)
    for file in (files.model, files.tokenizer):
        shutil.copyfile(file, encoder / file.name)
    mounts = {backup: "/backup", foreign: "/foreign", encoder: "/encoder"}

    def inside(*command):
        return subprocess.run([*builder.beside(), *command], capture_output=True, text=True)

    with closing(builder):
        image = builder.build(source)
        start = builder.starting(port, variables | {"EPREDICT_ENCODERS": "/encoder"}, mounts)
        assert image["Cmd"] == ["epredict", "serve"]
        server = Server(tmp_path / "log", port=port, program=[*start, "epredict"]).start()
        started.append(server)
        family = server.wait_until_ready().family()
        try:
            do_the_main_job(server)
            use_every_native_library(server)
            assert inside("python", "-c", "import obstore, psycopg").returncode == 0
            assert inside("id", "-u").stdout.strip() == "10001"
            assert inside(*image["Healthcheck"]["Test"][1:]).returncode == 0
            assert inside("epredict", "backup", "/backup").returncode == 0
            assert (backup / "epredict.db").exists()
            refused = inside("epredict", "worker", "--data-dir", "/foreign")
            assert refused.returncode and "Let the user 10001 own" in refused.stderr
        finally:
            # buildah puts the container's processes in a group of their own.
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()


def use_every_native_library(server):
    """The image's are trimmed, so each must still load."""
    table = pl.DataFrame(make_rows(80)).with_columns(note=pl.format("a {} thing", "colour"))
    parquet, workbook = io.BytesIO(), io.BytesIO()
    table.write_parquet(parquet)
    table.write_excel(workbook)
    stata = server.data_dir.with_name("table.dta")
    pyreadstat.write_dta(table, stata)
    for content in (workbook.getvalue(), stata.read_bytes()):
        assert server.upload(content)["row_count"] == 80
    for learner in ("auto", "svm", "embedding"):
        predictor = server.fit(parquet.getvalue(), learner=learner, group_by=["colour"])
        assert server.predict(predictor, table.head(2).to_dicts())["predictions"]
