"""The cache of compiled code, tried on a copy of the package that has two small kernels."""

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import epredict

CALLEE = "from epredict.compiling import kernel\n@kernel\ndef inner(): return {}\n"
CALLER = """
from epredict.conformal.callee import inner
from epredict.compiling import kernel
@kernel
def outer(): return inner()
"""
SCRIPT = "from epredict.conformal.caller import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "epredict/conformal"
    folder.mkdir(parents=True)
    shutil.copy(Path(epredict.__file__).with_name("compiling.py"), folder.parent)
    (folder.parent / "__init__.py").touch()
    (folder / "callee.py").write_text(CALLEE.format(1))
    (folder / "caller.py").write_text(CALLER)
    return folder


def result_and_hits(package, **variables):
    own = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", SCRIPT]
    output = subprocess.check_output(command, cwd=package.parents[1], env=own | variables)
    return tuple(map(int, output.split()))


def test_the_cache_serves_until_a_called_kernel_changes_or_a_file_is_cut(package):
    assert [result_and_hits(package) for _ in range(2)] == [(1, 0), (1, 1)]
    (package / "callee.py").write_text(CALLEE.format(2))
    assert result_and_hits(package) == (2, 0)
    indexes = list(package.glob("__pycache__/*.nbi"))
    assert len(indexes) == 2, "the older version's files are removed"
    for index in indexes:
        index.write_bytes(b"")
    assert result_and_hits(package) == (2, 0)


def test_it_runs_where_no_cache_can_be_written(package):
    # A file in each folder's place stops even root.
    (blocked := package / "__pycache__").touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert result_and_hits(package, **folders) == (1, 0)


TOGETHER = """
import logging, os, time
from epredict.compiling import compile_together
from epredict.conformal.caller import outer

def job():
    print("began", flush=True)
    while not os.path.exists("go"):
        time.sleep(0.01)
    outer()

logging.basicConfig(level="INFO")
compile_together({"first": job, "second": lambda: print("passed", flush=True)})
print("compiled", len(outer.stats.cache_misses))
"""


def test_processes_that_start_together_compile_once_and_say_so(package):
    own = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    start = partial(subprocess.Popen, [sys.executable, "-B", "-c", TOGETHER], env=own, **pipes)
    with start(cwd=package.parents[1]) as first:
        lines = [first.stdout.readline()]
        with start(cwd=package.parents[1]) as second:
            lines.append(second.stdout.readline())
            (package.parents[1] / "go").touch()
            (out, said), (other_out, other_said) = first.communicate(), second.communicate()
    assert lines == ["began\n", "passed\n"]
    assert out.endswith("compiled 1\n") and other_out.endswith("compiled 0\n")
    assert "Compiling" in said and not other_said
