"""Running polars in a process that was forked, where it would wait for ever on lost threads."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

_IMPORTED_IN = os.getpid()
_IN_A_NEW_PROCESS = """
import pickle, sys
function, arguments = pickle.load(sys.stdin.buffer)
try:
    outcome = function(*arguments)
except ValueError as error:
    outcome = error
pickle.dump(outcome, sys.stdout.buffer)
"""


def unforked(function: Callable[..., Result], *arguments: Any) -> Result:
    """Calls the function here, or if this process was forked, in a new one."""
    if os.getpid() == _IMPORTED_IN:
        return function(*arguments)
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command, job = [sys.executable, "-c", _IN_A_NEW_PROCESS], pickle.dumps((function, arguments))
    outcome: Result = pickle.loads(subprocess.check_output(command, input=job, env=variables))
    if isinstance(outcome, ValueError):
        raise outcome
    return outcome
