"""Each platform that the README names can be installed with no compiler."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# As the README's table calls them, and as uv does.
PLATFORMS = {
    "Linux on x86-64": "x86_64-manylinux_2_28",
    "Linux on ARM64": "aarch64-manylinux_2_28",
    "macOS on Apple Silicon": "aarch64-apple-darwin",
    "Windows on x86-64": "x86_64-pc-windows-msvc",
}
WITHOUT_LLVMLITE = {"Intel Macs": "x86_64-apple-darwin", "Alpine": "x86_64-unknown-linux-musl"}


def resolve(platform, python, *options, **variables):
    command = [Path(sys.executable).with_name("uv"), "pip", "compile", "pyproject.toml"]
    command += [
        "--constraint",
        "constraints.txt",
        "--only-binary",
        ":all:",
        "--no-python-downloads",
        *options,
    ]
    command += ["--python-platform", platform, "--python-version", python]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True
    )


def test_these_are_the_platforms_that_the_readme_names():
    table = (ROOT / "README.md").read_text(encoding="utf-8").split("| platform |")[1]
    rows = re.findall(r"^\| (.+?) \|", table.partition("\n\n")[0], re.MULTILINE)
    assert rows == [*PLATFORMS, " and ".join(WITHOUT_LLVMLITE)]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("name", PLATFORMS)
def test_every_dependency_has_a_wheel(name, python):
    result = resolve(PLATFORMS[name], python)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("name", PLATFORMS)
def test_so_has_every_dependency_of_the_extra(name):
    result = resolve(
        PLATFORMS[name], "3.11", "--extra", "embeddings", MACOSX_DEPLOYMENT_TARGET="14.0"
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("name", WITHOUT_LLVMLITE)
def test_the_others_still_lack_llvmlite(name):
    result = resolve(WITHOUT_LLVMLITE[name], "3.11")
    assert result.returncode and "llvmlite" in result.stderr
