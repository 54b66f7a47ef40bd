import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("body", "passes"),
    [
        ("def test(): pytest.skip('mounting a small disk needs root')", True),
        ("def test(): pytest.skip('no browser')", False),
        ("pytest.importorskip('absent_package')", False),
    ],
)
def test_in_ci_only_listed_skips_pass(body, passes, tmp_path, pytestconfig):
    (tmp_path / "test_it.py").write_text(f"import pytest\n{body}\n")
    variables = {"EPREDICT_TEST_STRICT": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.support.skips", tmp_path],
        cwd=pytestconfig.rootpath,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert (run.returncode == 0, "not listed" in run.stdout) == (passes, not passes)
