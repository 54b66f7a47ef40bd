import ast
import os
import subprocess
import sys


def test_no_forged_file_crashes_hangs_or_reads_outside_an_array(tmp_path, pytestconfig):
    """In a process of its own, whose kernels are compiled afresh to check every index."""
    printed = subprocess.check_output(
        [sys.executable, "-m", "tests.predictors.fuzz_files", "0", "5000"],
        cwd=pytestconfig.rootpath,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)},
        text=True,
    )
    outcomes = ast.literal_eval(printed)
    assert outcomes["refused"] > 1000 and outcomes["used"] > 500
